"""The stores of ensembles and sweeps: each serves a case only to the code that made it."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import dataset
from janus_lib._cache.fingerprint import FingerprintError, bytecode, fingerprint
from janus_lib._cache.keys import as_first_released, own_rules, values_only
from janus_lib._cache.revisions import revisions
from janus_lib._cache.store import Store
from janus_lib.analysis.measures import MEASURES_VERSION, as_round
from janus_lib.analysis.summary import summarise
from janus_lib.checks._warning import warn
from janus_lib.files.atomic import PathLike, check_writable
from janus_lib.model import Model
from janus_lib.running.continuing import continues

Cell = dict[str, Any]
NOT_USED = "the store is not used, and every run is computed"
EVERY_START = "every start was tried"


class _Cases:
    """With no folder, or with code that cannot be fingerprinted, it holds nothing."""

    store: Store | None = None
    _is_writable = False

    @contextlib.contextmanager
    def _opening(self, folder: PathLike, described: str) -> Iterator[None]:
        try:
            yield
        except FingerprintError as error:
            warn(f"{NOT_USED}: in {described}, {error}")
        else:
            self.store = Store(folder)

    def _wanted(self, found: xr.Dataset | None) -> xr.Dataset | None:
        """The first miss checks that its result could be kept. A full store may be read-only."""
        if found is None and self.store and not self._is_writable:
            self._is_writable = bool(check_writable(self.store.path("cell", []), overwrite=True))
        return found


class CallStore(_Cases):
    """An ensemble's. It keys a case by the function's code and its arguments."""

    def __init__(
        self, folder: PathLike | None, function: Callable[..., Any], axes: dict[str, list[Any]]
    ) -> None:
        if folder is None:
            return
        with self._opening(folder, "the function or its axes"):
            self.code = fingerprint(function, bytecode)
            self.values = {id(v): fingerprint(v, bytecode) for axis in axes.values() for v in axis}
            self.since = [MEASURES_VERSION, *revisions(None)]  # no case predates what was mended

    def get(self, cell: Cell) -> xr.Dataset | None:
        return self._wanted(self.store.get("cell", self._keyed(cell))) if self.store else None

    def put(self, cell: Cell, result: xr.Dataset) -> None:
        if self.store:
            self.store.offer("cell", self._keyed(cell), result)

    def _keyed(self, cell: Cell) -> list[Any]:
        return [self.code, {name: self.values[id(v)] for name, v in cell.items()}, self.since]


def _may_have_fallen(kept: xr.Dataset) -> bool:
    """Releases took the first round state that settled, even if it was flat and a ring exists."""
    if "active_fraction" in kept:
        return not kept["active_fraction"].any()
    return np.array_equal(kept.get("solver_note_initial", ""), "uniform")


class Shelf(_Cases):
    """A sweep's. It keys a case by all its solver's arguments, as the releases did."""

    def __init__(
        self,
        folder: PathLike | None,
        kind: str,
        reduce: Callable[..., Any],
        model: Model | None = None,
    ) -> None:
        self.kind, self.is_default = kind, reduce is summarise
        if folder is None:
            return
        with self._opening(folder, "reduce or the model"):
            code, rules = fingerprint(reduce, bytecode), own_rules(model or Model())
            self.recipe = [kind, code, MEASURES_VERSION, *revisions([code, rules])]

    def get(self, cell: Cell) -> xr.Dataset | None:
        if self.store is None:
            return None
        cell = self._keyed(cell)
        found = self.store.get(self.kind, [self.recipe, cell])
        if found is None and self.is_default and self.kind != "agents":
            first = self.store.get(self.kind, [[self.kind, "summarise", ""], cell])
            found = None if first is None else self._measured_again(first, cell)
        if self.kind == "radial" and (found is None or _may_have_fallen(found)):
            found = self.store.get(self.kind, [self.recipe, cell, EVERY_START])
        return self._wanted(found)

    def _measured_again(self, kept: xr.Dataset, cell: Cell) -> xr.Dataset:
        """From the first version of the measures. Agents' cells lack the snapshots for this."""
        if self.kind == "radial":
            fixed = {str(name): float(value) for name, value in kept.items() if not value.dims}
            return kept.assign(as_round(fixed, cell["model"].side))
        run = kept[["density", "active_density"]]
        return summarise(run.assign_attrs(dataset.describe("pde", cell["model"])))

    def put(self, cell: Cell, result: xr.Dataset) -> None:
        if self.store:
            tried = [EVERY_START] * (self.kind == "radial" and _may_have_fallen(result))
            self.store.offer(self.kind, [self.recipe, self._keyed(cell), *tried], result)

    def _keyed(self, cell: Cell) -> Cell:
        """Continued agents once had the noise of a fresh start, and those cells are not served."""
        new_noise = self.kind == "agents" and continues(cell["initial"])
        return values_only(as_first_released(cell)) | ({"noise": "new"} if new_noise else {})
