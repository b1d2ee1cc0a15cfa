"""A key describes what really computed the value, and older keys last while that is unchanged."""

import ast
import dataclasses
import importlib
import inspect
import sys
import threading

import numpy as np
import pytest
import scipy.ndimage
import scipy.signal
import scipy.special
import scipy.stats
import xarray as xr

import janus_lib as jl
from janus_book.stored.results import Results
from janus_lib._cache import cases as shelf
from janus_lib._cache import revisions
from janus_lib._cache.fingerprint import bytecode, fingerprint
from janus_lib._cache.names import REUSED_NAMES
from janus_lib._moved import last_released_path
from janus_lib.ensembles import _sweep as sweeps
from janus_lib.running import continuing, starts
from tests import ROOT
from tests.released.test_names import modules

SMALL = {"nx": 8, "ntheta": 4, "t_end": 10, "workers": 1}
KEENNESS = 1.3


def served(monkeypatch, call):
    with monkeypatch.context() as patch:
        patch.setattr(sweeps, "_run_cell", lambda *_, **__: pytest.fail("it was not served"))
        return call()


def keener(self, n=1):
    return KEENNESS * self.threshold_ratio * self.reference_perception(n)


class Keen(jl.Model):
    threshold = keener


@dataclasses.dataclass(frozen=True)
class Tuned(jl.Model):
    gain: float = 1.6

    def threshold(self, n=1):
        return self.gain * super().threshold(n)


def test_a_store_tells_subclasses_apart_and_follows_their_code(tmp_path, monkeypatch):
    def radius(model, store=tmp_path):
        swept = jl.sweep("radial", {"alpha": [1.5]}, model, nr=20, npsi=4, workers=1, store=store)
        return swept["radius"].item()

    models = [jl.Model(), Keen(), Tuned(), Tuned(gain=1.1)]
    radii = [radius(model) for model in models]
    assert radii == [radius(model, None) for model in models] and len(set(radii)) == 4
    assert served(monkeypatch, lambda: [radius(model) for model in models]) == radii
    monkeypatch.setitem(globals(), "KEENNESS", 1.6)
    assert radius(Keen()) == pytest.approx(radii[2])
    monkeypatch.setattr(jl.Model, "threshold", keener)
    assert radius(jl.Model()) == pytest.approx(radii[2])


def test_a_subclass_keeps_its_parents_streams_but_not_its_checkpoint(tmp_path):
    streams = [jl.sweep("pde", {"seed": [0]}, m, **SMALL)["stream"] for m in (jl.Model(), Keen())]
    assert streams[0] == streams[1]
    with pytest.raises(ZeroDivisionError), jl.running.resuming.until_saved():
        jl.simulate_agents(n=5, t_end=5, checkpoint=tmp_path / "saved")
        raise ZeroDivisionError
    with pytest.raises(ValueError, match="not a checkpoint of this run"):
        jl.simulate_agents(Keen(), n=5, t_end=5, checkpoint=tmp_path / "saved")


def test_a_subclass_that_cannot_be_followed_is_run_and_not_stored(tmp_path):
    model = type("Locked", (jl.Model,), {"lock": threading.Lock()})()
    with pytest.warns(UserWarning, match="the store is not used.*lock"):
        jl.sweep("pde", {"seed": [0]}, model, store=tmp_path, **SMALL)
    with pytest.warns(UserWarning, match="computed and not stored"):
        assert jl.Store(tmp_path).fetch("run", model, lambda: xr.Dataset({"v": 1}))["v"] == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "pair",
    [
        (scipy.signal.convolve, scipy.ndimage.convolve),
        (scipy.stats.skew, scipy.stats.mstats.skew),
        (np.trace, np.linalg.trace),
        (np.log1p, scipy.special.log1p),
        (xr.Dataset.mean, xr.DataArray.mean),
        (jl.sweep, importlib.import_module("janus_lib.cli.commands").sweep),
    ],
)
def test_two_functions_of_one_name_have_two_keys(pair, tmp_path):
    by_global = [eval("lambda run: f(run)", {"f": f}) for f in pair]
    for one, other in (pair, by_global, [lambda run, f=f: f(run) for f in pair]):
        assert jl.Store(tmp_path).path("a", one) != jl.Store(tmp_path).path("a", other)


def test_a_module_under_an_alias_is_told_apart():
    codes = [eval("lambda x: m.convolve(x)", {"m": m}) for m in (scipy.signal, scipy.ndimage)]
    assert fingerprint(codes[0], bytecode) != fingerprint(codes[1], bytecode)


def test_the_librarys_short_names_are_unique():
    names = [
        node.name
        for path, body in modules(ROOT / "janus_lib")
        if not f"{last_released_path(path)}.".startswith(REUSED_NAMES)
        for node in body
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_")
    ]
    assert len(names) > 100 and [name for name in names if names.count(name) > 1] == []


def test_a_module_that_hides_one_of_pythons_is_followed(tmp_path, monkeypatch):
    (tmp_path / "wave.py").write_text("CUT = 1\ndef reduce(run):\n    return CUT\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "wave", None)  # so that it is forgotten afterwards
    del sys.modules["wave"]
    mine = importlib.import_module("wave")
    before = fingerprint(mine.reduce, bytecode)
    mine.CUT = 2
    assert fingerprint(mine.reduce, bytecode) != before


def faster(monkeypatch):
    defaults = jl.Model.__init__.__defaults__
    monkeypatch.setattr(jl.Model.__init__, "__defaults__", (*defaults[:2], 0.4, *defaults[3:]))
    monkeypatch.setattr(jl.Model.__dataclass_fields__["speed"], "default", 0.4)


@pytest.mark.parametrize(
    "change",
    [
        faster,
        lambda patch: patch.setitem(jl.solve_pde.__kwdefaults__, "scheme", "muscl"),
        lambda patch: patch.setitem(jl.simulate_agents.__kwdefaults__, "average_from", 1),
        lambda patch: patch.setattr(jl.measure, "__defaults__", ("fixed",)),
        lambda patch: patch.setattr(starts, "DEFAULT_AGENTS", 7),
    ],
)
@pytest.mark.lengthy
def test_a_changed_default_retires_what_was_stored(tmp_path, monkeypatch, change):
    jl.sweep("pde", {"seed": [0]}, store=tmp_path, **SMALL)
    assert Results().path("readings").exists()
    change(monkeypatch)
    assert not Results().path("readings").exists()
    jl.sweep("pde", {"seed": [0]}, store=tmp_path, **SMALL)
    assert len(list(tmp_path.iterdir())) == 2


def test_every_default_of_the_model_and_the_solvers_is_watched():
    assert revisions.changed_defaults() == {}
    for name in ("Model", "solve_pde", "simulate_agents", "solve_radial"):
        settings = inspect.signature(getattr(jl, name)).parameters.keys() - sweeps.NOT_SETTINGS
        assert settings == revisions.RELEASED_DEFAULTS[name].keys()


def going_on(run):
    return jl.simulate_agents(t_end=5, times=2, initial=run)[["position"]]


@pytest.mark.filterwarnings("ignore:initial is the end of a run")
def test_cells_with_the_replayed_noise_are_computed_again(tmp_path, monkeypatch, swarm):
    def sweep(store=tmp_path, **case):
        return jl.sweep("agents", {"seed": [0]}, t_end=5, workers=1, store=store, **case)

    continued = [{"initial": swarm}, {"n": 9, "reduce": going_on}]
    fresh = [{"n": 9}, {"initial": np.full((9, 3), 2.0)}]
    with monkeypatch.context() as as_released:
        as_released.setattr(continuing, "continues", lambda _: False)
        as_released.setattr(shelf, "continues", lambda _: False)
        as_released.setattr(shelf, "revisions", lambda _: [])
        before = [sweep(**case) for case in (*continued, *fresh)]
    for case, old in zip(continued, before, strict=False):
        assert sweep(**case).equals(sweep(None, **case)) and not sweep(**case).equals(old)
    for case, old in zip(fresh, before[2:], strict=True):
        assert served(monkeypatch, lambda case=case: sweep(**case)).equals(old)


def test_a_start_is_keyed_by_its_axes_names(tmp_path):
    left = np.tile(np.arange(8) < 2, (4, 8, 1))
    for dims, x in ((("theta", "y", "x"), 31), (("theta", "x", "y"), 125)):
        start = xr.DataArray(left, dims=dims)
        swept = jl.sweep("pde", {"seed": [0]}, initial=start, store=tmp_path, **SMALL)
        assert jl.centre_of_mass(swept["density"][0])[0] == pytest.approx(x, abs=2)


def test_inputs_that_differ_only_in_labels_or_type_have_their_own_keys(tmp_path, swarm):
    line, store = xr.DataArray([1.0, 2.0], {"r": [0, 1]}), jl.Store(tmp_path)
    records = [dataclasses.make_dataclass(name, ["size"])(1) for name in ("Disc", "Square")]
    runs = [swarm, swarm.assign_attrs(alpha=1.0)]
    inputs = [line, line.assign_coords(r=[0, 10]), line.rename(r="s"), *runs, *records]
    assert len({store.path("a", each) for each in inputs}) == len(inputs)
    assert store.path("a", swarm.copy(deep=True)) == store.path("a", swarm)


def test_a_patch_to_the_model_retires_an_ensembles_cells(tmp_path, monkeypatch):
    def threshold(n):
        return xr.Dataset({"v": jl.Model().threshold(n)})

    before = jl.ensemble(threshold, {"n": [1]}, tmp_path, 1)["v"]
    monkeypatch.setattr(jl.Model, "threshold", keener)
    assert jl.ensemble(threshold, {"n": [1]}, tmp_path, 1)["v"] == KEENNESS * before
