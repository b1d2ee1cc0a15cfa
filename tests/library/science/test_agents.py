import math
import tracemalloc

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl

METHODS = ["numpy", "fast"]


def brute_force(x, y, theta, alpha):
    def weight(p, q):
        distance = math.hypot(x[q] - x[p], y[q] - y[p])
        bearing = math.remainder(math.atan2(y[q] - y[p], x[q] - x[p]) - theta[p], 2 * math.pi)
        return 1 / (2 * math.pi * distance) if distance and abs(bearing) <= alpha else 0

    return [sum(weight(p, q) for q in range(len(x))) for p in range(len(x))]


@pytest.mark.parametrize("alpha", [0.05, np.pi / 2, 2.5, np.pi])
def test_perception_matches_a_double_loop(alpha):
    x, y, theta = np.random.default_rng(0).random((3, 130)) * [[250], [250], [2 * np.pi]]
    expected = brute_force(x, y, theta, alpha)
    np.testing.assert_allclose(jl.perception(x, y, theta, jl.Model(alpha=alpha)), expected)


def test_the_cone_looks_ahead_and_headings_turn_anticlockwise():
    seen = jl.perception([0, 0], [0, 10], [np.pi / 2, np.pi / 2], jl.Model(alpha=0.3))
    assert seen.tolist() == pytest.approx([1 / (20 * np.pi), 0])


@pytest.mark.parametrize("method", METHODS)
def test_a_full_cone_sees_dead_astern_and_coincident_agents_ignore_each_other(method):
    def active(rows):
        model = jl.Model(alpha=np.pi, threshold_ratio=0.1)
        return jl.simulate_agents(model, initial=rows, t_end=0, method=method)["active"].data[0]

    assert active([[10, 10, 0], [20, 10, 0]]).all()
    assert not active([[10, 10, 0], [10, 10, 1]]).any()


def test_the_centre_of_a_uniform_disc_perceives_the_reference_threshold():
    n, model = 4000, jl.Model(alpha=1.1)
    index = np.arange(n) + 0.5
    disc = np.append(0, model.r0 * np.sqrt(index / n) * np.exp(2.399963j * index))
    seen = jl.perception(disc.real, disc.imag, np.zeros(n + 1), model)[0]
    assert seen == pytest.approx(model.reference_perception(n), rel=0.02)


def test_perception_memory_is_linear():
    x = np.random.default_rng(0).random(3000)
    tracemalloc.start()
    jl.perception(x, x[::-1], x, jl.Model())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000**2 * 8 / 30


@pytest.mark.parametrize("method", METHODS)
def test_mean_squared_displacement_of_always_active_agents(method):
    model = jl.Model(alpha=np.pi, threshold_ratio=0, diffusion=0.2, side=1e4)
    n, dt, steps, squares = 150, 2.0, 100, []
    for seed in range(12):
        start = np.random.default_rng(seed).random((n, 3)) * [100, 100, 2 * np.pi] + [5e3, 5e3, 0]
        run = jl.simulate_agents(model, n, steps * dt, dt, seed, method, initial=start, times=2)
        assert run["active"].all()
        squares.extend((run["position"].diff("time") ** 2).sum("axis").data[0])
    lags = np.abs(np.subtract.outer(range(steps), range(steps))) * dt
    swum = (model.speed * dt) ** 2 * np.exp(-model.rotational_diffusion * lags).sum()
    exact = 4 * model.diffusion * steps * dt + swum
    assert np.mean(squares) == pytest.approx(exact, abs=3.5 * np.std(squares) / len(squares) ** 0.5)


@pytest.mark.parametrize("method", METHODS)
def test_walls_truncate(method):
    model = jl.Model(alpha=np.pi, threshold_ratio=0, diffusion=0, rotational_diffusion=0)
    start = [[249, 100, 0], [100, 1, 5 * np.pi / 4]]
    end = jl.simulate_agents(model, initial=start, t_end=50, method=method)["position"].data[-1]
    np.testing.assert_allclose(end, [[250, 100], [100 - 10 / np.sqrt(2), 0]])


@pytest.mark.parametrize(("n", "t_end"), [(100, 200), (400, 20)])
def test_both_engines_follow_one_trajectory(n, t_end):
    slow, fast = (jl.simulate_agents(n=n, t_end=t_end, method=name, bins=16) for name in METHODS)
    xr.testing.assert_allclose(slow, fast, atol=1e-9)


def test_fast_activations_are_exact_but_for_ties():
    rng, both = np.random.default_rng(1), set()
    for trial in range(30):
        n, model = (
            int(rng.integers(1, 1500)),
            jl.Model(alpha=rng.choice([0.02, 0.4, 1.57, 3, np.pi])),
        )
        spread = rng.choice([2, 30, 300])  # the widest piles agents on the walls and corners
        x, y = np.clip(rng.normal(125, spread, (2, n)), 0, 250)
        theta = rng.random(n) * 2 * np.pi
        seen = jl.perception(x, y, theta, model)
        ratio = np.quantile(seen, 0.3 + trial / 60) / model.reference_perception(n)
        model = model.replace(threshold_ratio=ratio)
        run = jl.simulate_agents(model, initial=np.column_stack([x, y, theta]), t_end=0)
        clear = np.abs(seen - model.threshold(n)) > 1e-3 * model.threshold(n)
        np.testing.assert_array_equal(
            run["active"].data[0][clear], (seen > model.threshold(n))[clear]
        )
        both |= set(run["active"].data[0])
    assert both == {True, False}


@pytest.mark.parametrize(
    ("alpha", "spread"), [(0.05, 30), (np.pi / 2, 30), (np.pi / 2, 300), (2.6, 0.5), (np.pi, 30)]
)
@pytest.mark.lengthy
def test_a_deep_tree_decides_as_the_direct_sum_does(alpha, spread):
    rng, n, model = np.random.default_rng(2), 40_001, jl.Model(alpha=alpha)
    x, y = np.clip(rng.normal(125, spread, (2, n)), 0, 250).astype(np.float32).astype(float)
    theta = rng.random(n) * 2 * np.pi
    offsets = [(x - x[i]) + 1j * (y - y[i]) for i in range(300)]
    in_cone = [
        z[(z != 0) & (np.abs(np.angle(z * np.exp(-1j * heading))) <= alpha)]
        for z, heading in zip(offsets, theta, strict=False)
    ]
    seen = np.array([(1 / np.abs(z)).sum() for z in in_cone]) / (2 * np.pi)
    rows = np.column_stack([x, y, theta])
    # A threshold just to either side of an agent's own view is the hardest case for the bounds.
    for threshold in np.outer(np.sort(seen)[[150, 250]], [0.9999, 1.0001]).ravel():
        model = model.replace(threshold_ratio=threshold / model.reference_perception(n))
        active = jl.simulate_agents(model, initial=rows, t_end=0)["active"].data[0]
        np.testing.assert_array_equal(active[:300], seen > threshold)


@pytest.mark.parametrize("ratio", [0, 1, 1e40])
@pytest.mark.parametrize("places", [[(9, 9)], [(9, 9), (200, 9)], [(x, 0) for x in range(250)]])
@pytest.mark.lengthy
def test_the_tree_copes_with_piles_lines_and_extreme_thresholds(places, ratio):
    rows = np.column_stack([np.resize(places, (4000, 2)), np.linspace(0.01, 6, 4000)])
    model = jl.Model(threshold_ratio=ratio)
    fast, plain = (jl.simulate_agents(model, t_end=0, initial=rows, method=m) for m in METHODS)
    xr.testing.assert_equal(fast["active"], plain["active"])


def test_the_seed_decides_the_run_and_the_thread_count_does_not():
    def run(seed, threads):
        return jl.simulate_agents(n=2500, t_end=20, seed=seed, threads=threads, times=2)

    xr.testing.assert_identical(run(3, 1), run(3, 3))
    assert not run(3, 1)["position"].equals(run(4, 1)["position"])


def test_histograms_count_every_step_of_the_second_half():
    run = jl.simulate_agents(n=50, t_end=20, times=41, bins=10)
    late = run.sel(time=slice(10, 19.5))
    x, y = late["position"].data.reshape(-1, 2).T
    active, edges = late["active"].data.ravel(), np.linspace(0, 250, 11)
    for name, chosen in (("active_histogram", active), ("inactive_histogram", ~active)):
        counts = np.histogram2d(y[chosen], x[chosen], edges)[0]
        np.testing.assert_allclose(run[name], counts / len(x) / 25**2)
    assert float(run["histogram"].sum()) * 25**2 == pytest.approx(1)


@pytest.mark.lengthy
def test_agents_form_the_ring_that_an_independent_implementation_found():
    ring = jl.annulus(jl.simulate_agents(n=1000, seed=1))
    assert ring.radius == pytest.approx(57.5, abs=2)
    assert ring.contrast == pytest.approx(2.1, abs=0.25)
    assert ring.active_fraction == pytest.approx(0.655, abs=0.02)


@pytest.mark.parametrize("name", ["nominal", "narrow-cone"])
def test_the_authors_logged_flags_agree(authors_runs, name):
    run = jl.read_agents(authors_runs / name)
    model, last = jl.model_of(run), run.isel(time=-1)
    seen = jl.perception(*last["position"].data.T, last["heading"], model)
    assert np.mean((seen > model.threshold(200)) == last["active"].data) >= 0.95
    assert np.mean((2 * np.pi * seen > model.threshold(200)) == last["active"].data) < 0.8
