"""Workers run the code that was meant, and their errors arrive as themselves."""

import importlib
import os
import signal
import sys
import time
import warnings

import distributed
import numpy as np
import pytest

import janus_lib as jl
from janus_lib.ensembles._workers import run_jobs

SMALL = {"nx": 6, "ntheta": 4, "t_end": 1, "method": "RK45"}
HELPER = """
import xarray as xr

CUT = 1


def reduce(run):
    return xr.Dataset({"cut": CUT})
"""


@pytest.fixture
def helper(tmp_path, monkeypatch):
    def write(code):
        (tmp_path / "my_helper.py").write_text(code)
        return importlib.import_module("my_helper")

    monkeypatch.syspath_prepend(tmp_path)
    yield write
    del sys.modules["my_helper"]


@pytest.mark.parametrize("edit", ["value", "file"])
def test_a_worker_never_answers_for_other_code(tmp_path, helper, edit):
    module = helper(HELPER)
    if edit == "value":
        module.CUT = 5
    else:
        helper(HELPER.replace("CUT}", "CUT + 100}"))  # it is not imported again
    case = {"reduce": module.reduce, "store": tmp_path / "cells", **SMALL}
    with pytest.warns(UserWarning, match="the workers imported other code or values"):
        swept = jl.sweep("pde", {"seed": [0, 1]}, workers=2, **case)
    assert swept["cut"].data.tolist() == [module.CUT] * 2
    assert jl.sweep("pde", {"seed": [0, 1]}, workers=1, **case).equals(swept)


@pytest.mark.filterwarnings("error::UserWarning")
def test_unchanged_code_runs_on_the_workers_even_if_it_fills_a_cache(helper):
    body = 'SEEN.append(1)\n    return xr.Dataset({"process": os.getpid()})'
    module = helper(f"import os\nimport xarray as xr\nSEEN = []\ndef reduce(run):\n    {body}")

    class Keen(jl.Model):
        def threshold(self, n=1):
            return 2 * super().threshold(n)

    swept = jl.sweep("pde", {"seed": range(4)}, Keen(), reduce=module.reduce, workers=2, **SMALL)
    assert os.getpid() not in swept["process"] and not module.SEEN


def test_an_import_error_on_a_worker_arrives_as_itself(helper):
    module = helper(f"import os\nif os.getpid() != {os.getpid()}:\n  import no_such_lens\n{HELPER}")
    with pytest.raises(RuntimeError, match=r"ModuleNotFoundError: .*no_such_lens") as caught:
        jl.sweep("pde", {"seed": [0, 1]}, reduce=module.reduce, workers=2, **SMALL)
    assert "my_helper.py" in caught.value.__cause__.__notes__[0]


def test_each_way_of_failing_is_named():
    class Unreadable:
        def __reduce__(self):
            return int, ("not a number",)

    unsendable = (each for each in ())
    jobs = {
        "SystemExit: 3": lambda: sys.exit(3),
        "cannot pickle 'generator'": lambda: unsendable,
        "TypeError: cannot pickle": lambda: (each for each in ()),
        "not a number": Unreadable,
        "died of EXIT(7)": lambda: os._exit(7),
    }
    outcomes = dict(run_jobs(dict(enumerate(jobs.values())), workers=2))
    for index, cause in enumerate(jobs):
        assert cause in str(outcomes[index]) and "memory" not in str(outcomes[index])


def test_on_dask_only_the_job_that_kills_its_worker_fails():
    def kill():
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGKILL)

    def wait():
        time.sleep(0.5)  # beside the other on their one worker, so both are blamed
        return "sound"

    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 2}
    with (
        distributed.LocalCluster(
            n_workers=1, scheduler_kwargs={"allowed_failures": 0}, **settings
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        outcomes = dict(run_jobs({0: kill, 1: wait}, 1, client))
        assert isinstance(outcomes[0], distributed.KilledWorker) and outcomes[1] == "sound"
        assert jl.sweep("pde", {"seed": [0]}, client=client, **SMALL)["error"] == ""


def test_what_cannot_be_followed_does_not_hide_a_change_beside_it(helper):
    logs = "import logging, matplotlib.colors as colours\nlog = logging.getLogger()\n"
    module = helper(
        logs + HELPER.replace("    return", "    log.debug(colours.to_rgb('r'))\n    return")
    )
    case = {"reduce": module.reduce, "workers": 2, **SMALL}
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert (jl.sweep("pde", {"seed": [0, 1]}, **case)["cut"] == 1).all()
    module.CUT = 5
    with pytest.warns(UserWarning, match="the workers imported other code"):
        assert (jl.sweep("pde", {"seed": [0, 1]}, **case)["cut"] == 5).all()


def test_code_deep_in_an_axis_is_checked_and_a_shared_generator_is_named(helper):
    module, rng = helper(HELPER), np.random.default_rng(0)
    module.CUT = 5
    axes = {"case": {"a": {"rule": module.reduce}}, "seed": [0, 1]}
    with pytest.warns(UserWarning) as caught:
        made = jl.ensemble(lambda case, seed: case["rule"](rng.random()), axes, workers=2)
    said = " ".join(str(each.message) for each in caught)
    assert (made["cut"] == 5).all() and "other code" in said and "random generator" in said
