"""The page's PDE solver in Chromium: against the compiled engine for time, and RK45 for truth."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from playwright.sync_api import sync_playwright

import janus_lib as jl
from benchmarks import hardware
from benchmarks.accuracy import at, reference
from benchmarks.timing import timed
from janus_book.explorers import live_explorer
from janus_book.explorers.live import _HEADINGS, _PDE
from janus_book.explorers.pages import asset
from janus_lib.grid import Grid
from janus_lib.model import Array
from janus_lib.running.starts import pde_start

# RK45 takes minutes a case, so the tests read its end states from here.
REFERENCES = Path(__file__).parent.parent / "tests" / "data" / "rk45-ends.nc"
CASES = [at(12, 1.0), at(6, 1.0), at(18, 1.1), at(12, 0.2), at(18, 0.9)]
GRID = Grid(64, 30, 250.0)
SOLVE = """([model, state, until, scheme]) => {
    const began = performance.now(), pde = new SCHEMES[scheme](model, state);
    while (pde.time < until) pde.advance(until);
    return [[...pde.density], (performance.now() - began) / 1000];
}"""
# Milliseconds to the PDE's first ring of over 40 µm, and from each slider's move to its picture.
RESPOND = """async () => {
    const root = document.querySelector(".jx-live"), waits = [];
    const until = async (done) => { while (!done()) await new Promise((go) => setTimeout(go)); };
    await until(() => root.janus?.frame.pde.ring?.radius > 40);
    const firstRing = performance.now();
    for (const input of root.querySelectorAll(".jx-slider:not([hidden]) input")) {
        for (const step of [-1, 1, -1, 1, -1, 1]) {
            await new Promise((go) => setTimeout(go, 200));
            const before = JSON.stringify(root.janus.frame.model), began = performance.now();
            input.value = +input.value + step;
            input.dispatchEvent(new Event("input"));
            await until(() => JSON.stringify(root.janus.frame.model) != before);
            waits.push(performance.now() - began);
        }
    }
    return [firstRing, waits];
}"""


# Milliseconds until the front page's average has a rim, 1.3 times as dense as its middle.
FRONT = """async () => {
    const hasRim = ({ swarm, histogram: { counts } }) => {
        const [x, y] = [swarm.x, swarm.y].map((all) => all.slice().sort()[all.length >> 1] / 3.906);
        const mean = (from, to) => {
            const away = (at) => 3.906 * Math.hypot((at % 64) + 0.5 - x, (at >> 6) + 0.5 - y);
            const band = counts.filter((_, at) => away(at) >= from && away(at) < to);
            return band.reduce((a, b) => a + b) / band.length;
        };
        return swarm.time > 500 && Math.max(mean(40, 50), mean(48, 58)) > 1.3 * mean(0, 25);
    };
    const root = document.querySelector(".jx-swarm");
    while (!(root.janus && hasRim(root.janus))) await new Promise((go) => setTimeout(go, 100));
    return performance.now();
}"""
FRONT_PAGE = Path(__file__).parent.parent / "_build" / "html" / "notebooks" / "index.html"
SLOWER = 6  # times: Chromium's own figure for a low-end phone


def chromium() -> str | None:
    names = (os.environ.get("JANUS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def load_solver(page: Any) -> None:
    for script in _PDE:
        page.add_script_tag(content=asset(f"{script}.js"))


def solve(page: Any, model: jl.Model, state: Array, until: float) -> tuple[xr.DataArray, float]:
    """The density that the page reaches from `state`, and its seconds. Each scheme has its grid."""
    scheme = {count: name for name, count in _HEADINGS.items()}[len(state)]
    given = [vars(model), state.transpose(1, 0, 2).ravel().tolist(), until, scheme]
    values, seconds = page.evaluate(SOLVE, given)
    coords = {"y": GRID.centres, "x": GRID.centres}
    return xr.DataArray(np.reshape(values, (GRID.nx, GRID.nx)), coords, ("y", "x")), seconds


def random_start() -> Array:
    return pde_start("random", GRID, np.random.default_rng(0))


def write_references() -> xr.DataArray:
    ends = xr.concat([jl.density(reference(model, 64, 30)) for model in CASES], "case")
    jl.save(ends.astype(np.float32).to_dataset(), REFERENCES, overwrite=True)
    return ends


def measure() -> dict[str, Any]:
    cases = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        page = browser.new_page()
        load_solver(page)
        for model, exact in zip(CASES, write_references(), strict=True):
            end, seconds = min(
                (solve(page, model, random_start(), 10_000) for _ in range(3)),
                key=lambda each: each[1],
            )
            compiled, _ = timed(lambda model=model: jl.solve_pde(model, times=1, threads=1), 3)  # type: ignore[misc]
            setting = {"alpha": model.alpha, "threshold_ratio": model.threshold_ratio}
            cases.append(
                setting | {"page": seconds, "compiled": compiled, "l1": jl.l1_distance(end, exact)}
            )
        where = {"version": browser.version, "machine": hardware.machine()}
        front = {"slower": SLOWER, "seconds": [_front_page(browser) for _ in range(5)]}
        return where | {"cases": cases, **_responses(browser.new_page()), "front": front}


def _front_page(browser: Any) -> float:
    with browser.new_context(viewport={"width": 375, "height": 700}) as context:
        page = context.new_page()
        context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": SLOWER})
        page.goto(FRONT_PAGE.as_uri(), wait_until="domcontentloaded")
        return float(page.evaluate(FRONT)) / 1000


def _responses(page: Any) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "explorer.html"
        path.write_text(f'<meta charset="utf-8">{live_explorer().html}', encoding="utf-8")
        page.goto(path.as_uri())
        first_ring, waits = page.evaluate(RESPOND)
        page.close()
    return {
        "first_ring": first_ring / 1000,
        "moves": len(waits),
        "usual_wait": float(np.median(waits)),
        "worst_wait": max(waits),
    }
