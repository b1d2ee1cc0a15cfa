"""The ring detector, on cases whose answer is known. benchmarks/detector.py has the full rates."""

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from benchmarks.ensembles import MIDDLE, NO_RING, as_density, as_run, experiment, in_disc

pytestmark = pytest.mark.lengthy

X = np.arange(250) + 0.5
PLACE = X + 1j * X[:, None] - MIDDLE


def rimmed_disc(rng, *shape, radius=45):
    """Half in an even disc, and half on a rim with a standard deviation of 3 µm."""
    rim = rng.normal(radius, 3, shape) * np.exp(2j * np.pi * rng.random(shape))
    return np.where(rng.random(shape) < 0.5, rim, in_disc(rng, radius, *shape))


def smooth(values):
    return xr.DataArray(values, {"y": X, "x": X}, ("y", "x"))


@pytest.mark.parametrize("name", NO_RING)
def test_there_is_no_ring_where_there_is_none(name):
    assert not any(jl.annulus(NO_RING[name](seed)) for seed in range(24))


def test_a_scatter_is_called_one():
    for run in (jl.simulate_agents(n=75, t_end=10, seed=1), jl.solve_pde(t_end=10, seed=0)):
        assert str(jl.annulus(run)).startswith("no ring: the mass is spread over the arena")


def test_the_experiments_75_particles_show_their_ring():
    rings = [jl.annulus(experiment(seed)) for seed in range(3)]
    assert all(rings) and all(0.05 < ring.contrast_error < 0.25 for ring in rings)


def test_drift_and_stranded_mass_change_nothing():
    rng = np.random.default_rng(0)
    ring = rimmed_disc(rng, 30, 200) + 110 + 110j
    still = jl.annulus(as_run(ring))
    assert still.radius == pytest.approx(45, abs=2)
    drifting = jl.annulus(as_run(ring + np.linspace(-40, 60 + 50j, 30)[:, None]))
    assert (drifting.radius, drifting.width) == pytest.approx((still.radius, still.width), rel=0.01)
    stranded = np.hstack([ring, 225 + 225j + in_disc(rng, 12, 30, 60)])
    assert jl.annulus(as_run(stranded)).radius == pytest.approx(still.radius, abs=0.1)
    bare = jl.annulus(as_density(stranded, 128))
    assert bare.radius == pytest.approx(45, abs=1.5) and bare.regime == "annulus"
    assert jl.measure(as_run(stranded), "fixed")["contrast"] < 0.6 * still.contrast


def test_two_rings_are_several_groups():
    rng = np.random.default_rng(0)
    pair = np.hstack([rimmed_disc(rng, 20, 200, radius=30) + at for at in (65 + 125j, 185 + 125j)])
    assert (
        jl.annulus(as_run(pair)).regime == jl.annulus(as_density(pair)).regime == "several groups"
    )


@pytest.mark.parametrize(("arc", "found"), [(1, True), (0.8, False), (0.5, False)])
def test_the_rim_must_go_round(arc, found):
    rim = 3 * np.exp(-(((abs(PLACE) - 50) / 4) ** 2)) * (abs(np.angle(PLACE)) <= arc * np.pi)
    assert bool(jl.annulus(smooth(np.maximum(abs(PLACE) < 50, rim)))) is found


def test_clusters_that_circle_their_centre_are_no_ring():
    turns = np.arange(200)[:, None] / 43 + np.arange(60) / 3
    blur = in_disc(np.random.default_rng(0), 8, 200, 60)
    assert jl.annulus(as_run(MIDDLE + 50 * np.exp(2j * np.pi * turns) + blur)).reason == (
        "the rim does not go round"
    )


def test_a_thin_ring_is_not_taken_for_two_arcs():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        places = MIDDLE + rng.normal(45, 3, (1, 100)) * np.exp(2j * np.pi * rng.random((1, 100)))
        measures = jl.measure(as_run(places))
        assert measures["rival_mass"] == 0 and abs(measures["radius"] - 45) < 2


def test_a_histogram_cannot_rule_a_ring_out():
    ring = jl.annulus(jl.simulate_agents(n=75, t_end=30_000, times=1))
    assert ring or "too few snapshots" in ring.reason


def test_a_still_swarm_counts_once_however_many_frames_show_it():
    once = MIDDLE + rimmed_disc(np.random.default_rng(1), 1, 60)
    for places in (once, once.repeat(200, axis=0)):
        ring = jl.annulus(as_run(places))
        assert ring.regime == "undecided" and str(ring).startswith("too little data to tell")
        assert 20 < jl.measure(as_run(places))["noise"] ** -2 < 90


def test_enough_data_tells_a_disc():
    assert (
        jl.annulus(as_run(MIDDLE + in_disc(np.random.default_rng(0), 50, 100, 400))).regime
        == "disc"
    )


def test_the_stated_errors_match_the_scatter_over_seeds():
    places = (MIDDLE + rimmed_disc(np.random.default_rng(seed), 20, 150) for seed in range(30))
    rings = [jl.annulus(as_run(each)) for each in places]
    for name in ("radius", "width", "contrast"):
        scatter = np.std([getattr(ring, name) for ring in rings], ddof=1)
        assert 0.6 < np.mean([getattr(ring, f"{name}_error") for ring in rings]) / scatter < 2, name


@pytest.mark.parametrize("places", [[[5 + 5j]], [[5 + 5j] * 9] * 3, [[5 + 5j, 200 + 90j]] * 4])
def test_almost_nothing_is_no_ring_and_no_crash(places):
    assert not jl.annulus(as_run(np.array(places)))


def test_a_slice_is_measured_by_its_own_frames():
    run = jl.simulate_agents(n=400, t_end=2400, seed=11)
    short = jl.simulate_agents(n=400, t_end=1200, seed=11, times=51)
    part = run.sel(time=slice(0, 1200))
    xr.testing.assert_allclose(jl.measure(part), jl.measure(short))
    assert jl.annulus(part).active_fraction == pytest.approx(0.51, abs=0.01)
    assert jl.l1_distance(part, short.drop_vars("histogram")) < 1e-9
    assert jl.annulus(run.isel(time=0)).regime == "no group"
    last = float(run["active"][-1].mean())
    for frame in (run.isel(time=-1), run.isel(time=[-1])):
        assert jl.annulus(frame).active_fraction == pytest.approx(last)
        assert float(jl.measure(frame, "fixed")["active_fraction"]) == pytest.approx(last)
    few = run.isel(agent=slice(0, 10))
    assert jl.l1_distance(few, run) > 0.3


def test_a_sliced_start_is_its_own_last_frame_or_is_refused(nominal, swarm):
    start = jl.simulate_agents(initial=swarm.isel(time=1), t_end=0)
    np.testing.assert_array_equal(start["position"][0], swarm["position"][1])
    for part in (nominal.sel(time=1000), nominal.isel(time=slice(0, 3))):
        for solve in (jl.solve_pde, jl.simulate_agents):
            with pytest.raises(ValueError, match=r"sliced to .* only at its end"):
                solve(initial=part, t_end=0)
    with pytest.raises(ValueError, match="cropped in theta"):
        jl.solve_pde(initial=nominal.isel(theta=slice(0, 9)), t_end=0)
    assert jl.l1_distance(jl.solve_pde(initial=nominal.isel(time=-1), t_end=0), nominal) < 1e-5


def test_the_order_of_the_coordinates_makes_no_difference():
    run = jl.solve_pde(nx=32, ntheta=12, t_end=4000)
    turned = run.sortby(["y", "time", "theta"], ascending=False).transpose("x", ...)
    assert jl.annulus(turned) == jl.annulus(run)
    assert (
        jl.annulus(jl.density(run).sortby("y", ascending=False)).radius
        == jl.annulus(jl.density(run)).radius
    )
    assert jl.l1_distance(jl.solve_pde(nx=32, initial=turned, t_end=0), run) < 1e-5
    with pytest.raises(ValueError, match="cropped"):
        jl.annulus(run.isel(x=slice(4, 28), y=slice(4, 28)))
