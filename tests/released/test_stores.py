"""What a release stored is opened whole, and its keys and seeds are today's."""

import json
import shutil

import numpy as np
import pytest
import xarray as xr

import janus_lib as jl
from tests import DATA
from tests.released.conftest import run
from tests.released.test_names import modules, public

OWN_RULE = jl.Model(weight="exp=90", response=lambda p: np.clip(2 * p - 1.5, 0, 1))
# The calls that wrote tests/data/format-2-*.nc.
FORMAT_2 = {
    "pde": lambda: jl.solve_pde(OWN_RULE, 16, 8, 100, scheme="muscl", times=2),
    "agents": lambda: jl.simulate_agents(OWN_RULE, 20, 10, times=3, bins=4),
    "radial": lambda: jl.solve_radial(OWN_RULE, 30, 8),
    "sweep": lambda: jl.sweep(
        "pde", {"response": ["hill=4", "hill=8"]}, nx=8, ntheta=4, t_end=10, workers=1
    ),
}
FILL_A_STORE = """
import numpy as np, xarray as xr
import janus_lib as jl

def peak(run):
    return xr.Dataset({"peak": np.linalg.norm(jl.density(run)) + jl.Model().speed})

case = {"t_end": 10, "workers": 1, "store": "cells"}
swarm = jl.simulate_agents(n=9, t_end=5, method="numpy")
jl.sweep("pde", {"seed": [0]}, nx=8, method="RK45", initial=swarm, **case)
jl.sweep("agents", {"n": [9]}, method="numpy", reduce=peak, **case)
jl.sweep("agents", {"seed": [0]}, method="numpy", initial=np.ones((9, 3)), **case)
jl.sweep("agents", {"seed": [0]}, method="numpy", initial=swarm, **case)
"""
WITH_ENSEMBLES = """
def going_on(start, model, t_end):
    return peak(jl.simulate_agents(model, t_end=t_end, method="numpy", initial=start))

models = {"paper": jl.Model(), "soft": jl.Model(response="hill=8")}
jl.ensemble(going_on, {"start": {"swarm": swarm}, "model": models}, **case)
jl.Store("cells").fetch("own", [swarm, peak, jl.read_agents, 1.5], lambda: peak(swarm))
"""
LIST_THE_KEYS = """
import importlib, json, janus_lib as jl
keys = {}
for path, names in json.load(open("names.json")).items():
    module = importlib.import_module(path)
    for name in names:
        value = getattr(module, name)
        keys[f"{path}.{name}"] = jl.Store(".").path("a", lambda value=value: 0).name
print(json.dumps(keys))
"""


@pytest.mark.parametrize("kind", FORMAT_2)
def test_format_version_2_still_opens_whole(kind):
    path = DATA / f"format-2-{kind}.nc"
    stored, fresh = jl.load(path), FORMAT_2[kind]()
    assert xr.load_dataset(path).attrs["janus_format_version"] == 2
    xr.testing.assert_allclose(stored, fresh[list(stored.variables)], rtol=1e-3, atol=1e-7)
    assert kind == "sweep" or jl.model_of(stored) == OWN_RULE


def test_a_checkpoint_with_a_rule_resumes(tmp_path):
    saved, times = shutil.copy(DATA / "format-2-agents.checkpoint", tmp_path), []
    case = {"model": jl.Model(response="hill=8"), "n": 20, "t_end": 100, "times": 11, "bins": 4}
    resumed = jl.simulate_agents(**case, checkpoint=saved, on_frame=lambda t, _: times.append(t))
    assert times[0] == 50
    xr.testing.assert_allclose(resumed, jl.simulate_agents(**case), atol=1e-3)


@pytest.mark.parametrize(
    ("commit", "script", "then", "now"),
    [("f6521fd", FILL_A_STORE, 4, 5), ("3c597d4", FILL_A_STORE + WITH_ENSEMBLES, 7, 7)],
    ids=["but for its continued agents", "whole"],
)
def test_a_store_is_served(unpack, tmp_path, commit, script, then, now):
    def filled(run):
        run(script, tmp_path)
        return {path: path.stat().st_mtime_ns for path in (tmp_path / "cells").iterdir()}

    before, after = filled(unpack(commit).run), filled(run)
    assert (len(before), len(after)) == (then, now) and before.items() <= after.items()
    assert all(jl.load(path).data_vars for path in before)


def test_code_that_calls_any_released_function_keeps_its_key(unpack, tmp_path):
    release = unpack("3c597d4")
    names = {
        path: [name for name, node in public(body) if hasattr(node, "decorator_list")]
        for path, body in modules(release.library)
        if not path.startswith(("janus_lib.fast", "janus_lib._"))
    }
    (tmp_path / "names.json").write_text(json.dumps(names))
    then, now = (json.loads(each(LIST_THE_KEYS, tmp_path)) for each in (release.run, run))
    assert len(set(then.values())) > 250 and then.items() <= now.items()


@pytest.mark.parametrize(
    ("kind", "grid", "settings", "seeds"),
    [
        ("pde", {"seed": [0, 1]}, {"nx": 8, "ntheta": 4}, [2366923943588226, 142615659541331]),
        ("pde", {"alpha": [np.pi / 24]}, {"nx": 8, "scheme": "muscl"}, [2561578984896897]),
        (
            "agents",
            {"n": [5, 6]},
            {"misalignment": 0.5, "seed": 3},
            [3021545991824054, 3357147423330575],
        ),
        ("agents", {"response": ["hill=8"]}, {"n": 5, "vision_range": 50}, [1624349773361053]),
    ],
)
def test_a_sweep_derives_the_released_seeds(kind, grid, settings, seeds):
    swept = jl.sweep(kind, grid, t_end=1, workers=1, reduce=lambda _: xr.Dataset(), **settings)
    assert swept["stream"].data.tolist() == seeds
