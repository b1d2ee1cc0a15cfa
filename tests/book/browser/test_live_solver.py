"""The page's PDE solver, without its page."""

import itertools

import numpy as np
import pytest

import janus_lib as jl
from benchmarks.browser import CASES, GRID, REFERENCES, random_start, solve
from janus_book.explorers.live import _HEADINGS, PRESETS, WORKER, sliders
from janus_book.explorers.pages import asset
from janus_lib.grid import Grid
from janus_lib.muscl import ReferenceMuscl
from janus_lib.pde import Perception, ReferencePde
from janus_lib.running.starts import pde_start

STARTED = """const started = (model, scheme, n, start = "random", seed = 0) =>
    new LiveModel(model, { start, seed, scheme }, { n, dt: 2 });"""
HEALTH = """(pde) => [
    pde.state.reduce((a, b) => a + b) * pde.h ** 2 * pde.turn,
    pde.state.reduce((a, b) => Math.min(a, b))
]"""


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page()
    for script in WORKER[:-1]:
        page.add_script_tag(content=asset(f"{script}.js"))
    page.add_script_tag(content=STARTED)
    yield page
    page.close()


@pytest.fixture(params=_HEADINGS)
def scheme(request):
    return request.param


def library(scheme, model, **settings):
    return jl.solve_pde(model, 64, _HEADINGS[scheme], scheme=scheme, times=1, **settings)


@pytest.mark.parametrize("case", range(len(CASES)))
def test_it_ends_where_rk45_does(page, case):
    end, _ = solve(page, CASES[case], random_start(), 10_000)
    exact = jl.load(REFERENCES)["density"][case]
    assert jl.l1_distance(end, exact) <= (0.02 if CASES[case] == jl.Model() else 0.05)
    assert float(end.sum()) * GRID.h**2 == pytest.approx(1, abs=1e-10)
    assert jl.l1_distance(end, jl.load(REFERENCES)["density"][case - 1]) > 0.2


def test_every_rate_follows_rk45(page, scheme):
    model = jl.Model(1.1, 0.7, speed=0.4, diffusion=0.2, rotational_diffusion=0.002)
    exact = library(scheme, model, t_end=200, method="RK45")
    start = library(scheme, model, t_end=0)["state"].data
    assert jl.l1_distance(solve(page, model, start, 200)[0], exact) <= 0.05


@pytest.mark.parametrize("alpha", [np.pi / 24, 1.1, np.pi / 2, 2.5, np.pi])
def test_each_cell_perceives_what_the_librarys_does(page, scheme, alpha):
    model = jl.Model(alpha, misalignment=0.3 * (alpha == 1.1))
    seen = page.evaluate(
        "([model, scheme]) => started(model, scheme, 2).pde.vision.seen.join()",
        [vars(model), scheme],
    )
    engine = {"upwind": ReferencePde, "muscl": ReferenceMuscl}[scheme]
    grid, start = Grid(64, _HEADINGS[scheme], 250), jl.density(library(scheme, model, t_end=0))
    exact = Perception(model, grid, kernel=engine.kernel)(start.data) / model.threshold()
    ours = np.array(seen.split(","), float).reshape(64, -1, 64).transpose(1, 0, 2)
    np.testing.assert_allclose(ours, exact, rtol=0.01, atol=0.003)


def test_a_turned_short_cone_follows_the_library_in_both_models(page, scheme):
    model = jl.Model(1.1, 0.5, misalignment=0.6, vision_range=90)
    exact = library(scheme, model, t_end=1000, tolerance=1e-5)
    agents = jl.simulate_agents(model, 100, t_end=0)
    density, turning, seen = page.evaluate(
        """([model, scheme]) => {
            const live = started(model, scheme, 100);
            while (live.pde.time < 1000) live.pde.advance(1000);
            const { picture, turning } = live.frame("total", 0, true);
            return [[...picture], turning, [...live.swarm.perception]];
        }""",
        [vars(model), scheme],
    )
    assert jl.l1_distance(jl.density(exact).copy(data=np.reshape(density, (64, 64))), exact) < 0.02
    assert turning == pytest.approx(jl.angular_velocity(exact), rel=0.03)
    x, y = agents["position"].data[0].T
    np.testing.assert_allclose(seen, jl.perception(x, y, agents["heading"][0], model))


@pytest.mark.parametrize("seed", [0, 7, 2**32 - 1, 2**32, 2**53 - 1])
def test_a_seed_gives_the_librarys_start(page, scheme, seed):
    state, x = page.evaluate(
        """([model, scheme, seed]) => {
            const live = started(model, scheme, 20, "random", +seed);
            return [live.pde.state.join(), [...live.swarm.x]];
        }""",
        [vars(jl.Model()), scheme, str(seed)],
    )
    ours = np.array(state.split(","), float).reshape(64, -1, 64).transpose(1, 0, 2)
    expected = pde_start("random", Grid(64, len(ours), 250), np.random.default_rng(seed))
    np.testing.assert_allclose(ours, expected)
    np.testing.assert_allclose(x, jl.simulate_agents(n=20, t_end=0, seed=seed)["position"][0, :, 0])


def test_the_opening_run_is_the_librarys_and_within_four_per_cent_of_the_true_ring(page):
    assert PRESETS["Ring"] == "scheme=muscl&start=disc"
    density, ring, active = page.evaluate(
        """(model) => {
            const live = started(model, "muscl", 2, "disc");
            while (live.pde.time < 4000) live.pde.advance(4000);
            const { picture, pde } = live.frame("total", 0, true);
            return [[...picture], pde.ring, pde.active];
        }""",
        vars(jl.Model()),
    )
    exact = library("muscl", jl.Model(), initial="disc", t_end=4000)
    assert jl.l1_distance(jl.density(exact).copy(data=np.reshape(density, (64, 64))), exact) < 0.005
    assert active == pytest.approx(jl.annulus(exact).active_fraction, abs=0.002)
    assert ring["radius"] == pytest.approx(jl.annulus(jl.solve_radial()).radius, rel=0.04)


def test_the_swarms_ring_is_the_present_one_or_none(page):
    """A small ring is so dense that it would outweigh, in an average, the large one after it."""
    small, *later = page.evaluate(
        """(model) => {
            const live = started({ ...model, threshold_ratio: 2 }, "muscl", 500, "disc");
            const after = (seconds) => {
                for (let time = 0; time < seconds; time += 2) live.stepSwarm();
                return live.visits.measure(250).profile?.join() ?? null;
            };
            live.swarm.x.set(live.swarm.x.map((x) => 94 + x / 4));
            live.swarm.y.set(live.swarm.y.map((y) => 94 + y / 4));
            const first = after(1500);
            live.retune(model);
            return [first, ...Array.from({ length: 12 }, () => after(200))];
        }""",
        vars(jl.Model()),
    )

    def extent(profile):
        mass = np.array(profile.split(","), float) * np.arange(126)
        return np.average(np.arange(126), weights=mass)

    assert later[0] is None and extent(small) < 0.7 * extent(later[-1])
    assert all(extent(each) > 0.9 * extent(later[-1]) for each in filter(None, later))


def test_it_keeps_its_mass_and_its_sign_at_every_corner_and_under_the_brush(page, scheme):
    ends = {name: (each["values"][0], each["values"][-1]) for name, each in sliders().items()}
    # Sight changes only who is active, so its corners are taken in turn.
    sights = itertools.cycle(itertools.product(ends.pop("misalignment"), ends.pop("vision_range")))
    for values, (turn, reach) in zip(itertools.product(*ends.values()), sights, strict=False):
        model = jl.Model(**dict(zip(ends, values, strict=True)))
        model = model.replace(misalignment=turn, vision_range=reach)
        checks = page.evaluate(
            """([model, scheme]) => {
                const live = started(model, scheme, 50);
                const health = HEALTH, checks = [];
                for (const [x, amount] of [[0, 0.03], [125, -1], [250, 0.03]]) {
                    live.advance(10, () => false);
                    checks.push(health(live.pde));
                    live.paint({ x, y: x, radius: 14, amount });
                }
                return [...checks, health(live.pde)];
            }""".replace("HEALTH", HEALTH),
            [vars(model), scheme],
        )
        mass, least = np.transpose(checks)
        assert np.abs(mass - 1).max() < 1e-10 and least.min() >= 0, model


def test_erasing_everything_leaves_a_density(page, scheme):
    mass, least = page.evaluate(
        """([model, scheme]) => {
            const live = started(model, scheme, 50);
            for (let i = 0; i < 30; i++) live.paint({ x: 125, y: 125, radius: 400, amount: -1 });
            live.advance(50, () => false);
            return (HEALTH)(live.pde);
        }""".replace("HEALTH", HEALTH),
        [vars(jl.Model()), scheme],
    )
    assert mass == pytest.approx(1) and least >= 0


def test_its_measures_follow_the_librarys_and_can_say_no(page):
    def measured(density):
        return page.evaluate("(d) => measureRing(d, 250).ring", density.data.ravel().tolist())

    for case in (0, 4):
        density = jl.load(REFERENCES)["density"][case]
        ours, ring = measured(density), jl.annulus(density)
        assert (ours["radius"], ours["width"]) == pytest.approx((ring.radius, ring.width), abs=2)
        assert ours["contrast"] == pytest.approx(ring.contrast, rel=0.05)
    place = GRID.centres + 1j * GRID.centres[:, None] - (125 + 125j)
    blobs = sum(np.exp(-(abs(place - 50 * 1j**k) ** 2) / 200) for k in range(4))
    scatters = [jl.density(jl.solve_pde(t_end=t, seed=t)) for t in range(0, 300, 10)]
    others = [density.copy(data=values) for values in (1.0 * (abs(place) < 55), blobs)]
    assert not any(map(measured, [*scatters, *others, *jl.load(REFERENCES)["density"][2:4]]))
