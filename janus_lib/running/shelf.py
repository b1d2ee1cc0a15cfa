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
from janus_lib.files.store import Store, as_first_released

Cell = dict[str, Any]


class Shelf:
    """With no folder, or a reducer that cannot be fingerprinted, it holds nothing."""

    def __init__(self, folder: PathLike | None, kind: str, reduce: Callable[..., Any]) -> None:
        self.kind, self.is_default, self.store = kind, reduce is summarise, None
        if folder is None:
            return
        try:
            self.recipe = [kind, fingerprint(reduce, bytecode), MEASURES_VERSION]
        except FingerprintError as error:
            message = f"the store is not used, and every run is computed: in reduce, {error}"
            warnings.warn(message, stacklevel=3)
            return
        self.store = Store(folder)
        check_writable(self.store.path(kind, self.recipe), overwrite=True)

    def get(self, cell: Cell) -> xr.Dataset | None:
        if self.store is None:
            return None
        cell = as_first_released(cell)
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
        try:
            if self.store:
                self.store.put(self.kind, [self.recipe, as_first_released(cell)], result)
        except (OSError, TypeError, ValueError) as error:  # the sweep itself still has it
            warnings.warn(f"a run could not be stored: {error}", stacklevel=3)
