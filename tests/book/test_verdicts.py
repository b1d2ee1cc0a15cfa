"""The verdicts' rules and measures, on cases whose answers are known."""

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_book import keep
from janus_book.claims import verdicts
from janus_book.criteria import CLOSE, Claim, Criterion, over_starts
from janus_book.keep.rim import distance_between, section
from janus_book.stored.results import Results


def judged(values, dims=("seed",)):
    runs = xr.Dataset({"value": (dims, values), "fixed_value": (dims, np.subtract(values, 1))})
    return over_starts("", "value", runs, "≥", 1)


@pytest.mark.parametrize(
    ("values", "outcome", "passing"),
    [
        ([1.5, 1.6, 1.7, 1.6], "yes", 4),
        ([0.5, 0.6, 0.7, 0.6], "no", 0),
        ([0.9, 1.1, 1.2, 1.0], CLOSE, 3),
        ([1.0, 1.0, 1.0, 1.0], "yes", 4),
        ([2.0, 2.0, 2.0, np.nan], "no", 3),
    ],
)
def test_a_mean_within_its_error_of_the_bound_is_too_close(values, outcome, passing):
    criterion = judged(values)
    assert (criterion.outcome, criterion.passing) == (outcome, passing)


def test_the_finest_grid_is_judged_and_the_change_joins_the_error():
    criterion = judged([[1.5, 1.7], [1.1, 1.3]], ("nx", "seed"))
    assert criterion.cells() == ["1.20 ± 0.60", "1.10 to 1.30; 2 of 2 pass", "0.20", "≥ 1.00"]
    assert criterion.outcome == CLOSE


def test_verdicts_follow_their_criteria():
    yes, no, close = judged([2, 2]), judged([0, 0]), judged([0, 2.1])
    aside = Criterion("", 0, "≥", 1, counts=False)
    cases = [(yes,), (yes, aside), (yes, no), (yes, no, close), (yes, close), (no, close), (no,)]
    expected = ["replicated"] * 2 + ["partly"] * 2 + [CLOSE] * 2 + ["not replicated"]
    assert [Claim("", "", criteria).verdict for criteria in cases] == expected


def test_a_spoiled_run_changes_its_verdict():
    results, claim = Results(), "The annulus appears in both models."
    before = {c.text: c for c in verdicts(results)}
    assert {len(c.starts) for each in before.values() for c in each.criteria} == {0, 8}
    for name in ("pde_starts", "swarm_starts"):
        results[name]["contrast"] = xr.ones_like(results[name]["contrast"])
    after = {c.text: c for c in verdicts(results)}
    assert (before[claim].verdict, after[claim].verdict) == ("replicated", "not replicated")


def ring_at(x, y, radius=55, stranded=0.0):
    centres = np.arange(250) + 0.5
    distance = np.hypot(centres - x, centres[:, None] - y)
    values = (distance < radius) + 2 * np.exp(-(((distance - radius) / 5) ** 2))
    values /= values.sum()
    values[:5, :5] += stranded / 25
    return xr.DataArray(values, {"y": centres, "x": centres}, ("y", "x"))


def test_stranded_mass_moves_neither_the_groups_centre_nor_its_band():
    field = ring_at(130, 120, stranded=0.05).assign_attrs(side=250)
    assert jl.group_centre(field) == pytest.approx((130, 120), abs=0.05)
    own, fixed = (
        float((cut["high"] - cut["low"]).max() / cut["section"].max())
        for cut in (section(field, frame) for frame in ("group", "fixed"))
    )
    assert own < 0.15 and fixed > 0.5


def test_a_drift_is_no_change_of_shape_but_a_swelling_is():
    early, moved, swollen = ring_at(120, 125), ring_at(127, 121), ring_at(120, 125, radius=60)
    assert distance_between(early, moved, "group") < 1e-3
    assert distance_between(early, moved, "fixed") > 0.2
    assert distance_between(early, swollen, "group") > 0.2


def test_the_fixed_frames_measures_are_kept_beside_the_groups(nominal):
    kept, fixed = keep.measures(nominal), jl.measure(nominal, "fixed")
    xr.testing.assert_equal(keep.in_arena(kept)[list(fixed)], fixed)
    xr.testing.assert_equal(kept[list(jl.measure(nominal))], jl.measure(nominal))
