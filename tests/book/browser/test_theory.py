"""The ring's theory in the page, and the exact identities in the page's own engines."""

import json
import re
import warnings

import numpy as np
import pytest
from playwright.sync_api import expect

import janus_lib as jl
from janus_book.explorers.live import WORKER
from janus_book.explorers.pages import asset
from janus_lib import _closure
from tests.library.science.test_identities import assert_a_swarm_obeys_both

SOLVE = """([moments, model]) => {
    const ring = (window.theory ??= new RingTheory(moments)).solve(model);
    return ring && [ring.h, [...ring.density], [...ring.angles]];
}"""


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page()
    for script in (*WORKER[:-1], "theory-model"):
        page.add_script_tag(content=asset(f"{script}.js"))
    yield page
    page.close()


@pytest.mark.parametrize(
    ("degrees", "ratio", "length"),
    [(90, 1, 22), (30, 0.4, 6), (60, 2, 6), (120, 1.2, 44), (150, 0.8, 22), (90, 0.5, 22)],
)
def test_the_pages_theory_is_the_librarys(page, degrees, ratio, length):
    model = jl.Model(np.radians(degrees), ratio, rotational_diffusion=0.2 / length)
    h, density, angles = page.evaluate(SOLVE, [_closure.table().tolist(), vars(model)])
    with warnings.catch_warnings(action="ignore"):
        ring = jl.ring_theory(model)
    r = h * (np.arange(len(density)) + 0.5)
    gap = np.interp(ring["r"], r, density, right=0) - ring["density"]
    assert abs(gap) @ ring["area"] < 0.04 and max(density) == pytest.approx(
        ring["density"].max().item(), rel=0.03
    )
    turned = abs(np.interp(ring["r"], r, angles) - ring["parking_angle"])
    assert (turned * ring["density"]) @ ring["area"] < 0.03


def test_the_sliders_move_the_theory_and_it_says_where_it_fails(visit):
    explorer = visit("notebooks/10a-why-a-ring").locator(".jx-theory")
    readout = explorer.get_by_role("status")

    def numbers():
        return [float(each) for each in re.findall(r"\d[\d.]*", readout.inner_text())[:2]]

    def press(name, key):
        before = readout.inner_text()
        explorer.get_by_role("slider", name=name).press(key)
        expect(readout).not_to_have_text(before)

    ring = jl.annulus(jl.ring_theory())
    expect(readout).to_have_text(re.compile(r"middle\.$"))
    assert numbers() == pytest.approx([ring.radius, ring.contrast], rel=0.025)
    wedge = explorer.locator("polygon").get_attribute("points")
    press("Persistence", "Home")
    radius, contrast = numbers()
    assert radius < 0.8 * ring.radius and 1.1 < contrast < 0.7 * ring.contrast
    assert explorer.locator("polygon").get_attribute("points") != wedge
    press("Half-angle", "End")
    expect(readout).to_contain_text("the cone is outside")
    press("Threshold", "Home")
    expect(readout).to_contain_text("would reach the walls")


def test_the_pages_swarm_obeys_the_identities(page):
    model, rng = jl.Model(diffusion=0.3, side=500), np.random.default_rng(0)
    start = rng.uniform([220, 220, 0], [280, 280, 2 * np.pi], (200, 3)).T
    given = json.dumps([start.tolist(), rng.normal(size=301 * 600).round(3).tolist()])
    frames = page.evaluate(
        """([model, given]) => {
            const [start, noise] = JSON.parse(given), swarm = new Swarm(model, 200), frames = [];
            [swarm.x, swarm.y, swarm.heading] = start.map((each) => Float64Array.from(each));
            swarm.look();
            while (noise.length) {
                const swims = start[0].map((_, agent) => swarm.speedShare(agent));
                frames.push([[...swarm.x], [...swarm.y], [...swarm.heading], swims]);
                swarm.step(2, () => noise.pop());
            }
            return JSON.stringify(frames);
        }""",
        [vars(model), given],
    )
    x, y, heading, swims = np.transpose(json.loads(frames), (1, 0, 2))
    assert_a_swarm_obeys_both(model, 2, x + 1j * y, heading, swims)


@pytest.mark.parametrize("scheme", ["upwind", "muscl"])
def test_the_pages_pde_points_outward_by_its_swimming(page, scheme):
    model = jl.Model(side=400)
    state, swims = page.evaluate(
        """([model, scheme]) => {
            const sizes = { n: 20, dt: 2 }, small = { ...model, r0: 56 };
            const live = new LiveModel(small, { start: "disc", seed: 0, scheme }, sizes);
            live.retune(model);
            while (live.pde.time < 1500) live.pde.advance(1500);
            return [live.pde.state.join(), live.frame("total", 0, true).pde.active];
        }""",
        [vars(model), scheme],
    )
    state, x = np.array(state.split(","), float).reshape(64, -1, 64), (np.arange(64) - 31.5) * 6.25
    theta = np.linspace(0, 2 * np.pi, state.shape[1], endpoint=False)[:, None]
    along = x * np.cos(theta) + x[:, None, None] * np.sin(theta)
    length = model.speed / model.rotational_diffusion
    assert np.average(along, weights=state) == pytest.approx(length * swims, rel=0.02)
