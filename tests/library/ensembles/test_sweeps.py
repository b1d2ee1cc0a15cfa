import os
import signal
import subprocess
import sys
import time

import distributed
import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from janus_lib.cli import main

GRID = {"threshold_ratio": [0.5, 1.0], "seed": [0, 1, 2]}
SMALL = {"nx": 12, "ntheta": 6, "t_end": 500}


@pytest.fixture(scope="module")
def serial():
    return jl.sweep("pde", GRID, workers=1, **SMALL)


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **settings) as cluster,
        cluster.get_client() as client,
    ):
        yield client


def dies_once(marker):
    def reduce(run):
        if run.attrs["threshold_ratio"] == 1 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return jl.measure(run)

    return reduce


def test_each_cell_has_its_own_stream_and_can_be_repeated_alone(serial):
    assert serial["density"].dims == ("threshold_ratio", "seed", "y", "x")
    assert len(set(serial["stream"].data.ravel())) == 6
    cell = serial.sel(threshold_ratio=0.5, seed=2)
    alone = jl.solve_pde(jl.Model(threshold_ratio=0.5), seed=int(cell["stream"]), **SMALL)
    np.testing.assert_array_equal(cell["density"], jl.density(alone).astype("f4"))


@pytest.mark.lengthy
def test_processes_and_dask_give_the_serial_result(serial, client):
    xr.testing.assert_identical(jl.sweep("pde", GRID, workers=2, **SMALL), serial)
    xr.testing.assert_identical(jl.sweep("pde", GRID, client=client, **SMALL), serial)


@pytest.mark.lengthy
def test_dask_workers_need_no_shared_disk(tmp_path, serial, client, monkeypatch):
    monkeypatch.chdir(tmp_path)  # the workers stay elsewhere, so a relative path would miss
    flags = [
        "--threshold-ratio",
        "0.5,1",
        "--seed",
        "0:2:3",
        "--nx",
        "12",
        "--ntheta",
        "6",
        "--t-end",
        "500",
    ]
    assert (
        main(["sweep", "pde", *flags, "--scheduler", client.scheduler.address, "-o", "out.nc"]) == 0
    )
    xr.testing.assert_identical(jl.load("out.nc"), serial)
    jl.sweep("pde", GRID, client=client, store="cells", **SMALL)
    assert len(list((tmp_path / "cells").iterdir())) == 6


@pytest.mark.parametrize("where", ["processes", "dask"])
@pytest.mark.lengthy
def test_a_killed_worker_loses_nothing(tmp_path, serial, client, where):
    executor = {"client": client} if where == "dask" else {"workers": 2}
    result = jl.sweep("pde", GRID, reduce=dies_once(tmp_path / "died"), **executor, **SMALL)
    assert (tmp_path / "died").exists()
    xr.testing.assert_equal(result["gyration"], serial["gyration"])


@pytest.mark.lengthy
def test_a_cell_that_always_kills_its_worker_is_reported():
    def reduce(run):
        if run.attrs["nx"] == 5:
            os.kill(os.getpid(), signal.SIGKILL)
        return jl.measure(run)

    with pytest.warns(UserWarning, match="1 of 3 runs failed"):
        result = jl.sweep("pde", {"nx": [5, 6, 7]}, reduce=reduce, workers=2, t_end=10)
    assert ["died" in error for error in result["error"].data] == [True, False, False]


def test_one_failing_cell_does_not_sink_the_rest():
    with pytest.warns(UserWarning, match="1 of 3 runs failed.*MemoryError"):
        result = jl.sweep("pde", {"nx": [8, 10**6, 12]}, workers=1, t_end=10)
    assert result["gyration"].notnull().data.tolist() == [True, False, True]
    assert result["regime"][1] == "failed"
    assert "profile" in result and "density" not in result


@pytest.mark.lengthy
def test_a_killed_sweep_resumes_with_nothing_lost_or_redone(tmp_path):
    arguments = [
        "sweep",
        "agents",
        "--n",
        "60",
        "--seed",
        "0:7:8",
        "--workers",
        "1",
        "-o",
        tmp_path / "out.nc",
    ]
    parts = tmp_path / "out.nc.parts"
    with subprocess.Popen([sys.executable, "-m", "janus_lib", *arguments]) as process:
        while len(list(parts.glob("agents-*"))) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    finished = {path: path.stat().st_mtime_ns for path in parts.glob("agents-*")}
    assert 3 <= len(finished) < 8
    resumed = jl.sweep("agents", {"seed": range(8)}, n=60, store=parts, workers=1)
    assert finished == {path: path.stat().st_mtime_ns for path in finished}
    assert len(list(parts.glob("agents-*"))) == 8
    xr.testing.assert_identical(resumed, jl.sweep("agents", {"seed": range(8)}, n=60, workers=1))


def test_a_changed_reducer_is_not_served_old_cells(tmp_path):
    def constant(value):
        return lambda _run: xr.Dataset({"value": value})

    for value in (1, 2):
        result = jl.sweep("pde", {"seed": [0]}, reduce=constant(value), store=tmp_path, **SMALL)
        assert result["value"].item() == value


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ({}, "empty"),
        ({"alfa": [1]}, "no parameter 'alfa'"),
        ({"alpha": 1}, "list of values"),
        ({"alpha": [1, 90]}, "radians"),
        ({"seed": [1, 1]}, "none twice"),
        ({"nx": [0]}, "every run"),
    ],
)
def test_a_bad_grid_is_refused(grid, cause):
    with pytest.raises((ValueError, TypeError, RuntimeError), match=cause):
        jl.sweep("pde", grid, workers=1)


@pytest.mark.parametrize("seed", [7, np.int64(7), None])
def test_a_sweep_records_the_seed_that_repeats_it(seed):
    def sweep(**seed):
        return jl.sweep("agents", {"alpha": [1]}, n=5, t_end=5, reduce=lambda run: run, **seed)

    swept = sweep() if seed is None else sweep(seed=seed)
    assert swept.attrs.get("seed") == seed
    xr.testing.assert_equal(sweep(seed=swept.attrs.get("seed", 0)), swept)


@pytest.mark.filterwarnings("ignore:this state settled", "ignore:no steady state")
@pytest.mark.lengthy
def test_a_radial_sweep_says_which_cells_needed_a_fallback(tmp_path):
    case = {"alpha": np.pi, "nr": 40, "npsi": 8, "workers": 1, "store": tmp_path}
    for _ in ("computed", "served"):
        swept = jl.sweep("radial", {"threshold_ratio": [0.75, 0.3]}, reduce=jl.measure, **case)
        assert swept["threshold_width"].data.tolist() == [0.003, 1e-9]
        assert swept["initial"].data.tolist() == ["uniform", "compact"]
    assert "initial" not in jl.sweep("radial", {"threshold_ratio": [0.3]}, **case)
