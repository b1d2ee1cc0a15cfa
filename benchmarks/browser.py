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
from janus_book.explorers.pages import asset
from janus_lib.grid import Grid
from janus_lib.model import Array
from janus_lib.running.starts import pde_start

# RK45 takes minutes a case, so the tests read its end states from here.
REFERENCES = Path(__file__).parent.parent / "tests" / "data" / "rk45-ends.nc"
CASES = [at(12, 1.0), at(6, 1.0), at(18, 1.1), at(12, 0.2), at(18, 0.9)]
GRID = Grid(64, 30, 250.0)
SOLVE = """([model, state, until]) => {
    const began = performance.now(), pde = new Pde(model, state);
    while (pde.time < until) pde.advance(until);
    return [[...pde.density], (performance.now() - began) / 1000];
}"""
# Milliseconds from the page's start to the PDE's first ring, and from each move to its picture.
RESPOND = """async () => {
    const root = document.querySelector(".jx-live"), waits = [];
    const until = async (done) => { while (!done()) await new Promise((go) => setTimeout(go)); };
    await until(() => root.janus?.frame.pde.ring);
    const firstRing = performance.now();
    for (const input of [...root.querySelectorAll(".jx-slider input")].slice(1)) {
        for (const step of [1, -1, -1, 1, 1, -1]) {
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


def chromium() -> str | None:
    names = (os.environ.get("JANUS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def load_solver(page: Any) -> None:
    for script in ("fourier", "pde-model"):
        page.add_script_tag(content=asset(f"{script}.js"))


def solve(page: Any, model: jl.Model, state: Array, until: float) -> tuple[xr.DataArray, float]:
    """The density that the page's solver reaches from `state`, and its seconds."""
    given = [vars(model), state.transpose(1, 0, 2).ravel().tolist(), until]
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
        return where | {"cases": cases, **_responses(browser.new_page())}


def _responses(page: Any) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "explorer.html"
        path.write_text(f'<meta charset="utf-8">{live_explorer().html}', encoding="utf-8")
        page.goto(path.as_uri())
        first_ring, waits = page.evaluate(RESPOND)
    return {
        "first_ring": first_ring / 1000,
        "moves": len(waits),
        "usual_wait": float(np.median(waits)),
        "worst_wait": max(waits),
    }
