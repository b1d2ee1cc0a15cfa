"""What is measured on tracks comes from them, and not from the model's speed or its arena."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from benchmarks.ensembles import MIDDLE, in_disc

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DOUBT = "cannot tell a group's rim from a chamber's wall"


def table_of(places, times=None, **columns):
    """From x + iy by frame and particle; NaN is a gap."""
    frame, who = np.indices(places.shape)
    time = frame if times is None else np.asarray(times)[frame]
    values = {"time (s)": time, "id": who, "x (um)": places.real, "y (um)": places.imag} | columns
    rows = {name: np.broadcast_to(each, places.shape).ravel() for name, each in values.items()}
    return pd.DataFrame(rows).dropna()


def read(table, layout=None, **model):
    with warnings.catch_warnings(action="ignore"):  # the reader's notes
        return jl.read_agents(table, jl.Model(**model), layout=layout)


def wheel(rate, times, count=30):
    """A rigid turn about a centre that drifts."""
    start, times = in_disc(np.random.default_rng(0), 50, count), np.asarray(times)[:, None]
    return 100 + 110j + (30 + 20j) * times / times.max() + start * np.exp(1j * rate * times)


@pytest.mark.parametrize(("rate", "interval"), [(0.05, 1), (-0.3, 0.04), (0.002, 1200), (0, 5)])
def test_tracks_turn_at_their_own_rate_whatever_the_model(rate, interval):
    times = interval * np.arange(8)
    for extra in ({}, {"heading": 1.0}, {"heading": 1.0, "active": 0}):
        table = table_of(wheel(rate, times), times, **extra)
        for speed in (0, 7):
            assert jl.angular_velocity(read(table, speed=speed)) == pytest.approx(rate)
    assert jl.angular_velocity(read(table).isel(time=[2, 3])) == pytest.approx(rate)
    assert jl.angular_velocity(read(table.drop(columns="id"))) == pytest.approx(rate)


@pytest.mark.parametrize("layout", ["ids", "packed"])
def test_gaps_and_dropped_frames_do_not_change_the_rate(layout):
    times = np.r_[0:30, 55:58]  # more than a whole turn is missed
    places = wheel(0.3, times)
    places[np.random.default_rng(1).random(places.shape) < 0.3] = np.nan
    table = table_of(places, times).sample(frac=1, random_state=0)
    assert jl.angular_velocity(read(table, layout)) == pytest.approx(0.3)


def test_particles_that_cannot_be_followed_are_said_to_be():
    table = table_of(wheel(0.5, range(8), 200), heading=1.0, active=1)
    unnamed = table.drop(columns="id")
    shuffled, scanned = unnamed.sample(frac=1, random_state=0), unnamed.sort_values("y (um)")
    for rows in (shuffled, scanned, table[:200]):
        with pytest.warns(UserWarning, match=r"cannot be followed.*model's speed, 0\.2 µm/s"):
            jl.angular_velocity(read(rows))
        with pytest.raises(ValueError, match="needs headings or tracks"):
            jl.angular_velocity(read(rows.drop(columns="heading")))


@pytest.fixture(scope="module")
def simulated():
    model, ring = jl.Model(misalignment=0.3), jl.solve_radial(nr=60, npsi=12)
    return jl.simulate_agents(model, 500, 2000, dt=2, times=41, initial=ring)


def test_an_exported_run_measures_as_the_run_does(simulated, tmp_path):
    jl.export_agents(simulated, tmp_path / "run.csv")
    tracks = jl.read_agents(tmp_path / "run.csv")
    xr.testing.assert_allclose(jl.measure(tracks), jl.measure(simulated))
    assert jl.angular_velocity(tracks) == pytest.approx(jl.angular_velocity(simulated), rel=0.1)


def box(rng, width, height, *shape):
    return width * (rng.random(shape) - 0.5) + 1j * height * (rng.random(shape) - 0.5)


def dish(rng, radius, share, *shape):
    """An even gas, with a share of it against the wall."""
    wall = (radius - 2 * rng.random(shape)) * np.exp(2j * np.pi * rng.random(shape))
    return np.where(rng.random(shape) < share, wall, in_disc(rng, radius, *shape))


def lined_box(rng, *shape):
    places = box(rng, 200, 140, *shape)
    return places.real.clip(-80, 80) + 1j * places.imag.clip(-50, 50)


def ellipse(rng, *shape):
    places = in_disc(rng, 90, *shape)
    return places.real + 0.5j * places.imag


# Each chamber's greatest width, what is in it, and its regime.
CHAMBERS = {
    "rectangle": (200, lambda rng, *shape: box(rng, 200, 90, *shape), "no group"),
    "channel": (180, lambda rng, *shape: box(rng, 25, 180, *shape), "no group"),
    "small square": (70, lambda rng, *shape: box(rng, 70, 70, *shape), "no group"),
    "ellipse": (180, ellipse, "no group"),
    "dish": (160, lambda rng, *shape: dish(rng, 80, 0, *shape), "no group"),
    "lined dish": (200, lambda rng, *shape: dish(rng, 100, 0.5, *shape), "wall-bound"),
    "small lined dish": (80, lambda rng, *shape: dish(rng, 40, 0.25, *shape), "wall-bound"),
    "lined rectangle": (160, lined_box, "wall-bound"),
}


@pytest.mark.parametrize("shape", [(4, 150), (40, 300)])
@pytest.mark.parametrize("name", CHAMBERS)
@pytest.mark.lengthy
def test_a_chamber_is_not_taken_for_a_group(name, shape):
    width, draw, regime = CHAMBERS[name]
    places = draw(np.random.default_rng(0), *shape)
    fitted = read(table_of(places + (1 + 1j) * width / 2, active=1), side=width)
    if name != "small square" or shape[0] == 4:  # a smooth, active swarm in a square is one group
        assert jl.annulus(fitted).regime == regime
    for side, centre in ((250, MIDDLE), (3000, 105 + 400j)):
        with pytest.warns(UserWarning, match=DOUBT):
            ring = jl.annulus(read(table_of(places + centre), side=side))
        assert not ring and ring.regime == "undecided" and DOUBT in str(ring)


def test_a_wall_is_seen_in_either_frame_and_layout_and_with_particles_exactly_on_it():
    rng = np.random.default_rng(0)
    places = dish(rng, 90, 0, 6, 120)
    places[:, :60] *= 90 / abs(places[:, :60])
    places[rng.random(places.shape) < 0.2] = np.nan
    table = table_of(places + MIDDLE)
    for tracks in (read(table), read(table, "packed"), read(table.drop(columns="id"))):
        for frame in ("group", "fixed"):
            with pytest.warns(UserWarning, match=DOUBT):
                assert jl.classify(jl.measure(tracks, frame)) == "undecided"


@pytest.mark.parametrize("strays", ["none", "rectangle", "dish"])
def test_a_true_ring_is_found_in_any_chamber_and_anywhere(simulated, strays):
    rng, ring = np.random.default_rng(0), simulated["position"].to_numpy() @ [1, 1j] - MIDDLE
    ring = ring[:, (abs(ring) < 80).all(axis=0)]
    around = {"none": ring[:, :0], "rectangle": box(rng, 240, 170, 41, 60)}
    places = np.hstack([ring, around.get(strays, dish(rng, 120, 0.3, 41, 60))])
    for side, centre in ((250, MIDDLE), (4000, MIDDLE), (900, 600 + 300j)):
        found = jl.annulus(read(table_of(places + centre), side=side))
        assert found.radius == pytest.approx(jl.annulus(simulated).radius, abs=1.5)
    assert jl.annulus(read(table_of(places[-4:] + MIDDLE)))


@pytest.mark.parametrize("seed", range(3))
def test_a_short_film_of_a_ring_is_not_taken_for_a_wall(seed):
    rng = np.random.default_rng(seed)
    ring = rng.normal(50, 4, 300) * np.exp(2j * np.pi * rng.random(300))
    assert jl.annulus(read(table_of(MIDDLE + ring + in_disc(rng, 0.3, 60, 300))))


def test_a_sharp_ring_can_be_measured_by_its_density():
    tracks = read(table_of(MIDDLE + dish(np.random.default_rng(0), 50, 0.5, 20, 300)))
    assert jl.annulus(jl.density(tracks)).radius == pytest.approx(49, abs=1.5)


def test_swimmers_that_stop_at_their_edge_need_no_wall():
    rng = np.random.default_rng(0)
    places = ellipse(rng, 1, 400)
    inside = abs(places.real + 2j * places.imag) < 70
    assert jl.annulus(read(table_of(places + MIDDLE, active=inside))).regime == "polygon"
    with pytest.warns(UserWarning, match=DOUBT):
        jl.annulus(read(table_of(places + MIDDLE, active=rng.permuted(inside))))
    stuck = dish(rng, 100, 0.5, 4, 150)
    with pytest.warns(UserWarning, match=DOUBT):
        jl.annulus(read(table_of(stuck + MIDDLE, active=abs(stuck) < 98)))


def test_free_groups_keep_their_regimes():
    rng = np.random.default_rng(0)
    cloud = rng.normal(0, 12, (20, 300, 2)) @ [1, 1j]
    pair = in_disc(rng, 20, 20, 300) + np.tile([-60, 60], 150)
    for places, regime in (
        (cloud, "disc"),
        (cloud + cloud.real, "polygon"),
        (pair, "several groups"),
    ):
        assert jl.annulus(read(table_of(places + MIDDLE))).regime == regime


def test_the_models_speed_and_threshold_decide_nothing(simulated):
    places = simulated["position"].to_numpy() @ [1, 1j]
    table = table_of(places, simulated["time"], heading=simulated["heading"].to_numpy())
    usual, other = read(table), read(table, speed=0, threshold_ratio=5)
    for frame in ("group", "fixed"):
        one, two = (jl.measure(tracks, frame) for tracks in (usual, other))
        assert jl.classify(one) == jl.classify(two) == "annulus"
        xr.testing.assert_equal(*(each.drop_vars("active_fraction") for each in (one, two)))
    gas = table_of(MIDDLE + box(np.random.default_rng(0), 250, 250, 100, 400), heading=1.0)
    assert jl.annulus(read(gas, threshold_ratio=0)).regime == "no group"


def test_a_wide_arena_does_not_blur_the_density(simulated):
    table = table_of(simulated["position"].to_numpy() @ [1, 1j])
    near, wide = (jl.measure(read(table, side=side), "fixed") for side in (250, 2000))
    for name in ("radius", "width", "contrast"):
        assert float(wide[name]) == pytest.approx(float(near[name]), rel=0.1)


@pytest.mark.parametrize("places", [[[5 + 5j]], [[9 + 5j, 40 + 5j, 90 + 5j]] * 3, [[9, 70, 50j]]])
def test_almost_nothing_is_no_ring_and_no_crash(places):
    assert not jl.annulus(read(table_of(np.array(places))))
