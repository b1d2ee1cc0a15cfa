"""`jl.ensemble`: any function over labelled axes, with all that a sweep has."""

import os
import threading

import distributed
import nbformat
import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from book.tools import chapters
from janus_book.stored.results import Results
from janus_lib.checks.machine import usable_cores
from janus_lib.ensembles import _ensemble as ensembles
from janus_lib.running import progress

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
OFFSET = 0
LEFT = np.tile(np.arange(8) < 4, (4, 8, 1)).astype(float)
AXES = {"alpha": [0.5, 1.0], "start": {"left": LEFT, "scatter": "random"}}


def two_legs(alpha, start):
    first = jl.solve_pde(jl.Model(alpha), 8, 4, 20, start, method="RK45")
    second = jl.solve_pde(jl.Model(2 * alpha), 8, 4, 20, first, method="RK45", times=3)
    return second[["density"]]


def product(a, b=1):
    return xr.Dataset({"v": np.sum(a) * b + OFFSET})


@pytest.fixture(scope="module")
def serial():
    return jl.ensemble(two_legs, AXES, workers=1)


@pytest.fixture
def computed(monkeypatch):
    """The cells that were computed in this process."""
    cells, call = [], ensembles._call
    monkeypatch.setattr(ensembles, "_call", lambda f, cell: (cells.append(cell), call(f, cell))[1])
    return cells


def test_each_cell_is_the_functions_own_result_under_its_labels(serial, tmp_path):
    assert serial["density"].dims == ("alpha", "start", "time", "y", "x")
    for alpha in AXES["alpha"]:
        for label, start in AXES["start"].items():
            cell = serial["density"].sel(alpha=alpha, start=label, drop=True)
            xr.testing.assert_identical(cell, two_legs(alpha, start)["density"])
    assert serial.attrs["nx"] == 8 and "alpha" not in serial.attrs and (serial["error"] == "").all()
    jl.save(serial, tmp_path / "all.nc")
    xr.testing.assert_identical(jl.load(tmp_path / "all.nc"), serial)


def test_it_gives_what_a_sweep_does():
    def ring(threshold_ratio, seed):
        return jl.summarise(
            jl.solve_pde(jl.Model(threshold_ratio=threshold_ratio), 12, 6, 500, seed=seed)
        )

    grid = {"threshold_ratio": np.array([0.5, 1]), "seed": range(2)}
    swept = jl.sweep("pde", grid, nx=12, ntheta=6, t_end=500, independent=False, workers=1)
    made = jl.ensemble(ring, grid, workers=1)
    xr.testing.assert_equal(made.assign(regime=jl.classify(made)), swept.drop_vars("stream"))


@pytest.mark.lengthy
def test_processes_and_dask_give_the_serial_result_on_one_core_each(serial):
    def where(cell):
        return xr.Dataset({"process": os.getpid(), "cores": usable_cores()})

    xr.testing.assert_identical(jl.ensemble(two_legs, AXES, workers=2), serial)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1}
    with distributed.LocalCluster(**settings) as cluster, cluster.get_client() as client:
        xr.testing.assert_identical(jl.ensemble(two_legs, AXES, client=client), serial)
        seen = jl.ensemble(where, {"cell": [0]}, client=client)
    assert seen["process"] != os.getpid() and seen["cores"] == 1


def test_a_store_runs_only_what_is_missing_and_follows_values_not_labels(
    tmp_path, computed, monkeypatch
):
    def values(**axes):
        computed.clear()
        return jl.ensemble(product, axes, tmp_path, 1)["v"].data.ravel().tolist(), len(computed)

    assert values(a={"x": np.ones(2000)}, b=[1, 2]) == ([2000, 4000], 2)
    assert values(b=np.array([3, 2, 1]), a={"y": np.ones(2000)}) == ([6000, 4000, 2000], 1)
    assert values(a={"x": np.arange(2000) == 999}, b=[1, 2]) == ([1, 2], 2)
    monkeypatch.setitem(globals(), "OFFSET", 10)
    assert values(a={"x": np.ones(2000)}, b=[1]) == ([2010], 1)


def test_an_interrupted_ensemble_resumes(tmp_path, computed):
    def stops_once(a):
        if a == 3 and not (tmp_path / "stopped").exists():
            (tmp_path / "stopped").touch()
            raise KeyboardInterrupt
        return product(a)

    with pytest.raises(KeyboardInterrupt):
        jl.ensemble(stops_once, {"a": range(5)}, tmp_path / "cells", 1)
    assert jl.ensemble(stops_once, {"a": range(5)}, tmp_path / "cells", 1)["v"].sum() == 10
    assert [cell["a"] for cell in computed] == [0, 1, 2, 3, 3, 4]


def test_a_value_that_cannot_be_followed_is_used_and_not_stored(tmp_path):
    def draw(rng):
        return product(rng.random())

    with pytest.warns(UserWarning, match="the store is not used.*Generator"):
        made = jl.ensemble(draw, {"rng": {0: np.random.default_rng(0)}}, tmp_path, 1)
    assert made["v"] == np.random.default_rng(0).random() and not list(tmp_path.iterdir())


def test_no_cell_sees_what_another_did_to_its_arguments():
    def doubles(a, b):
        a *= 2
        return product(a)

    assert (
        jl.ensemble(doubles, {"a": {"one": np.ones(1)}, "b": [0, 1]}, workers=1)["v"] == 2
    ).all()


def test_a_failed_cell_is_nan_with_its_cause_and_is_tried_again(tmp_path, computed):
    def inverse(a):
        return xr.Dataset({"stream": 1 / a}) if a < 5 else None

    for _ in range(2):
        with pytest.warns(UserWarning, match="2 of 3 runs failed.*'a': 'none'.*ZeroDivisionError"):
            made = jl.ensemble(inverse, {"a": {"none": 0, "few": 2, "many": 9}}, tmp_path, 1)
    np.testing.assert_array_equal(made["stream"], [np.nan, 0.5, np.nan])
    assert "an Annulus, not a NoneType" in made["error"].sel(a="many").item()
    assert len(computed) == 5


def test_one_bar_counts_the_cells(monkeypatch, capsys):
    monkeypatch.delenv("JANUS_PROGRESS")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    jl.ensemble(two_legs, AXES, workers=1)
    said = capsys.readouterr().err
    assert "/4 runs" in said and "Simulating" not in said
    jl.ensemble(two_legs, AXES, workers=1, progress=False)
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({}, "at least one axis"),
        ({"error": [1]}, "none named 'error'"),
        ({"a": [1], "c": [1]}, "unexpected keyword argument 'c'"),
        ({"b": [1]}, "missing a required argument: 'a'"),
        ({"a": 1}, "a must be a list"),
        ({"a": "abc"}, "a must be a list"),
        ({"a": []}, "at least one value"),
        ({"a": [1, 1.0]}, "none twice"),
        ({"a": [jl.Model()]}, "a Model cannot label a.*give each value a word"),
        ({"a": [np.ones(3)]}, "cannot label a"),
        ({"a": {"lock": threading.Lock()}}, "every run.*cannot pickle"),
    ],
)
def test_bad_axes_are_refused(axes, cause):
    with pytest.raises((TypeError, ValueError, RuntimeError), match=cause):
        jl.ensemble(product, axes, workers=1)


def test_inside_a_run_cell_it_resumes_and_a_failure_stops_it(tmp_path, computed, monkeypatch):
    monkeypatch.setenv("CPU_LIMIT", "1")
    mended = tmp_path / "mended"

    def fragile(a):
        return product(a / (a < 2 or mended.exists()))

    def cell(_model):
        return jl.ensemble(fragile, {"a": range(3)})

    with pytest.raises(RuntimeError, match="1 runs failed"), pytest.warns(UserWarning):
        Results(folder=tmp_path).run(jl.Model())(cell)
    mended.touch()
    for _ in ("computed", "served"):
        assert Results(folder=tmp_path).run(jl.Model())(cell)["v"].data.tolist() == [0, 1, 2]
    assert [each["a"] for each in computed] == [0, 1, 2, 2]


@pytest.mark.lengthy
def test_a_function_typed_into_a_notebook_goes_to_workers_and_into_a_store(tmp_path):
    typed = [
        "import os\nimport xarray as xr\nimport janus_lib as jl\ngain = 2",
        "def scaled(a):\n    return xr.Dataset({'v': gain * a, 'process': os.getpid()})",
        "def run():\n    return jl.ensemble(scaled, {'a': [1, 2]}, 'cells', workers=2)",
        "first = run()\nassert os.getpid() not in first['process'] and run().identical(first)",
        "gain = 3\nassert run()['v'].data.tolist() == [3, 6]",
    ]
    cells = [nbformat.v4.new_code_cell(code) for code in typed]
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
    kernel["jupytext"] = {}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "mine.ipynb")
    chapters.execute(tmp_path / "mine.ipynb", tmp_path / "mine.ipynb")
    assert len(list((tmp_path / "cells").iterdir())) == 4


def test_what_cannot_be_stored_or_stacked_is_named_and_the_rest_is_kept(tmp_path):
    def odd(a):
        flat = xr.DataArray(np.eye(2), {"x": [0, 1], "y": [0, 1]}).stack(z=("x", "y"))
        line = xr.DataArray(np.ones(a), {"r": a + np.arange(a)})
        return xr.Dataset({"v": a, "flat": flat, f"line{a}": line})

    with pytest.warns(UserWarning) as caught:
        made = jl.ensemble(odd, {"a": [2, 3]}, tmp_path, 1)
    said = " ".join(str(each.message) for each in caught)
    assert "could not be stored" in said and "flat (it is stacked" in said and "line3 (its" in said
    assert made["v"].data.tolist() == made["r"].data.tolist() == [2, 3]


def test_a_cell_that_reuses_a_buffer_keeps_its_own_values():
    buffer = np.zeros(1)

    def fill(a):
        buffer[:] = a
        return xr.Dataset({"v": ("i", buffer)})

    assert jl.ensemble(fill, {"a": [1, 2]}, workers=1)["v"].data.tolist() == [[1], [2]]


def scaled(size, name, gain=1):
    attrs = {"kind": name, "unit": "um", "twice": 2 * size, "word": name, "odd": [size]}
    return xr.Dataset({"value": size * gain}, attrs=attrs | ({"rare": 7} if size == 2 else {}))


PAIRS = {"size": [1, 2], "name": ["a", "b"]}


def test_a_setting_reaches_every_cell_and_its_key(tmp_path):
    for gain in (3, 5):
        result = jl.ensemble(scaled, PAIRS, tmp_path, workers=1, gain=gain)
        assert result["value"].data.tolist() == [[gain, gain], [2 * gain, 2 * gain]]


def test_a_skipped_cell_is_blank_and_is_neither_run_nor_failed(computed):
    result = jl.ensemble(scaled, PAIRS, workers=1, skip=lambda name, size: (size, name) == (1, "b"))
    np.testing.assert_array_equal(result["value"], [[1, np.nan], [2, 2]])
    assert len(computed) == 3 and (result["error"] == "").all()
    with pytest.raises(RuntimeError, match="every run of the sweep failed"):
        jl.ensemble(scaled, PAIRS, workers=1, gain=None, skip=lambda size: size == 1)


def test_an_attribute_that_differs_becomes_a_variable(tmp_path):
    jl.save(jl.ensemble(scaled, PAIRS, workers=1), tmp_path / "all.nc")
    result = jl.load(tmp_path / "all.nc").isel(name=1)
    assert set(result.data_vars) == {"value", "error", "twice", "word", "rare"}
    assert result["twice"].data.tolist() == [2, 4] and (result["word"] == "b").all()
    np.testing.assert_array_equal(result["rare"], [np.nan, 7])
    assert result.attrs["unit"] == "um" and result.attrs["kind"] == "sweep"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"size": 3}, "both as an axis and as a fixed setting"),
        ({"gian": 3}, "settings .*gian"),
        ({"skip": lambda gain: True}, "skip must be a function whose arguments are among"),
        ({"skip": [1]}, "skip must be a function"),
        ({"skip": lambda size: size > 0}, "no cell to run"),
    ],
)
def test_bad_settings_are_refused(given, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        jl.ensemble(scaled, PAIRS, **given)
