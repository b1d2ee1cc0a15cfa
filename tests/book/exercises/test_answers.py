"""Each answer that states an outcome. `test_03_1` checks the first exercise of chapter 3."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import janus_lib as jl
from janus_book import figures, keep, polygons, starts
from janus_book.claims import verdicts
from janus_book.explorers.pages import LIVE_DT
from janus_book.findings import packing_fraction
from janus_book.stored.results import Results
from janus_lib.analysis.profiles import offsets
from janus_lib.fast.vision import Vision
from janus_lib.grid import Grid
from janus_lib.theory import onset_ratio
from tests import ROOT
from tests.book.exercises.reading import Exercise, names

ADVICE = {"08.1", "08.2"}
# These are done with controls, and these tests work the same controls.
ELSEWHERE = {
    "06.1": "test_the_regime_map_is_clickable_and_the_start_switches",
    "09.1": "test_a_preset_keeps_a_group_that_it_cannot_form",
    "09.2": "test_from_disk_a_ring_forms_shrinks_as_it_runs_and_heals",
    "10a.1": "test_the_sliders_move_the_theory_and_it_says_where_it_fails",
    "09.3": "test_the_widget_waits_for_a_viewer_solves_and_shows_errors",
}
SEEDS = range(8)


@pytest.fixture
def exercise(request):
    return Exercise.named(".".join(request.node.name.split("_")[1:3]))


@pytest.fixture(scope="module")
def stored():
    return Results()


def test_every_exercise_is_accounted_for():
    here = {".".join(name.split("_")[1:3]) for name in globals() if re.match(r"test_\w+_\d_", name)}
    assert sorted(names()) == sorted([*here, *ADVICE, *ELSEWHERE])
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    assert all(f"def {name}(" in tests for name in ELSEWHERE.values())


def test_index_1_a_higher_threshold_shrinks_the_ring():
    before = jl.simulate_agents(n=700, t_end=6000, dt=LIVE_DT)
    after = jl.simulate_agents(
        jl.Model(threshold_ratio=1.3), initial=before, t_end=4000, dt=LIVE_DT
    )
    assert jl.annulus(after).radius < jl.annulus(before).radius - 3


def test_index_2_a_snapshot_of_75_shows_no_rim_and_hours_of_them_do(stored):
    runs = (jl.simulate_agents(n=75, dt=LIVE_DT, seed=seed, times=1) for seed in SEEDS)
    assert not any(jl.annulus(jl.simulate_agents(initial=run, t_end=0)) for run in runs)
    assert (jl.classify(stored["small_swarms"].sel(diameter=0)) == "annulus").mean() > 0.5


def test_index_2_wandering_blurs_the_average_of_75():
    runs = [jl.simulate_agents(n=75, t_end=36_000, dt=LIVE_DT, seed=s, times=361) for s in SEEDS]
    still, followed = (
        np.mean([jl.measure(run, frame)["contrast"] for run in runs])
        for frame in ("fixed", "group")
    )
    assert still < followed - 0.1


def test_01_1_all_round_vision_sees_the_same_both_ways(exercise):
    def perceptions(model):
        panels = figures.figure_1(model).figure.axes[1:]
        texts = (" ".join(panel.get_title(at) for at in ("left", "center")) for panel in panels)
        return {re.search(r"P = \S+", text)[0] for text in texts}

    assert len(perceptions(jl.Model(**exercise.setting()))) == 1 < len(perceptions(jl.Model()))


def test_01_2_half_the_radius_doubles_the_perception(exercise):
    whole, half = (
        exercise.rerun("0, model.r0 *", f"0, {share} * model.r0 *", model=jl.Model())["seen"]
        for share in (1, 0.5)
    )
    assert half == pytest.approx(2 * whole)


def test_02_1_a_tighter_tolerance_comes_closer(exercise):
    fast = '**case, method="fast"'
    usual, tight = (
        exercise.rerun(fast, edited, model=jl.Model())["distance"]
        for edited in (fast, f"{fast}, {exercise.code[0]}")
    )
    assert tight < usual


def test_02_2_mass_is_conserved(exercise):
    plain = exercise.rerun("case = {", "case = {", model=jl.Model())["plain"]
    mass = exercise.value(plain=plain).sum(["x", "y"]) * (250 / plain.sizes["x"]) ** 2
    np.testing.assert_allclose(mass, 1, atol=1e-12)


def test_03_1_one_snapshot_is_too_little(exercise):
    rings = [exercise.value(seed=seed) for seed in SEEDS]
    assert sum("too little data" in ring.reason for ring in rings) > len(rings) / 2


def test_03_2_a_higher_threshold_gives_a_smaller_ring_and_strands_more(exercise):
    usual, higher = (Results("quick", jl.Model(**s))["pde"] for s in ({}, exercise.setting(1)))
    assert higher["radius"] < usual["radius"] and higher["corner_mass"] > usual["corner_mass"]


def test_04_1_a_point_group_wakes_a_viewer_within_r0():
    model, n = jl.Model(), 1000
    for distance, wakes in ((0.99 * model.r0, True), (1.01 * model.r0, False)):
        seen = jl.perception([0] + [distance] * n, np.zeros(n + 1), np.zeros(n + 1), model)[0]
        assert (seen > model.threshold(n + 1)) == wakes


def test_04_2_faster_turning_gives_a_smaller_fainter_ring(exercise):
    ring, usual = exercise.value(), jl.annulus(jl.solve_pde())
    assert ring.radius < usual.radius and ring.contrast < usual.contrast


def test_05_1_three_headings_give_a_triangle(exercise):
    assert polygons.corners(jl.density(exercise.value())) == 3


def test_05_2_the_centre_of_mass_blurs_the_ring(exercise):
    run = exercise.value(2)
    assert exercise.value(0, run=run) > exercise.value(1, run=run)


def test_06_2_a_wider_cone_meets_the_walls_at_a_higher_threshold(stored):
    plane = stored["formation"].sel(alpha=[np.pi / 2, 3 * np.pi / 4], method="nearest")
    ratios = plane["threshold_ratio"].where(jl.classify(plane) == "wall-bound")
    assert ratios.max("threshold_ratio").diff("alpha").item() > 0


def test_06_3_the_radius_grows_with_the_speed(exercise):
    assert (exercise.value().diff("speed") > 0).all()


def test_06b_1_a_tile_has_a_ring(exercise, stored):
    ring = exercise.value(1)(exercise.value(results=stored))
    assert ring.regime in ("annulus", "polygon") and ring.radius > ring.width > 0


def test_06b_2_the_pde_is_never_undecided(exercise, stored):
    assert not any(
        (jl.classify(stored[k]) == exercise.value()).any() for k in ("formation", "cohesion")
    )


def test_07_1_the_literal_weight_needs_a_ratio_of_two_pi():
    x, y, heading = np.random.default_rng(0).random((3, 100)) * [[250], [250], [2 * np.pi]]
    place = x + 1j * y - (x + 1j * y)[:, None]
    ahead = (place * np.exp(-1j * heading[:, None])).real > 0
    literal = (ahead / np.where(ahead, np.abs(place), 1)).sum(axis=1)
    ours = jl.perception(x, y, heading, jl.Model()) > jl.Model().threshold(100)
    assert 0 < ours.mean() < 1
    np.testing.assert_array_equal(
        literal > jl.Model(threshold_ratio=2 * np.pi).threshold(100), ours
    )


def test_07_2_a_smaller_r0_is_a_higher_threshold(exercise):
    matched = jl.Model(**exercise.setting(1), threshold_ratio=125 / 106)
    assert matched.threshold(75) == pytest.approx(jl.Model(**exercise.setting(2)).threshold(75))


def test_08b_1_figure_7_carries_the_most_claims(exercise, stored):
    counts = Counter(exercise.value(claim=claim) for claim in verdicts(stored))
    assert counts.most_common(1)[0][0] == "7"


def test_08b_2_cohesion_starts_from_the_ring(exercise, stored):
    assert "nominal ring" in exercise.value(FIGURES=figures.FIGURES, results=stored).caption


def lab_radii(ratio, **changes):
    """The PDE's and the theory's."""
    model = jl.Model(threshold_ratio=ratio, **changes)
    run = jl.solve_pde(model, 64, 16, 3000, jl.solve_radial(), scheme="muscl")
    return np.array([jl.annulus(each).radius for each in (run, jl.ring_theory(model))])


def test_09b_1_the_law_holds_if_the_persistence_length_shrinks_too():
    usual, short = (
        abs(1.3 * lab_radii(1.3, **changes) / (0.6 * lab_radii(0.6)) - 1)
        for changes in ({}, {"rotational_diffusion": 0.02})
    )
    assert usual.min() > 0.15 and short[1] < 0.02 < short[0] < 0.07


def test_09b_2_a_narrower_cone_shrinks_the_ring():
    narrow, usual = (
        jl.annulus(jl.solve_pde(jl.Model(alpha), 64, 16, 3000, "disc", scheme="muscl"))
        for alpha in (np.pi / 3, np.pi / 2)
    )
    assert narrow.radius < usual.radius - 3


def test_09c_1_the_slope_steepens_a_little_as_the_ring_shrinks(exercise):
    rings = exercise.rerun("def radii", "def radii", pd=pd)["rings"]
    changes = np.diff(exercise.value(rings=rings))
    assert ((changes > -0.04) & (changes < 0)).all()
    assert (rings["pde_radius_um"] < rings["theory_radius_um"]).all()


def test_09c_2_the_grid_is_further_off_than_the_theory(exercise):
    pde, theory = abs(lab_radii(1.4) - exercise.value())
    assert theory < pde


def test_10_1_a_faster_clock_changes_nothing():
    usual = jl.Model()
    rates = {k: 2 * getattr(usual, k) for k in ("speed", "diffusion", "rotational_diffusion")}
    assert jl.l1_distance(jl.solve_radial(usual.replace(**rates)), jl.solve_radial(usual)) < 1e-6


def test_10_2_the_round_solver_finds_an_unstable_ring(exercise, stored):
    ring = exercise.value()
    dent = stored["dents"]["dent"].sel(alpha=ring.attrs["alpha"], method="nearest")
    assert jl.annulus(ring) and (polygons.growth_rates(dent).max("mode") > 0).all()


def test_10a_2_the_mean_place_along_the_heading(exercise):
    exec(exercise.code[0], given := {"jl": jl})
    swims = jl.annulus(given["ring"]).active_fraction
    assert exercise.value(1, **given) == pytest.approx(22 * swims, rel=0.003)


def test_11_1_an_even_start_wakes_only_well_below_the_onset(exercise):
    above, just_below, below = (exercise.value(ratio=ratio) for ratio in (1, 0.96, 0.93))
    assert 0.96 < onset_ratio(jl.model_of(above)) < 1
    for still in (above, just_below):
        np.testing.assert_allclose(still["density"], 250.0**-2, rtol=1e-4)
    assert jl.annulus(below)


def test_11_2_the_narrow_cones_onset():
    assert onset_ratio(jl.Model(1e-3)) == pytest.approx(np.pi / np.sqrt(2), rel=5e-3)


@pytest.mark.slow
def test_12_1_a_quarter_cone_ends_as_a_lens_that_is_densest_at_a_tip(exercise):
    for seed in SEEDS:
        field = jl.density(exercise.value(seed=seed))
        assert polygons.corners(field) == 2
        reach = field.copy(data=abs(offsets(field))).where(field > polygons.OUTLINE)
        assert reach.max() > 100 and reach[field.argmax(...)] > 0.85 * reach.max()


def test_12_2_the_papers_scheme_lines_a_rectangle_up_with_its_grid(exercise):
    modes = exercise.value()
    assert abs(modes.sel(mode=[2, 4])).min() > 0.1
    assert abs(modes.sel(mode=[3, 5, 7])).max() < 1e-3 and abs(modes.imag).max() < 1e-3


def test_13b_1_the_discs_centre_perceives_the_reference(exercise):
    above, below = (exercise.value(ratio=ratio).squeeze() for ratio in (1.02, 0.98))
    assert above.max() == 0 and below.sel(x=125, y=125, method="nearest") > 0
    assert (below > 0).mean() < 0.2


def test_13b_2_a_free_group_outgrows_the_papers_arena(exercise):
    assert exercise.value().radius > 125


def test_13_1_under_a_thousand_discs_fit(stored):
    assert 600 < np.pi / np.sqrt(12) / packing_fraction(stored, 1) < 800


def test_13_2_n_matters_only_with_a_diameter():
    with pytest.raises(ValueError, match="give n"):
        jl.solve_pde(jl.Model(diameter=4.28))
    few, many = (jl.solve_pde(jl.Model(diameter=4.28), 16, 8, 1000, n=n) for n in (75, 600))
    assert jl.l1_distance(few, many) > 0.01


def from_the_ring(**changes):
    return jl.solve_pde(jl.Model(**changes), 32, 12, initial=jl.solve_radial(nr=60, npsi=12))


def test_14_1_a_backward_cone_scatters_the_ring(exercise):
    fled, ring = keep.measures(from_the_ring(**exercise.setting())), jl.measure(from_the_ring())
    assert fled["gyration"] > 2 * ring["gyration"] and fled["active_fraction"] < 0.1


def test_14_2_a_full_circle_has_no_axis(exercise):
    turned, straight = (from_the_ring(**exercise.setting(), misalignment=turn) for turn in (1, 0))
    assert jl.l1_distance(turned, straight) == 0


def test_14b_1_an_oval_grows_only_at_the_shorter_range(exercise):
    exec(exercise.code[0], names := {"jl": jl, "starts": starts})
    wider, shorter = (
        abs(exercise.value(1, start=names["start"], reach=reach).sel(mode=2)) for reach in (60, 40)
    )
    assert wider < abs(jl.shape_modes(names["start"]).sel(mode=2)) < 0.1
    assert shorter == pytest.approx(0.3, abs=0.05)


def test_14b_2_an_even_scatter_offers_a_quarter_of_the_threshold(exercise):
    assert exercise.value() == pytest.approx(0.25, abs=0.02)


def test_speed_1_one_more_cell_doubles_the_transforms_side(exercise):
    sizes = [int(re.search(r"nx=(\d+)", code)[1]) for code in exercise.code]
    assert [len(Vision(jl.Model(), Grid(nx, 2, 250), 1).order) for nx in sizes] == [256, 512]


def test_speed_2_evaluations_grow_far_less_than_the_time(exercise):
    short, long = (exercise.value(run=jl.solve_pde(t_end=end, times=1)) for end in (1e4, 1e5))
    assert short < long < 5 * short


def test_15_1_a_far_upper_limit_changes_nothing(exercise):
    ring, usual = exercise.value(), jl.annulus(jl.solve_radial())
    assert (ring.radius, ring.contrast) == pytest.approx((usual.radius, usual.contrast), rel=0.003)


def test_15_2_an_inverse_square_is_refused(exercise):
    with pytest.raises(ValueError, match="P_c infinite"):
        exercise.value()
