"""No result is served to a request that did not make it, and nothing is dropped in silence."""

import functools
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.ensembles import _sweep as sweeps
from tests import DATA

SMALL = {"nx": 8, "ntheta": 4, "t_end": 10, "workers": 1}
GAIN = 1


def kept(value):
    return xr.Dataset({"v": float(np.sum(value))})


def gain():
    return GAIN


def scaled(_run, by):
    return kept(by)


def closing_over(value):
    return lambda _run: kept(value)


def big(value):
    array = np.zeros(5000)  # its repr leaves out the middle
    array[2500] = value
    return array


PAIRS = {
    "defaults": [lambda _run, k=k: kept(k) for k in (1, 2)],
    "one line": [lambda _run: kept(1), lambda _run: kept(2)],
    "closures": [closing_over(big(k)) for k in (1, 2)],
    "partials": [functools.partial(scaled, by=k) for k in (1, 2)],
    "inner functions": [lambda run, f=f: f(run) for f in (closing_over(1), closing_over(2))],
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_store_serves_each_reducer_its_own(tmp_path, name, monkeypatch):
    def values():
        swept = (
            jl.sweep("pde", {"seed": [0]}, reduce=f, store=tmp_path, **SMALL) for f in PAIRS[name]
        )
        return [each["v"].item() for each in swept]

    assert values() == [1, 2]
    monkeypatch.setattr(sweeps, "_run_cell", lambda *_, **__: pytest.fail("it was not served"))
    assert values() == [1, 2]


def test_a_store_follows_globals_through_helpers(tmp_path, monkeypatch):
    for value in (1, 2):
        monkeypatch.setitem(globals(), "GAIN", value)
        swept = jl.sweep(
            "pde", {"seed": [0]}, reduce=lambda _: kept(gain()), store=tmp_path, **SMALL
        )
        assert swept["v"].item() == value


def test_what_cannot_be_fingerprinted_is_never_stored(tmp_path):
    class Reducer:
        def __call__(self, _run):
            return kept(1)

    with pytest.warns(UserWarning, match="the store is not used.*Reducer"):
        jl.sweep("pde", {"seed": [0]}, reduce=Reducer(), store=tmp_path, **SMALL)
    assert not list(tmp_path.iterdir())
    one, other = PAIRS["one line"]
    assert jl.Store(tmp_path).path("a", one) != jl.Store(tmp_path).path("a", other)


@pytest.mark.parametrize(
    ("kind", "settings"),
    [("pde", {"nx": 16, "ntheta": 8, "t_end": 3000}), ("radial", {"nr": 30, "npsi": 8})],
)
def test_a_format_1_store_is_measured_again_without_solving(tmp_path, monkeypatch, kind, settings):
    grid = {"threshold_ratio": [0.9]}
    fresh = jl.sweep(kind, grid, workers=1, **settings)
    shutil.copytree(DATA / "format-1-store", tmp_path / "cells")
    monkeypatch.setattr(sweeps, "_run_cell", lambda *_, **__: pytest.fail("it was not found"))
    with pytest.warns(UserWarning, match="other janus_lib code"):
        found = jl.sweep(kind, grid, store=tmp_path / "cells", workers=1, **settings)
    unknown = {
        "pde": ["growth", "growth_error", "influx", "influx_error"],
        "radial": ["concentration", "clumping"],
    }[kind]
    assert found[unknown].to_array().isnull().all()
    found, fresh = found.drop_vars(unknown), fresh.drop_vars(unknown)
    xr.testing.assert_allclose(found, fresh, rtol=0.01, atol=1e-3)


def test_a_sweep_keeps_or_names_every_reduced_variable(tmp_path):
    def reduce(run):
        peaks = run["density"].max(["x", "y"])
        result = xr.Dataset(
            {"peak": peaks, "word": "ab"[: int(run.attrs["t_end"] / 10)], "error": 1.0}
        )
        late = {"late": 2.0} if run.attrs["t_end"] > 10 else {}
        return result.assign(late).assign_attrs(smooth=True)

    with pytest.warns(UserWarning, match=r"left out of the sweep: peak \(its coord.*error \(the"):
        swept = jl.sweep("pde", {"t_end": [10, 20]}, nx=8, reduce=reduce, workers=1, store=tmp_path)
    assert swept["word"].data.tolist() == ["a", "ab"] and swept.attrs["smooth"] is True
    np.testing.assert_array_equal(swept["late"], [np.nan, 2])
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("call", "idle"),
    [
        (lambda: jl.solve_pde(nx=8, t_end=0, n=50), "n"),
        (lambda: jl.solve_pde(nx=8, t_end=0, initial="uniform", seed=3), "seed"),
        (lambda: jl.simulate_agents(n=5, t_end=0, method="numpy", threads=2), "threads"),
        (lambda: jl.sweep("pde", {"seed": [0, 1]}, initial="uniform", **SMALL), "seed"),
        (lambda: jl.sweep("pde", {"n": [10, 20]}, **SMALL), "n"),
    ],
)
def test_an_argument_with_no_effect_is_named(call, idle):
    with pytest.warns(UserWarning, match=f"^{idle} has no effect"):
        call()


@pytest.mark.lengthy
def test_a_change_to_a_called_kernel_is_compiled(tmp_path):
    fast = tmp_path / "fast"
    fast.mkdir()
    shutil.copy(Path(jl.__file__).parent / "fast" / "compiling.py", fast)
    head = "from fast.compiling import kernel\n"
    (fast / "outer.py").write_text(
        f"{head}from fast.inner import f\n@kernel\ndef g():\n  return f()\n"
    )
    command = [
        sys.executable,
        "-B",
        "-c",
        "from fast.outer import g; print(g(), len(g.stats.cache_hits))",
    ]
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value, printed in ((1, "1 0\n"), (1, "1 1\n"), (2, "2 0\n")):
        (fast / "inner.py").write_text(f"{head}@kernel\ndef f():\n  return {value}\n")
        assert subprocess.check_output(command, cwd=tmp_path, env=settings, text=True) == printed
