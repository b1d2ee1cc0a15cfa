"""A result knows how it was made, or says that it does not."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib import plots
from janus_lib.cli import main

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
MINE = jl.Model(1.0, 0.9, speed=0.3, weight=lambda d: np.exp(-d / 90), response="hill=8")
TINY = {"nx": 12, "ntheta": 4, "t_end": 10, "times": 2, "scheme": "muscl"}


def tiny(model=MINE, **settings):
    return jl.solve_pde(model, **TINY | settings)


def saved(result, folder):
    jl.save(result, folder / "result.nc", overwrite=True)
    return jl.load(folder / "result.nc")


@pytest.mark.parametrize("made", [jl.measure, jl.summarise, jl.annulus])
def test_measuring_keeps_the_record(made):
    result = made(tiny())
    assert jl.model_of(result) == MINE
    assert jl.record_of(result).items() >= {"kind": "pde", "scheme": "muscl", "nx": 12}.items()


@pytest.mark.parametrize("reduce", [jl.summarise, lambda run: 1.0])
def test_each_case_of_a_sweep_has_its_own_model_and_settings(reduce, tmp_path):
    grid = {"alpha": {"narrow": 0.5, "wide": 2.0}, "weight": ["paper", "flat"], "seed": [0, 1]}
    swept = saved(jl.sweep("pde", grid, MINE, reduce=reduce, workers=1, **TINY), tmp_path)
    line = swept.sel(alpha="wide", weight="paper")
    wanted = MINE.replace(alpha=2.0, weight=None)
    for same in (line, line.isel(seed=1), line.mean("seed", keep_attrs=True)):
        assert jl.model_of(same) == wanted
    assert jl.record_of(line)["seed"] == line["stream"].data.tolist()
    assert jl.record_of(swept)["alpha"] == [0.5, 2.0]


@pytest.mark.parametrize("made", [jl.measure, jl.annulus, lambda run: run])
def test_an_ensemble_records_the_values_that_were_run_and_not_its_labels(made):
    def case(alpha, rule):
        return made(tiny((MINE if rule == "mine" else jl.Model()).replace(alpha=np.radians(alpha))))

    found = jl.ensemble(case, {"alpha": [1, 2], "rule": ["mine", "paper"]}, workers=1)
    assert jl.model_of(found.sel(alpha=2, rule="mine")) == MINE.replace(alpha=np.radians(2))
    assert jl.model_of(found.sel(alpha=1, rule="paper")) == jl.Model(np.radians(1))


def test_the_record_and_the_warnings_survive_a_worker_and_a_store(tmp_path):
    def case(speed):
        if speed > 0.25:
            warnings.warn("too fast", stacklevel=1)
        return jl.measure(tiny(MINE.replace(speed=speed)))

    for _ in ("computed", "served"):
        with pytest.warns(UserWarning, match="too fast"):
            found = jl.ensemble(case, [{"speed": 0.1}, {"speed": 0.4}], tmp_path, workers=2)
        assert jl.model_of(found.isel(case=1)) == MINE.replace(speed=0.4)
        assert jl.record_of(found.isel(case=1))["warnings"] == "too fast"
        assert "warnings" not in jl.record_of(found.isel(case=0))


def test_what_is_missing_or_ambiguous_is_said():
    swept = jl.sweep("pde", {"alpha": [0.5, 1.0]}, MINE, workers=1, **TINY)
    with pytest.warns(UserWarning, match="differ in alpha"):
        assert jl.model_of(swept) == MINE.replace(alpha=0.5)
    assert jl.model_of(swept, alpha=3) == MINE.replace(alpha=3)
    relabelled = swept.assign_coords(alpha=[29, 57]).sel(alpha=57)
    for lost in (swept.sel(alpha=1, drop=True), swept.mean("alpha", keep_attrs=True), relabelled):
        with pytest.raises(ValueError, match="differ in alpha"):
            jl.model_of(lost)
    numbers = jl.ensemble(lambda alpha: alpha, {"alpha": [0.5, 1.0]}, workers=1)
    for bare in (numbers, numbers.sel(alpha=1), xr.Dataset(), swept["radius"]):
        with pytest.raises(ValueError, match="does not record its model"):
            jl.model_of(bare)
    stacked = xr.concat([jl.measure(tiny(each)) for each in (jl.Model(), MINE)], "run")
    runs = xr.concat([tiny(each) for each in (jl.Model(), MINE)], pd.Index(["a", "b"], name="run"))
    other = jl.ensemble(lambda k: jl.measure(tiny(MINE)), {"k": [1]}, workers=1)
    joined = xr.concat([other.assign(radius=other["radius"] + 1), other], "part").isel(part=0)
    for mixed in (stacked, stacked.isel(run=1), runs.sel(run="b"), joined.sel(k=1)):
        with pytest.warns(UserWarning, match="stacked by xarray"):
            jl.model_of(mixed)


def test_a_model_that_is_stated_in_the_attributes_is_the_one_given():
    swept = jl.sweep("pde", {"speed": [0.1, 0.3]}, workers=1, **TINY)
    assert jl.model_of(swept.mean("speed", keep_attrs=True).assign_attrs(speed=0.25)).speed == 0.25


def test_a_listed_case_s_label_does_not_overrule_its_record():
    def in_degrees(alpha):
        return jl.measure(tiny(jl.Model(np.radians(alpha))))

    listed = jl.ensemble(in_degrees, [{"alpha": 45}, {"alpha": 90}], workers=1)
    assert jl.model_of(listed.isel(case=1)) == jl.Model()


def test_a_fresh_model_that_lacks_the_start_s_rule_is_warned_of():
    first = tiny(jl.Model(threshold_ratio=0.8, weight="exp=60"))
    grid = {name: first.attrs[name] for name in ("nx", "ntheta", "scheme")}
    with pytest.warns(UserWarning, match="weight goes from 'exp=60' to the paper's"):
        jl.solve_pde(jl.Model(alpha=1), t_end=0, initial=first, **grid)
    with warnings.catch_warnings(action="error"):
        changed = jl.model_of(first, threshold_ratio=1)
        jl.solve_pde(changed, t_end=0, initial=first, **grid)


def test_a_run_goes_on_with_its_own_snapshots_and_average():
    first = jl.simulate_agents(n=5, t_end=100, times=[0, 10, 100], average_from=10)
    second = jl.continue_run(first)
    assert second["time"].equals(first["time"]) and second.attrs["average_from"] == 10
    assert jl.continue_run(first, 200).attrs["average_from"] == 20


def test_a_case_that_failed_or_has_no_record_borrows_no_other_case_s():
    def case(speed):
        measures = jl.measure(tiny(MINE.replace(speed=speed)))
        return measures.drop_attrs() if speed == 0.2 else measures

    with pytest.warns(UserWarning, match="1 of 3 runs failed"):
        found = jl.ensemble(case, {"speed": [0.1, 0.2, -1]}, workers=1)
    assert jl.model_of(found.sel(speed=0.1)).speed == 0.1
    for speed in (0.2, -1):
        with pytest.raises(ValueError, match="does not record"):
            jl.model_of(found.sel(speed=speed))


def test_a_sweep_saved_with_no_record_gives_each_case_its_labels():
    swept = jl.sweep(
        "pde", {"alpha": [0.5, 1.0], "response": ["paper", "hill=2"]}, MINE, workers=1, **TINY
    )
    del swept.attrs["janus_record"]
    assert jl.model_of(swept.sel(alpha=0.5, response="hill=2")) == MINE.replace(
        alpha=0.5, response="hill=2"
    )


def test_a_run_keeps_its_warnings_and_the_command_repeats_them(tmp_path, capsys):
    with pytest.warns(UserWarning, match="n has no effect") as heard:
        run = saved(tiny(n=5), tmp_path)
    assert heard[0].filename == __file__
    assert jl.record_of(jl.measure(run))["warnings"] == str(heard[0].message)
    with warnings.catch_warnings(action="always"):
        assert main(["analyze", str(tmp_path / "result.nc"), "--json"]) == 0
    out, err = capsys.readouterr()
    assert "n has no effect" in err and json.loads(out)["record"]["scheme"] == "muscl"


@pytest.mark.parametrize(
    ("solver", "settings"),
    [
        (jl.solve_pde, TINY | {"tolerance": 1e-3, "method": "RK23"}),
        (jl.simulate_agents, {"n": 9, "t_end": 8, "dt": 2, "seed": 3, "bins": 8, "times": 3}),
        (jl.solve_radial, {"nr": 24, "npsi": 6}),
    ],
)
def test_a_run_is_continued_as_it_was_or_with_a_warning(solver, settings, tmp_path, capsys):
    first = saved(solver(MINE, **settings), tmp_path)
    assert jl.continue_run(first).identical(solver(MINE, initial=first, **settings))
    changed = jl.continue_run(first, speed=0.25)
    assert changed.identical(solver(MINE.replace(speed=0.25), initial=first, **settings))
    line = ["continue", str(tmp_path / "result.nc"), "--speed=0.25", f"-o{tmp_path / 'more.nc'}"]
    assert main(line) == 0 and not capsys.readouterr().err
    assert jl.load(tmp_path / "more.nc").identical(changed)
    left_out = next(name for name in ("scheme", "dt", "npsi") if name in settings)
    rest = {name: value for name, value in settings.items() if name != left_out}
    with pytest.warns(UserWarning, match=f"{left_out} goes from {first.attrs[left_out]} to"):
        assert solver(MINE, initial=first, **rest).attrs[left_out] != settings[left_out]


def test_a_default_that_was_chosen_gets_no_warning_and_a_sweep_warns_too():
    first = tiny(jl.Model())
    assert tiny(jl.Model(), initial=first, scheme="upwind").attrs["scheme"] == "upwind"
    with pytest.warns(UserWarning, match="scheme goes from muscl to upwind"):
        jl.sweep("pde", {"t_end": [1]}, initial=first, nx=12, ntheta=4, workers=1)


def test_continuing_refuses_what_it_cannot_keep_or_use():
    with pytest.raises(TypeError, match="cannot change dt"):
        jl.continue_run(tiny(), dt=1)
    with pytest.raises(TypeError, match="cannot change t_end"):
        jl.continue_run(jl.solve_radial(nr=24, npsi=6), 100)
    with pytest.raises(ValueError, match="tracks do not say"):
        jl.continue_run(jl.read_agents(table(), jl.Model(), length_unit="um"))


def table():
    x, y, heading = np.random.default_rng(0).uniform([80, 80, 0], [170, 170, 6], (75, 3)).T
    frame = pd.DataFrame({"id": range(75), "x": x, "y": y, "heading": heading})
    return pd.concat([frame.assign(time=time) for time in (0, 5, 10)])


@pytest.mark.parametrize("layout", ["ids", "packed"])
@pytest.mark.parametrize("solver", [jl.simulate_agents, jl.solve_pde])
def test_beads_that_a_start_leaves_out_are_counted(layout, solver):
    tracks = jl.read_agents(table().iloc[:-7], jl.Model(), length_unit="um", layout=layout)
    with pytest.warns(UserWarning, match="only 68 of its 75"):
        solver(jl.Model(), t_end=0, initial=tracks)


def test_what_was_inferred_or_assumed_is_said(swarm):
    tracks = jl.read_agents(table(), jl.Model(np.pi / 3, 1.4), length_unit="um")
    said = "active (inferred from the model with α = 60° and threshold_ratio = 1.4)"
    assert said in str(jl.annulus(tracks)) and said in plots.plot(tracks).get_suptitle()
    assert "inferred" not in str(jl.annulus(swarm))
    with pytest.warns(UserWarning, match="model is assumed"):
        unnamed = jl.read_agents(table())
    with pytest.warns(UserWarning, match="model is assumed"):
        jl.model_of(jl.measure(unnamed))


@pytest.mark.parametrize("name", ["run.csv", "run.gsd"])
def test_an_export_says_that_it_lacks_the_run_s_rule(tmp_path, name):
    model = jl.Model(weight="exp=60")
    with pytest.warns(UserWarning, match="omits the rule"):
        jl.export_agents(jl.simulate_agents(model, 5, 10), tmp_path / name)
    with pytest.warns(UserWarning, match="in place of the run's own rule"):
        tracks = jl.read_agents(tmp_path / name)
    with pytest.warns(UserWarning, match="is assumed"):
        jl.model_of(tracks)
    assert jl.model_of(jl.read_agents(tmp_path / name, model)) == model
