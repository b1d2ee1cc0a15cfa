"""Axes, cases and results as people write them, in both `sweep` and `ensemble`."""

import functools
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.ensembles import _workers

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
BRIEF = {"n": 5, "t_end": 1, "method": "numpy", "workers": 1}
CASES = [{"alpha": 1.0, "speed": 0.1}, {"alpha": 2.0, "speed": 0.3}]


def its_model(run):
    return {"cone": run.attrs["alpha"], "pace": run.attrs["speed"]}


def test_a_sweep_runs_an_axis_values_and_shows_its_labels():
    swept = jl.sweep("agents", {"alpha": {0.25: 0.8, 0.5: 1.6}}, reduce=its_model, **BRIEF)
    assert swept["cone"].to_series().to_dict() == {0.25: 0.8, 0.5: 1.6}
    starts = {"left": np.full((5, 3), 1.0), "right": np.full((5, 3), [249, 1, 1])}
    swept = jl.sweep(
        "agents", {"initial": starts}, reduce=lambda run: run["position"].max(), **BRIEF
    )
    assert swept["position"].data == pytest.approx([1, 249], abs=1)


def test_rules_can_label_a_sweep_that_is_then_saved(tmp_path):
    rules = [None, "flat", jl.Model(weight="exp=60").weight]
    swept = jl.sweep(
        "agents", {"weight": rules}, reduce=lambda run: str(run.attrs.get("weight")), **BRIEF
    )
    assert swept["value"].data.tolist() == ["None", "flat", "exp=60"]
    jl.save(swept, tmp_path / "a.nc")
    xr.testing.assert_identical(jl.load(tmp_path / "a.nc"), swept)


def test_both_take_a_list_of_cases_which_share_a_grids_seeds():
    swept = jl.sweep("agents", CASES, reduce=its_model, **BRIEF)
    made = jl.ensemble(lambda alpha, speed: {"cone": alpha, "pace": speed}, CASES, workers=1)
    xr.testing.assert_equal(made, swept.drop_vars("stream"))
    assert made["cone"].data.tolist() == made["alpha"].data.tolist() == [1, 2]
    assert made["pace"].dims == ("case",) and "alpha" not in swept.attrs
    grid = jl.sweep("agents", {"alpha": [2.0], "speed": [0.3]}, reduce=its_model, **BRIEF)
    assert grid["stream"].item() == swept["stream"][1]
    some = jl.ensemble(lambda alpha, speed: speed, CASES, workers=1, skip=lambda alpha: alpha > 1)
    np.testing.assert_array_equal(some["value"], [0.1, np.nan])


@pytest.mark.parametrize(
    ("cases", "cause"),
    [
        ([], "a list of cases"),
        ([1, 2], "a list of cases"),
        (3, "a mapping from names"),
        ([{"alpha": 1}, {"speed": 1}], r"case 1 names \['speed'\]"),
        ([{"case": 1}], "use another name"),
    ],
)
def test_a_bad_list_is_refused(cases, cause):
    for call in (functools.partial(jl.sweep, "agents"), functools.partial(jl.ensemble, dict)):
        with pytest.raises((TypeError, ValueError), match=cause):
            call(cases)


def test_a_case_may_return_an_annulus_and_flags_and_counts_keep_their_types():
    def ring(ratio):
        return jl.annulus(jl.solve_radial(jl.Model(threshold_ratio=ratio), 30, 8))

    made = jl.ensemble(ring, {"ratio": [0.1, 1.0]}, workers=1)
    assert (~made["found"]).data.tolist() == [True, False] and made["radius"][1] == ring(1).radius
    large = jl.ensemble(lambda k: {"n": 2**60 + k, "pair": [k, 0]}, {"k": [0, 1]}, workers=1)
    assert large["n"].data.tolist() == [2**60, 2**60 + 1] and large["pair"].shape == (2, 2)


def test_lambdas_that_share_a_loops_variable_are_named():
    def run(rules):
        return jl.ensemble(lambda f: f(2), {"f": rules}, workers=1)["value"].data.tolist()

    with pytest.warns(UserWarning, match="same function under 1 and 2"):
        assert run({k: lambda p: p**k for k in (1, 2)}) == [4, 4]  # noqa: B023
    assert run({k: lambda p, k=k: p**k for k in (1, 2)}) == [2, 4]


def test_a_generator_that_cases_share_is_named():
    def draw(repeat, rng):
        return rng[0].random()

    with pytest.warns(UserWarning, match="copy of the random generator in rng"):
        jl.ensemble(draw, {"repeat": [0, 1]}, workers=1, rng=[np.random.default_rng(0)])
    each = [{"repeat": seed, "rng": [np.random.default_rng(seed)]} for seed in (0, 1)]
    assert len(set(jl.ensemble(draw, each, workers=1)["value"].data)) == 2


@pytest.fixture
def sent(monkeypatch):
    """The size of each task, which is then run here as a worker would run it."""
    sizes = []

    def through_a_pipe(tasks, _workers):
        for key, task in tasks.items():
            sizes.append(len(packed := pickle.dumps(task)))
            yield key, pickle.loads(packed)()

    monkeypatch.setattr(_workers, "_on_processes", through_a_pipe)
    return sizes


def test_a_task_carries_only_its_own_model(sent):
    for count in (2, 50):
        models = {k: jl.Model(1 + k / count) for k in range(count)}
        assert jl.ensemble(lambda m: m.alpha, {"m": models}, workers=2)["value"][-1] > 1
    assert max(sent) < 1.1 * min(sent)


def test_a_cached_helper_reaches_the_workers(sent):
    @functools.cache
    def factorial(k):
        return k * factorial(k - 1) if k else 1

    made = jl.ensemble(lambda k: factorial(k), {"k": [3, 4]}, workers=2)
    assert made["value"].data.tolist() == [6, 24] and len(sent) == 2


def test_only_dask_can_be_the_client():
    with ThreadPoolExecutor() as pool, pytest.raises(TypeError, match="must be a dask"):
        jl.ensemble(lambda k: k, {"k": [1]}, client=pool)


def test_too_many_or_too_large_results_are_refused_at_once(monkeypatch):
    calls = []
    with pytest.raises(MemoryError, match="1,000,000,000,000 cases"):
        jl.ensemble(dict, dict.fromkeys("abcd", range(1000)))
    monkeypatch.setattr("janus_lib.checks.machine.usable_memory", lambda: 1e7)
    with pytest.raises(MemoryError, match="Keeping 20 results like the first"):
        jl.ensemble(lambda k: calls.append(k) or np.ones(50_000), {"k": range(20)}, workers=1)
    assert calls == [0]


@pytest.mark.parametrize("labels", [[1, "random"], [None, 1]])
def test_labels_of_mixed_kinds_stay_as_they_were(labels, tmp_path):
    jl.save(jl.ensemble(lambda a: str(a), {"a": labels}, workers=1), tmp_path / "mixed.nc")
    found = jl.load(tmp_path / "mixed.nc")
    assert found["value"].sel(a=1) == "1" and found["value"].data.tolist() == list(map(str, labels))


def test_what_a_case_returns_keeps_its_labels_and_its_kind():
    counts = {0: pd.Series({"ring": 3, "disc": 1}), 1: pd.Series({"disc": 3, "ring": 1})}
    assert jl.ensemble(lambda k: k, {"k": counts}, workers=1)["ring"].data.tolist() == [3, 1]
    either = jl.ensemble(lambda k: k or "no ring", {"k": [0, 2.5]}, workers=1)
    assert either["value"].data.tolist() == ["no ring", 2.5]
    with pytest.raises(RuntimeError, match="not a tuple"):
        jl.ensemble(lambda k: (k, "a"), {"k": [1]}, workers=1)
    ring = jl.annulus(jl.solve_radial(nr=40, npsi=8))
    assert jl.Annulus.of(jl.ensemble(lambda k: ring, {"k": [1]}, workers=1).sel(k=1)) == ring


def test_a_sweep_needs_a_weight_only_as_far_as_its_cases_see():
    short = {"weight": [(0, 1), (150, 0.5)], "nr": 30, "npsi": 8, "workers": 1}
    swept = jl.sweep("radial", {"vision_range": [130, 140]}, **short)
    assert (swept["error"] == "").all() and jl.model_of(swept.isel(vision_range=1)).weight(140) > 0


@pytest.mark.lengthy
@pytest.mark.parametrize("workers", [1, 2])
def test_a_failing_case_s_warning_arrives(workers):
    def case(k):
        warnings.warn(f"about to divide by {k}", stacklevel=1)
        return 1 / k

    with pytest.warns(UserWarning) as heard:
        jl.ensemble(case, {"k": [0, 1]}, workers=workers)
    assert [str(each.message) for each in heard].count("about to divide by 0") == 1
