"""Counting corners, telling concave from convex, and the growth of a dent."""

import tracemalloc

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_book import keep, polygons, starts
from janus_book.keep.outlines import solidity
from janus_book.stored.results import Results

CENTRES = (np.arange(100) + 0.5) * 2.5
PLACE = (CENTRES - 125) + 1j * (CENTRES[:, None] - 125)


def picture(inside, agents=None):
    values = inside / inside.sum()
    if agents:
        values = np.random.default_rng(0).poisson(agents * values) / agents
    return xr.DataArray(values / 2.5**2, {"y": CENTRES, "x": CENTRES}, ("y", "x"))


def polygon(sides, turn=0.3, radius=60):
    normals = np.exp(1j * (turn + 2 * np.pi * np.arange(sides) / sides))
    return (PLACE[..., None] / normals).real.max(axis=-1) < radius * np.cos(np.pi / sides)


def star(tips, turn=0.3):
    return np.abs(PLACE) < 25 + 55 * np.abs(np.cos(tips * (np.angle(PLACE) - turn) / 2)) ** 6


@pytest.mark.parametrize("agents", [None, 20_000])
@pytest.mark.parametrize(
    ("inside", "count"),
    [
        (np.abs(PLACE) < 40, 0),
        (np.abs(PLACE) < 60, 0),
        (np.hypot(PLACE.real / 55, PLACE.imag / 45) < 1, 0),
        (np.ones(PLACE.shape), 0),
        (np.maximum(np.abs(PLACE - 70j), np.abs(PLACE + 70j)) < 100, 2),
        (polygon(3), 3),
        (polygon(4), 4),
        *((star(tips), tips) for tips in (3, 4, 5)),
    ],
)
def test_corners_are_counted_and_round_shapes_have_none(inside, count, agents):
    assert polygons.corners(picture(inside, agents)) == count


@pytest.mark.parametrize("turn", [0, 0.3, np.pi / 2])
def test_a_tip_that_a_wall_cuts_off_counts_once(turn):
    along = PLACE * np.exp(-1j * turn)
    lens = np.maximum(np.abs(along - 400j), np.abs(along + 400j)) < np.hypot(400, 150)
    assert lens.sum() > lens[1:-1, 1:-1].sum()
    assert polygons.corners(picture(lens)) == 2


def test_counting_a_large_groups_corners_takes_little_memory():
    field = picture(np.abs(PLACE) < 90)
    polygons.corners(field)  # so that its imports are not counted
    tracemalloc.start()
    polygons.corners(field)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def test_only_concave_shapes_fall_short_of_their_hull():
    ring = (np.abs(PLACE) > 40) & (np.abs(PLACE) < 55)
    assert [solidity(picture(inside)) for inside in (ring, polygon(3), polygon(4))] == [1, 1, 1]
    assert solidity(picture(star(4))) < 0.6
    assert np.isnan(solidity(picture(np.ones(PLACE.shape))))


def test_known_rates_are_recovered_with_an_honest_error():
    time = np.arange(0, 1001, 100.0)
    exact = xr.DataArray(0.02 * np.exp(0.7e-3 * time), {"time": time})
    assert polygons.growth_rates(exact) == pytest.approx(0.7)
    noise = np.random.default_rng(0).normal(0, 0.003, (300, 8, len(time)))
    rates, errors = polygons.swarm_rates(
        exact + xr.DataArray(noise, dims=("trial", "seed", "time"))
    )
    assert float(errors.mean()) == pytest.approx(float(rates.std()), rel=0.15)
    assert polygons.growth_rates(exact - 0.03).isnull()


def test_twice_the_chapters_dent_grows_at_nearly_the_same_rate():
    model = jl.Model(np.pi / 4, side=200)
    ring = jl.solve_radial(model)

    def rates(by):
        pair = (starts.dented_state(ring, sign * by, 128, 60) for sign in (1, -1))
        runs = (jl.solve_pde(model, 128, 60, 1000, start, scheme="muscl") for start in pair)
        return polygons.growth_rates(keep.response(*runs)["dent"]).sel(mode=[2, 3, 4])

    np.testing.assert_allclose(rates(0.003), rates(0.006), atol=0.05)


def test_at_fifteen_degrees_the_fastest_mode_is_among_those_tried():
    rates = Results()["high_modes"]["growth_rate"]
    assert rates.idxmax("mode").isin([6, 7, 8]).all()
    assert (rates.isel(mode=-1) < rates.max("mode") / 2).all()


def test_a_lens_is_lost_at_its_first_dip_whatever_the_last_frame_shows():
    lines = [[0.9, 0.4, 0.8], [0.9, 0.8, 0.8], [np.nan] * 3]
    oval = xr.DataArray(lines, {"time": [0, 10, 20]}, ("run", "time"))
    np.testing.assert_array_equal(polygons.lens_lifetimes(oval, 0.5), [10, np.inf, np.nan])


def test_a_lens_and_a_ring_both_last_at_53_degrees_and_only_the_ring_at_57():
    runs = Results()["lenses"].sel(case=["PDE, 80² × 32", "PDE, 128² × 48"])
    oval = runs["amplitude"].sel(mode=2, seed=0)
    assert oval.sel(start="lens", cone=53).min() > 0.75
    assert oval.sel(start="lens", cone=57).isel(time=-1).max() < 0.1
    assert oval.sel(start="ring").isel(time=-1).max() < 0.04
    assert polygons.corners_of_each(runs["density"]).data.tolist() == [[2, 0], [2, 0]]


def test_a_larger_swarm_keeps_its_lens_for_longer():
    oval = Results()["lenses"]["amplitude"].sel(mode=2, cone=[53, 55])
    lives = polygons.lens_lifetimes(oval.sel(start="lens"), 0.5)
    small, large = lives.sel(case=["2,000 agents", "16,000 agents"])
    assert (small.max("seed") < large.min("seed")).all() and np.isfinite(large.sel(cone=55)).all()
    assert oval.sel(case="16,000 agents", start="ring").max() < 0.2


def test_thirty_headings_stand_a_shape_upright_and_thirty_two_do_not():
    tilt = Results()["tilts"]["tilt"]
    assert tilt.sel(ntheta=30).max() < 20
    np.testing.assert_allclose(tilt.sel(ntheta=[32, 60]).mean("seed"), 45, atol=15)


def test_figure_7c_is_concave_and_7e_has_no_groups_in_its_corners():
    narrow, low = Results()["details"]["density"].sel(case=["C", "E"])
    assert solidity(narrow) < 0.7
    assert polygons.share_in_squares(low) < 2 * polygons.share_in_squares(low, at_corners=False)
    for inside, shares in ((np.ones(PLACE.shape), [0.04, 0.04]), (np.abs(PLACE) > 165, [1, 0])):
        found = [polygons.share_in_squares(picture(inside), at) for at in (True, False)]
        np.testing.assert_allclose(found, shares)
