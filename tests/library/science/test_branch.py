"""Branches of round states, against the plain solver, the eigenvalues and exact scalings."""

import json
import warnings

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import plots
from janus_lib._continuation import _turns
from janus_lib.cli import main
from janus_lib.running._linearised import Linearised

SMALL = {"nr": 50, "npsi": 12}


@pytest.fixture(scope="module")
def branch():
    return jl.follow_branch(jl.Model(threshold_ratio=2.5), "threshold_ratio", 5)


def fold_of(branch):
    step = branch.isel(step=np.flatnonzero(branch["fold"]).item())
    return {name: each.item() for name, each in step.variables.items() if not each.ndim}


def test_it_turns_at_one_fold_and_comes_back_unstable(branch):
    ratio, fold = branch["threshold_ratio"], fold_of(branch)
    assert ratio[0] == ratio[-1] == 2.5 and "comes back" in branch.attrs["end"]
    assert fold["threshold_ratio"] == ratio.max() == pytest.approx(3.82, rel=0.02)  # a trial's
    assert (branch["stable"] == (branch["step"] < fold["step"])).all() and branch["resolved"].all()
    assert (branch["radius"].diff("step") < 0).all() and (branch["haze"].diff("step") > 0).all()


def test_a_stable_step_is_the_state_that_is_found_afresh(branch):
    step = branch.isel(step=2)
    afresh = jl.annulus(jl.solve_radial(jl.model_of(step), 100, 16))
    for name in ("radius", "width", "contrast", "active_fraction"):
        assert step[name] == pytest.approx(getattr(afresh, name), rel=0.02)


@pytest.mark.parametrize(("step", "growing"), [(1, 0), (-2, 1)])
def test_the_returning_side_has_just_one_growing_round_mode(branch, step, growing):
    state = jl.solve_radial(jl.model_of(branch.isel(step=step)), 40, 12, branch.isel(step=step))
    assert jl.measure(state)["active_fraction"] == pytest.approx(
        branch["active_fraction"].item(step), rel=0.15
    )
    local, sight, sums = Linearised(state).parts(0)
    assert (np.linalg.eigvals((local + sight @ sums).toarray()).real > 1e-8).sum() == growing


def test_from_the_unstable_side_it_finds_the_same_fold(branch):
    last = branch.isel(step=-1)
    back = jl.follow_branch(jl.model_of(last), "threshold_ratio", 5, initial=last)
    fold = fold_of(back)
    assert fold["threshold_ratio"] == pytest.approx(fold_of(branch)["threshold_ratio"], rel=2e-3)
    assert (back["stable"] == (back["step"] > fold["step"])).all()


@pytest.mark.parametrize("ratio", [2.6, 3.65, 3.7, 3.75])
def test_the_round_solver_stays_on_the_unstable_side(branch, ratio):
    start = branch.isel(step=fold_of(branch)["step"] + 1)
    with warnings.catch_warnings(action="error"):
        warnings.filterwarnings("ignore", ".*smoothed")
        state = jl.solve_radial(jl.Model(threshold_ratio=ratio), 100, 16, start)
    assert jl.measure(state)["active_fraction"] < fold_of(branch)["active_fraction"]


@pytest.mark.parametrize("ratio", [3.75, 3.79])
def test_a_start_close_to_the_fold_still_finds_it(branch, ratio):
    with warnings.catch_warnings(action="ignore"):
        line = jl.follow_branch(jl.Model(threshold_ratio=ratio), "threshold_ratio", 5)
    fold = fold_of(branch)["threshold_ratio"]
    assert fold_of(line)["threshold_ratio"] == pytest.approx(fold, rel=1e-3)
    assert line["stable"][0] and not line["stable"][-1] and line["haze"][-1] > line["haze"][0]


def test_a_fold_is_no_start_and_a_step_remembers_its_grid(branch):
    fold = branch.isel(step=fold_of(branch)["step"])
    with pytest.raises(ValueError, match="two ways out"):
        jl.follow_branch(jl.model_of(fold), "threshold_ratio", 3, initial=fold)
    with pytest.warns(UserWarning, match="npsi goes from 16 to 32"):
        jl.solve_radial(jl.Model(threshold_ratio=2.5), 50, initial=branch.isel(step=0))


def test_r0_has_the_thresholds_fold_since_only_their_ratio_counts(branch):
    fold = fold_of(jl.follow_branch(jl.Model(threshold_ratio=2.5), "r0", 40))
    assert 2.5 * 125 / fold["r0"] == pytest.approx(fold_of(branch)["threshold_ratio"], rel=3e-3)


@pytest.mark.parametrize(
    ("name", "to"),
    [
        ("alpha", 1.2),
        ("speed", 0.3),
        ("diffusion", 0.05),
        ("rotational_diffusion", 0.02),
        ("side", 300),
        ("vision_range", 70),
    ],
)
def test_any_number_leads_to_the_state_found_afresh_with_no_fold(name, to):
    line = jl.follow_branch(None, name, to, **SMALL)
    assert line[name][0] == getattr(jl.Model(), name) and line[name][-1] == to
    assert line["stable"].all() and not line["fold"].any()
    afresh = jl.annulus(jl.solve_radial(jl.Model(**{name: to}), **SMALL))
    assert line["radius"][-1] == pytest.approx(afresh.radius, rel=0.02)


def test_it_can_end_at_zero():
    line = jl.follow_branch(jl.Model(speed=0.01), "speed", 0, **SMALL)
    assert line["speed"][-1] == 0 and line["radius"][-1].isnull()
    np.testing.assert_allclose(line["state"][-1], 1 / (2 * np.pi * 250**2), rtol=1e-3)


def test_a_goal_just_short_of_the_fold_is_reached_on_the_stable_side(branch):
    to = 0.998 * fold_of(branch)["threshold_ratio"]
    line = jl.follow_branch(jl.Model(threshold_ratio=3.3), "threshold_ratio", to)
    assert line["threshold_ratio"][-1] == to and line["stable"].all()
    assert line["radius"][-1] > fold_of(branch)["radius"]


@pytest.mark.lengthy
def test_a_soft_response_folds_twice_and_is_stable_again():
    soft = jl.Model(threshold_ratio=2, weight="exp=60", response="hill=8")
    line = jl.follow_branch(soft, "threshold_ratio", 8, **SMALL)
    assert line["fold"].sum() == 2 and jl.model_of(line.isel(step=0)) == soft
    assert (line["stable"] == ((line["fold"].cumsum() != 1) & ~line["fold"])).all()


@pytest.mark.lengthy
def test_a_branch_that_is_lost_or_in_doubt_says_so():
    with pytest.warns(UserWarning) as said:
        line = jl.follow_branch(jl.Model(vision_range=50), "vision_range", 20)
    assert any("not whole" in str(each.message) for each in said)
    assert "stability is unknown" in line.attrs["warnings"]
    assert line["stable"].where(line["vision_range"] > 47, True).all()
    assert not (line["stable"] & ~line["resolved"]).any()


def test_the_grids_roughness_is_no_fold():
    def turns(*gone):
        return _turns(np.outer(gone, np.ones(102)))

    assert turns(0, 0.1, 0.098, 0.2, 0.1, 0.15) == [3, 4] and turns(0, 0.001, -0.001) == [1]


def test_it_is_saved_and_drawn(branch, tmp_path):
    jl.save(branch, tmp_path / "branch.nc")
    xr.testing.assert_identical(jl.load(tmp_path / "branch.nc"), branch)
    axes = plots.plot(branch, measure="haze").axes[0]
    drawn = {line.get_linestyle(): np.isfinite(line.get_ydata()) for line in axes.lines}
    assert (drawn["-"] == branch["stable"] | branch["fold"]).all() and not drawn[":"].any()
    assert (drawn["--"] == ~branch["stable"]).all() and "a fold at" in axes.get_title()
    assert plots.plot(branch.where(branch["stable"], drop=True)).axes
    with pytest.raises(ValueError, match="no 'wall_mass'"):
        plots.plot(branch, measure="wall_mass")
    with pytest.raises(ValueError, match="whole branch"):
        jl.solve_radial(initial=branch)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    flags = ["--nr", "50", "--npsi", "12", "-o", "b.nc", "--plot", "b.png"]
    assert main(["branch", "alpha", "--to", "100deg", *flags]) == 0
    assert "no fold; it reaches alpha = 1.745" in capsys.readouterr().out
    assert main(["analyze", "b.nc", "--json"]) == 0
    assert all(row["stable"] for row in json.loads(capsys.readouterr().out))
    assert main(["branch", "threshold-ratio", "--to", "much"]) == 1
    assert "much" in capsys.readouterr().err and (tmp_path / "b.png").exists()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ((None, "diameter", 3), "parameter must be one of"),
        ((None, "speed", 0.2), "must differ"),
        ((None, "alpha", 4), "half-angle"),
        ((None, "diffusion", 0), "diffusion above 0"),
        ((None, "speed", "fast"), "speed"),
        ((jl.Model(misalignment=0.1), "speed", 1), "misalignment"),
        ((jl.Model(threshold_ratio=9), "speed", 1), "nothing swims"),
    ],
)
def test_what_it_cannot_take_is_named(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        jl.follow_branch(*given, **SMALL)
