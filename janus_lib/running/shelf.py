"""A sweep's store: it serves a cell only to the reducer that made it."""

import warnings
from collections.abc import Callable
from typing import Any

import xarray as xr

from janus_lib import dataset
from janus_lib.analysis.measures import MEASURES_VERSION, as_round
from janus_lib.analysis.summary import summarise
from janus_lib.files.atomic import PathLike, check_writable
from janus_lib.files.fingerprint import FingerprintError, bytecode, fingerprint
from janus_lib.files.revisions import revisions
from janus_lib.files.store import Store, as_first_released, own_rules
from janus_lib.model import Model
from janus_lib.running.continuing import continues

Cell = dict[str, Any]


class Shelf:
    """With no folder, or a reducer or a model that cannot be fingerprinted, it holds nothing."""

    def __init__(
        self,
        folder: PathLike | None,
        kind: str,
        reduce: Callable[..., Any],
        model: Model | None = None,
    ) -> None:
        self.kind, self.is_default, self.store = kind, reduce is summarise, None
        if folder is None:
            return
        try:
            code = fingerprint(reduce, bytecode)
            rules = own_rules(model or Model())
        except FingerprintError as error:
            message = "the store is not used, and every run is computed: in reduce or the model,"
            warnings.warn(f"{message} {error}", stacklevel=3)
            return
        self.recipe = [kind, code, MEASURES_VERSION, *revisions([code, rules])]
        self.store = Store(folder)
        check_writable(self.store.path(kind, self.recipe), overwrite=True)

    def get(self, cell: Cell) -> xr.Dataset | None:
        if self.store is None:
            return None
        cell = self._keyed(cell)
        found = self.store.get(self.kind, [self.recipe, cell])
        if found is None and self.is_default and self.kind != "agents":
            first = self.store.get(self.kind, [[self.kind, "summarise", ""], cell])
            found = None if first is None else self._measured_again(first, cell)
        return found

    def _measured_again(self, kept: xr.Dataset, cell: Cell) -> xr.Dataset:
        """From the first version of the measures. Agents' cells lack the snapshots for this."""
        if self.kind == "radial":
            fixed = {str(name): float(value) for name, value in kept.items() if not value.dims}
            return kept.assign(as_round(fixed, cell["model"].side))
        run = kept[["density", "active_density"]]
        return summarise(run.assign_attrs(dataset.describe("pde", cell["model"])))

    def put(self, cell: Cell, result: xr.Dataset) -> None:
        if self.store:
            self.store.offer(self.kind, [self.recipe, self._keyed(cell)], result)

    def _keyed(self, cell: Cell) -> Cell:
        """Continued agents once had the noise of a fresh start, and those cells are not served."""
        new_noise = self.kind == "agents" and continues(cell["initial"])
        return as_first_released(cell) | ({"noise": "new"} if new_noise else {})
