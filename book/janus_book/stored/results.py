"""The results that the book draws from: stored at the paper's scale, or computed live."""

import inspect
import os
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from platformdirs import user_cache_path

from janus_book.beyond_recipes import beyond_recipes
from janus_book.paper_recipes import paper_recipes
from janus_lib.checks.machine import usable_cores
from janus_lib.dataset import NUMERICS_VERSION
from janus_lib.files.atomic import PathLike
from janus_lib.files.store import Store, result_key
from janus_lib.model import Array, Model
from janus_lib.running.progress import announce
from janus_lib.running.sweeps import SOLVERS

SCALES = ("paper", "quick")


def default_folder() -> Path:
    """JANUS_RESULTS if it is set, else a checkout's own results, else the user's cache."""
    checkout = Path(__file__).parents[3] / "notebooks" / "results"
    fallback = checkout if checkout.is_dir() else user_cache_path("janus_lib")
    return Path(os.environ.get("JANUS_RESULTS") or fallback)


class Results:
    """Named results, such as `results["formation"]`, made on first use.

    Args:
        scale: "paper" reads the store, and computes and stores whatever is missing from it.
            "quick" computes small versions, and stores nothing.
        model: The nominal model. Changing it changes every result.
        folder: Where paper-scale results are stored.
    """

    def __init__(
        self, scale: str = "paper", model: Model | None = None, folder: PathLike | None = None
    ) -> None:
        if scale not in SCALES:
            raise ValueError(f"scale must be 'paper' or 'quick', not {scale!r}")
        self.scale, self.model = scale, model or Model()
        self.store = Store(default_folder() if folder is None else folder)
        full = scale == "paper"
        self.recipes = paper_recipes(self.model, full) | beyond_recipes(self.model, full)
        self._held: dict[str, xr.Dataset] = {}
        self._computed: set[str] = set()

    def __getitem__(self, name: str) -> xr.Dataset:
        if name not in self.recipes:
            raise KeyError(f"there is no result {name!r}; there are {', '.join(self.recipes)}")
        if name not in self._held:
            if self.scale == "quick":
                self._held[name] = self._compute(name, None)
            else:
                work = self.store.folder / f"unfinished-{result_key(self.inputs(name))[:16]}"
                result = self.store.fetch(
                    name, self.inputs(name), lambda: self._compute(name, work)
                )
                self._held[name] = result
                shutil.rmtree(work, ignore_errors=True)
        return self._held[name]

    def inputs(self, name: str) -> list[Any]:
        """All that decides a result, down to the solvers' defaults that its recipe leaves alone."""
        defaults = {
            f"{kind}.{parameter}": inspect.signature(solver).parameters[parameter].default
            for kind, solver in SOLVERS.items()
            for parameter in ("t_end", "dt", "seed", "initial", "tolerance", "bins", "nr", "npsi")
            if parameter in inspect.signature(solver).parameters
        }
        return [self.recipes[name].compute, self.recipes[name].inputs, defaults]

    def path(self, name: str) -> Path:
        return self.store.path(name, self.inputs(name))

    def source(self, *names: str) -> str:
        """A sentence for a caption, on where these results came from."""
        if self.scale == "quick":
            return "Computed just now, at the quick scale."
        origin = "computed just now" if self._computed.intersection(names) else "stored"
        listed = ", ".join(f"`{name}`" for name in names)
        return f"Data: {listed} ({origin}, numerics version {NUMERICS_VERSION})."

    def _compute(self, name: str, work: Path | None) -> xr.Dataset:
        recipe = self.recipes[name]
        if work is not None:
            work_to_do = f"The result {name!r} is not stored for these settings. Computing it"
            announce(work_to_do, recipe.seconds / usable_cores())
        result = recipe.compute(**recipe.inputs, work=work)
        self._computed.add(name)
        for label, variable in result.data_vars.items():
            if variable.dims[-2:] == ("y", "x"):
                result[label] = variable.copy(data=compressible(variable.to_numpy()))
        return result


def compressible(pictures: Array) -> Array:
    """Round to 8 significant bits, and drop what is under 10⁻⁴ of each picture's peak.

    That is finer than a colour map shows. Measures are taken before this rounding.
    """
    faint = pictures < 1e-4 * pictures.max(axis=(-2, -1), keepdims=True)
    mantissa, exponent = np.frexp(np.where(faint, 0, pictures))
    return np.ldexp(np.rint(mantissa * 256) / 256, exponent).astype(np.float32)
