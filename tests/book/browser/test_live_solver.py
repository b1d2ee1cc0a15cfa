"""The page's PDE solver, without its page."""

import itertools

import numpy as np
import pytest

import janus_lib as jl
from benchmarks.browser import CASES, GRID, REFERENCES, random_start, solve
from janus_book.explorers.live import WORKER, sliders
from janus_book.explorers.pages import asset
from janus_lib.running.starts import pde_start

HEALTH = """(pde) => [
    pde.state.reduce((a, b) => a + b) * pde.h ** 2 * TURN,
    pde.state.reduce((a, b) => Math.min(a, b))
]"""


@pytest.fixture(scope="module")
def page(browser):
    page = browser.new_page()
    for script in WORKER[:-1]:
        page.add_script_tag(content=asset(f"{script}.js"))
    yield page
    page.close()


@pytest.mark.parametrize("case", range(len(CASES)))
def test_it_ends_where_rk45_does(page, case):
    end, _ = solve(page, CASES[case], random_start(), 10_000)
    exact = jl.load(REFERENCES)["density"][case]
    assert jl.l1_distance(end, exact) <= (0.02 if CASES[case] == jl.Model() else 0.05)
    assert float(end.sum()) * GRID.h**2 == pytest.approx(1, abs=1e-10)
    assert jl.l1_distance(end, jl.load(REFERENCES)["density"][case - 1]) > 0.2


def test_every_rate_follows_rk45(page):
    model = jl.Model(1.1, 0.7, speed=0.4, diffusion=0.2, rotational_diffusion=0.002)
    exact = jl.solve_pde(model, t_end=200, method="RK45", times=1)
    assert jl.l1_distance(solve(page, model, random_start(), 200)[0], exact) <= 0.05


def test_a_turned_short_cone_follows_the_library_in_both_models(page):
    model = jl.Model(1.1, 0.5, misalignment=0.6, vision_range=90)
    exact = jl.solve_pde(model, t_end=1000, tolerance=1e-5, times=1)
    agents = jl.simulate_agents(model, 100, t_end=0)
    density, turning, seen = page.evaluate(
        """(model) => {
            const live = new LiveModel(model, { start: "random", seed: 0 }, { n: 100, dt: 2 });
            while (live.pde.time < 1000) live.pde.advance(1000);
            const { picture, turning } = live.frame("total", 0, true);
            return [[...picture], turning, [...live.swarm.perception]];
        }""",
        vars(model),
    )
    assert jl.l1_distance(jl.density(exact).copy(data=np.reshape(density, (64, 64))), exact) < 0.02
    assert turning == pytest.approx(jl.angular_velocity(exact), rel=0.03)
    x, y = agents["position"].data[0].T
    np.testing.assert_allclose(seen, jl.perception(x, y, agents["heading"][0], model))


@pytest.mark.parametrize("seed", [0, 7, 2**32 - 1])
def test_a_seed_gives_the_librarys_start(page, seed):
    state, x = page.evaluate(
        """([model, seed]) => {
            const live = new LiveModel(model, { start: "random", seed }, { n: 20, dt: 2 });
            return [[...live.pde.state], [...live.swarm.x]];
        }""",
        [vars(jl.Model()), seed],
    )
    expected = pde_start("random", GRID, np.random.default_rng(seed))
    np.testing.assert_allclose(np.reshape(state, (64, 30, 64)).transpose(1, 0, 2), expected)
    np.testing.assert_allclose(x, jl.simulate_agents(n=20, t_end=0, seed=seed)["position"][0, :, 0])


def test_it_keeps_its_mass_and_its_sign_at_every_corner_and_under_the_brush(page):
    ends = {name: (each["values"][0], each["values"][-1]) for name, each in sliders().items()}
    # Sight changes only who is active, so its corners are taken in turn.
    sights = itertools.cycle(itertools.product(ends.pop("misalignment"), ends.pop("vision_range")))
    for values, (turn, reach) in zip(itertools.product(*ends.values()), sights, strict=False):
        model = jl.Model(**dict(zip(ends, values, strict=True)))
        model = model.replace(misalignment=turn, vision_range=reach)
        checks = page.evaluate(
            """(model) => {
                const live = new LiveModel(model, { start: "random", seed: 0 }, { n: 50, dt: 2 });
                const health = HEALTH, checks = [];
                for (const [x, amount] of [[0, 0.03], [125, -1], [250, 0.03]]) {
                    live.advance(10, () => false);
                    checks.push(health(live.pde));
                    live.paint({ x, y: x, radius: 14, amount });
                }
                return [...checks, health(live.pde)];
            }""".replace("HEALTH", HEALTH),
            vars(model),
        )
        mass, least = np.transpose(checks)
        assert np.abs(mass - 1).max() < 1e-10 and least.min() >= 0, model


def test_erasing_everything_leaves_a_density(page):
    mass, least = page.evaluate(
        """(model) => {
            const live = new LiveModel(model, { start: "random", seed: 0 }, { n: 50, dt: 2 });
            for (let i = 0; i < 30; i++) live.paint({ x: 125, y: 125, radius: 400, amount: -1 });
            live.advance(50, () => false);
            return (HEALTH)(live.pde);
        }""".replace("HEALTH", HEALTH),
        vars(jl.Model()),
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
