import re

import numpy as np
import pytest
import xarray as xr
from playwright.sync_api import expect

import janus_lib as jl
from janus_book.explorers.pages import asset
from janus_book.stored.results import Results
from janus_lib.agents import move
from tests.book.browser.reader import LIVE, PHONE, swipe

SWARM = "document.querySelector('.jx-swarm').janus"
GREEN_CHANNEL = """c => [...c.getContext('2d').getImageData(0, 0, c.width, c.height).data]
    .filter((_, index) => index % 4 == 1)"""


def radius(readout):
    return float(re.search(r"radius ([\d.]+)", readout.inner_text())[1])


def test_raising_the_threshold_shrinks_the_ring_on_the_static_page(visit):
    explorer = visit("notebooks/06-phase-diagram").locator(".jx-phase")
    readout, stored = explorer.get_by_role("status"), Results()["formation"].isel(alpha=11)
    before = radius(readout)
    for _ in range(4):
        explorer.get_by_role("slider", name="Threshold").press("ArrowRight")
    assert radius(readout) < before
    assert radius(readout) == pytest.approx(float(stored["radius"][-1]), abs=0.051)
    explorer.get_by_label("inactive", exact=True).check()
    green = np.reshape(explorer.locator("canvas").last.evaluate(GREEN_CHANNEL), (64, 64))[::-1]
    inactive = (stored["density"] - stored["active_density"])[-1]
    assert np.corrcoef(green.ravel(), inactive.data.ravel())[0, 1] > 0.98


def test_the_regime_map_is_clickable_and_the_start_switches(visit):
    explorer = visit("notebooks/06-phase-diagram").locator(".jx-phase")
    regimes = explorer.locator(".jx-map")
    size = regimes.bounding_box()["width"]
    regimes.click(position={"x": size * 19.5 / 24, "y": size * 0.5 / 24})
    expect(explorer.get_by_role("slider", name="Half-angle")).to_have_attribute(
        "aria-valuetext", "5π/6"
    )
    expect(explorer.get_by_role("status")).to_contain_text("no group")
    explorer.get_by_label("cohesion", exact=True).check()
    expect(explorer.get_by_role("status")).to_contain_text("annulus: ring of radius")


def test_the_map_has_the_theorys_borders_and_opens_a_cell_live(visit):
    page = visit("notebooks/06-phase-diagram", reduced_motion="reduce")
    explorer = page.locator(".jx-phase")
    count = """(canvas, colour) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((_, i) => i % 4 == 0 && colour.every((c, k) => data[i + k] == c)).length;
    }"""

    def drawn():
        blue, red = [0, 0x33, 0xCC], [0xCC, 0, 0]
        regimes = explorer.locator(".jx-map")
        # The red curve, of the folds, crosses only a corner of the map.
        return [regimes.evaluate(count, blue) > 500, regimes.evaluate(count, red) > 256]

    expect(explorer).to_contain_text("onset")
    assert drawn() == [True, False]
    explorer.get_by_label("cohesion", exact=True).check()
    assert drawn() == [False, True]
    explorer.get_by_label("borders from theory").uncheck()
    assert drawn() == [False, False]
    explorer.get_by_role("slider", name="Half-angle").fill("6")
    explorer.get_by_role("link", name="Run this setting live").click()
    live = page.locator(".jx-live")
    expect(live.get_by_role("slider", name="Half-angle")).to_have_attribute(
        "aria-valuetext", "7π/24"
    )
    expect(live.get_by_label("formed", exact=True)).to_be_checked()
    page.wait_for_function(LIVE, timeout=120_000)
    ring = page.evaluate(f"{LIVE}.frame.pde.ring")
    assert ring["radius"] == pytest.approx(jl.annulus(jl.solve_pde()).radius, abs=1)


def test_a_cell_opens_live_from_its_own_random_start(visit):
    page = visit("notebooks/06-phase-diagram", reduced_motion="reduce")
    page.get_by_role("slider", name="Half-angle").fill("20")
    page.get_by_role("link", name="Run this setting live").click()
    page.wait_for_function(LIVE)
    seed = int(Results()["formation"]["stream"].isel(alpha=20, threshold_ratio=19))
    start = np.reshape(page.evaluate(f"[...{LIVE}.frame.picture]"), (64, 64))
    np.testing.assert_allclose(start, jl.density(jl.solve_pde(t_end=0, seed=seed)), atol=1e-9)


@pytest.mark.parametrize("alpha", [0.3, np.pi / 2, np.pi])
def test_the_javascript_model_steps_as_the_python_one(browser, alpha):
    rng, model, dt = np.random.default_rng(0), jl.Model(alpha, 0.7, diffusion=2), 2.0
    swarm = rng.random((3, 120)) * [[250], [250], [2 * np.pi]]
    swarm[:2, 1] = swarm[:2, 0]
    noises = rng.standard_normal((30, 3, 120))
    page = browser.new_page()
    page.add_script_tag(content=asset("swarm-model.js"))
    *end, seen, variance = page.evaluate(
        """([model, start, noise, dt]) => {
            const swarm = new Swarm(model, start[0].length);
            [swarm.x, swarm.y, swarm.heading].forEach((row, index) => row.set(start[index]));
            swarm.look();
            while (noise.length) swarm.step(dt, () => noise.shift());
            const variance = Array.from({ length: 2e5 }, unitNormal)
                .reduce((sum, x) => sum + (x * x) / 2e5, 0);
            const rows = [swarm.x, swarm.y, swarm.heading, swarm.perception];
            return [...rows.map((row) => [...row]), variance];
        }""",
        [vars(model), swarm.tolist(), noises.transpose(0, 2, 1).ravel().tolist(), dt],
    )
    page.close()
    for noise in noises:
        move(swarm, jl.perception(*swarm, model) > model.threshold(120), noise, model, dt)
    np.testing.assert_allclose(end, swarm, atol=1e-9)
    np.testing.assert_allclose(seen, jl.perception(*swarm, model), atol=1e-9)
    assert variance == pytest.approx(1, abs=0.03)


def test_the_live_swarm_builds_a_ring_and_shows_what_a_particle_sees(visit):
    page = visit("notebooks/index")
    explorer = page.locator(".jx-swarm")
    explorer.scroll_into_view_if_needed()
    page.wait_for_function(f"{SWARM}.swarm.time > 6000", timeout=120_000)
    explorer.get_by_role("button", name="Pause").click()
    centres = (np.arange(64) + 0.5) * 250 / 64
    counts = np.reshape(page.evaluate(f"[...{SWARM}.histogram.counts]"), (64, 64))
    ring = jl.annulus(xr.DataArray(counts, {"y": centres, "x": centres}, ("y", "x")))
    assert ring.radius == pytest.approx(55, abs=7) and ring.contrast > 1.3

    canvas, readout = explorer.locator("canvas").first, explorer.locator(".jx-readout")
    canvas.press("ArrowRight")
    x, y, heading = page.evaluate(f"['x', 'y', 'heading'].map((row) => [...{SWARM}.swarm[row]])")
    ratio = jl.perception(x, y, heading, jl.Model()) / jl.Model().threshold(len(x))
    expect(readout).to_contain_text(f"perceives {ratio[1]:.2f} times")
    canvas.press("Escape")
    canvas.hover()
    expect(readout).to_contain_text("so it swims")
    explorer.get_by_role("slider", name="Particles").press("End")
    explorer.get_by_role("button", name="Reset").click()
    assert page.evaluate(f"[{SWARM}.swarm.time, {SWARM}.swarm.n]") == [0, 1500]


def test_the_movie_has_a_time_slider(visit):
    movie = visit("notebooks/03-annulus", reduced_motion="reduce").locator(".jx-movie")
    time, frames = movie.get_by_role("slider", name="Time"), Results()["movie"]["density"]
    expect(time).to_have_attribute("aria-valuetext", "5,000 s")
    expect(movie).to_contain_text("α = π/2, P∗/Pc = 1, on 128² × 30")
    for moment in (-1, 10):
        time.fill(str(moment % len(frames)))
        green = np.reshape(movie.locator("canvas").evaluate(GREEN_CHANNEL), (128, 128))[::-1]
        assert np.corrcoef(green.ravel(), frames[moment].data.ravel())[0, 1] > 0.95


def test_a_finger_that_scrolls_picks_no_particle_and_a_tap_does(visit):
    page = visit("notebooks/index", **PHONE)
    canvas, readout = page.locator(".jx-swarm canvas").first, page.locator(".jx-readout")
    expect(canvas).to_be_visible()
    box = canvas.bounding_box()
    swipe(page, (box["x"] + 50, box["y"] + 150), (box["x"] + 55, box["y"] + 50))
    page.wait_for_function("scrollY > 30")
    expect(readout).to_contain_text("Point at a particle")
    for words in ("This one perceives", "Point at a particle"):
        canvas.tap()
        expect(readout).to_contain_text(words)


@pytest.mark.parametrize(
    "chapter", ["index", "03-annulus", "06-phase-diagram", "09-explorer", "10a-why-a-ring"]
)
def test_after_back_the_controls_agree_with_their_labels(visit, chapter):
    state = """() => [...document.querySelectorAll(".jx input")].map((input) =>
        [input.value, input.checked, input.ariaValueText])"""
    page = visit(f"notebooks/{chapter}", from_disk=True, reduced_motion="reduce")
    page.locator(".jx-slider").first.wait_for()
    opened = page.evaluate(state)
    for slider in page.locator(".jx").get_by_role("slider").all():
        slider.press("Home")
    if keeps_them := chapter == "09-explorer":
        expect(page).to_have_url(re.compile("threshold_ratio=0.05"))
    moved = page.evaluate(state)
    page.goto(page.url.rpartition("/notebooks")[0] + "/book/references.html")
    page.go_back()
    page.locator(".jx-slider").first.wait_for()
    assert moved != opened and page.evaluate(state) == (moved if keeps_them else opened)
