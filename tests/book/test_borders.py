"""The borders from theory, and the book's sentences about them."""

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_book import borders, branching, findings, keep, polygons
from janus_book.stored.results import Results

NEEDED = ("branches", "folds", "dent_plane", "formation", "cohesion")


@pytest.fixture(scope="module")
def results():
    return Results()


def test_the_theory_predicts_the_diagrams_and_not_their_mirror_images(results):
    assert (borders.scores(results)["miss"] == "").mean() > 0.85
    wrong = {name: results[name] for name in NEEDED}
    for name in NEEDED[3:]:
        wrong[name] = (
            wrong[name].assign_coords(alpha=wrong[name]["alpha"].data[::-1]).sortby("alpha")
        )
    assert (borders.scores(wrong)["miss"] == "").mean() < 0.5


def test_the_walls_and_the_oval_do_nearly_all_the_predicting(results):
    gains = borders.gains(results)
    assert gains["branch ends"] == pytest.approx((borders.scores(results)["miss"] == "").mean())
    assert gains["none"] + 0.2 < gains["walls"] < gains["oval"] - 0.1
    assert abs(gains["branch ends"] - gains["oval"]) < 0.02


def test_the_folds_hold_on_three_grids_and_fall_as_the_cone_widens(results):
    for degrees in (90, 150):
        fold = branching.fold(results["fold_grids"], degrees)
        assert fold.error < 0.025 * fold.value
    assert (np.diff(borders.ends(results).ratio) < 0).all()


def test_direct_runs_part_ways_at_the_fold_and_at_the_nucleus(results):
    trends = np.sign(results["tipping"]["mass"].sel(time=slice(20_000, None)).diff("time"))
    assert (trends == xr.DataArray([1, -1, 1, -1], dims="case")).all()
    # A stable ring also drifts when its threshold moves, so only the ends show a fold.
    below, above, heavier, lighter = results["tipping"]["mass"].isel(time=-1)
    assert min(below, heavier) > 0.85 and max(above, lighter) < 0.05


def test_swarms_keep_their_ring_below_the_fold_and_lose_it_above(results):
    below, above = results["either_side"]["active_fraction"].isel(hour=-1)
    assert below.min() > 0.2 and above.max() < 0.05


def test_a_group_is_measured_only_once_it_has_formed():
    peaks = xr.DataArray([[0, 0.2, 0], [0, 0.3, 0.5], [0.4, 0.1, 0.4]], dims=("seed", "hour"))
    shares = branching.once_formed(xr.Dataset({"peak": peaks, "active_fraction": peaks / 2}))
    np.testing.assert_allclose(shares, [np.nan, 0.2, 0.15])


def test_the_nucleus_predicts_waits_that_grow_far_too_fast(results):
    nuclei = branching.nuclei(results["folds"].sel(degrees=90), results["waiting"])
    assert nuclei["rarity"].sel(excess=[0.9, 1]).isnull().all()
    faint, enough = results["bumps"]["swims"]
    assert faint.max() < 0.01 and enough.min() > 1.5 * enough["mass"]
    assert results["bumps"]["rarity"].max() < nuclei["rarity"].sel(excess=1.1) / 2
    waits = findings.waits(results).sel(quantile=0.5, excess=1.3)
    assert 225 * nuclei["rarity"].sel(excess=1.3) > 10 * np.log(waits[-1] / waits[0]) > 0


def test_the_misses_lie_where_the_table_says(results):
    scores, walls = borders.scores(results), borders.walls(results)
    off_the_wall = abs(scores["threshold_ratio"] - scores["alpha"].copy(data=walls.ratio))
    assert off_the_wall.where(scores["miss"] == "at the walls").max() < 0.05
    assert scores["alpha"].where(scores["miss"] == "other").min() == pytest.approx(np.pi)


def test_the_scheme_mends_most_misses_of_shape_and_a_finer_grid_does_not(results):
    scores = borders.scores(results)
    kinds, counts = np.unique(scores["miss"].data[scores["miss"].data != ""], return_counts=True)
    assert kinds[counts.argmax()] == "corners that should die"
    of_shape = ["corners that should die", "a ring that should have corners"]
    agreed = {}
    for name in ("longer_runs", "finer_upwind_runs", "second_order_runs", "finer_runs"):
        agrees = agreed[name] = borders.agrees_again(scores, results[name])
        for miss in of_shape:
            among = agrees["miss"] == miss
            assert among.sum() > 0.9 * (scores["miss"] == miss).sum()
            mended = agrees[among].mean()
            assert mended > 0.5 if results[name].attrs["scheme"] == "muscl" else 0 < mended < 0.5
        assert 0.9 < agrees[agrees["miss"] == ""].mean() < 1
    waited, finer = agreed["longer_runs"], agreed["finer_runs"]
    assert (finer["miss"] == "").sum() < waited.sum() < finer.sum() < finer.size
    ovals = finer["miss"] == of_shape[0]
    assert finer[ovals].sum() < agreed["second_order_runs"][ovals].sum()


def test_headings_that_treat_the_axes_alike_mend_about_half_the_misses_of_shape(results):
    scores = borders.scores(results)
    thirty, fourfold = (
        borders.agrees_again(scores, results[name])
        for name in ("finer_upwind_runs", "fourfold_runs")
    )
    ovals = fourfold["miss"] == "corners that should die"
    of_shape = ovals | (fourfold["miss"] == "a ring that should have corners")
    assert 0.4 < fourfold[of_shape].mean() < 0.6
    assert fourfold[ovals].sum() > 0.9 * fourfold[of_shape].sum()
    assert fourfold[ovals].sum() > 1.5 * thirty[ovals].sum()


def test_rings_that_should_have_corners_fall_just_short_of_them(results):
    missed = borders.scores(results)["miss"] == "a ring that should have corners"
    assert not missed.sel(diagram="formation").any()
    assert results["cohesion"]["deformation"].where(missed.sel(diagram="cohesion")).min() > 0.07


def test_the_cells_that_get_other_starts_are_misses(results):
    misses, looks = borders.scores(results)["miss"], results["second_looks"]
    kinds = {"formation": "corners that should die", "cohesion": "a ring that should have corners"}
    for case, (diagram, kind) in enumerate(kinds.items()):
        model = jl.model_of(looks.isel(case=case, seed=0))
        cell = {"alpha": model.alpha, "threshold_ratio": model.threshold_ratio}
        assert misses.sel(diagram=diagram).sel(cell, method="nearest") == kind


def test_a_diagram_of_another_model_gets_no_curves(results):
    edited = {name: results[name] for name in NEEDED}
    edited["formation"] = edited["formation"].assign_attrs(speed=0.3)
    assert not borders.curves(edited)["formation"] and borders.curves(edited)["cohesion"]
    with pytest.raises(ValueError, match="same model as `formation`"):
        borders.scores(edited)


def test_nothing_grows_to_the_right_of_the_ovals_curve(results):
    plane = results["dent_plane"].sel(alpha=slice(1, None))
    rates = plane["growth_rate"].where(plane["group"] > 0)
    assert rates.count() > 60 and rates.max() < 0


def test_direct_runs_follow_the_eigenvalues(results):
    direct = polygons.growth_rates(results["dents"]["dent"]).isel(grid=0).sel(mode=[2, 3])
    theory = 1e3 * results["dent_rates"]["growth_rate"].sel(alpha=direct["alpha"], mode=[2, 3])
    assert abs(direct - theory).max() < 0.15


def test_breathing_starts_where_the_middle_stalls(results):
    branch = results["short_branch"].sel(mode=0)
    assert ((branch["growth_rate"] < 0) == (branch["vision_range"] > 45.5)).all()
    assert abs(branch["view"].sel(vision_range=45) - 1).max() < 0.03
    late = results["first_breaths"]["middle"].sel(time=slice(3000, None))
    swing = late.std("time") / late.mean("time")
    assert (
        swing.sel(vision_range=[48, 46]).max() < 0.01 < 0.2 < swing.sel(vision_range=[44, 40]).min()
    )


def test_the_widest_cone_is_the_first_to_fall_still_or_reach_the_walls():
    def runs(active, wall):
        shares = {"active_fraction": ("alpha", active), "wall_mass": ("alpha", wall)}
        return xr.Dataset(shares, {"alpha": np.radians([90, 120, 150])})

    assert borders.widest_cone(runs([0.6, 0.5, 0], [0, 0, 0])).value == pytest.approx(135)
    assert borders.widest_cone(runs([0.6, 0.5, 0], [0, 0.4, 0.4])).value == pytest.approx(105)
    assert np.isnan(borders.widest_cone(runs([0.6, 0.5, 0.5], [0, 0, 0])).value)


def test_a_video_of_beads_that_do_not_swim_shows_no_ring():
    still = jl.Model(speed=0, r0=45, diameter=4.28, side=500)
    for seed in range(6):
        run = jl.simulate_agents(still, 75, 7200, 1, seed, initial="disc", times=241)
        assert not keep.verdicts(run, 0, [900, 7200])["found"].any()
