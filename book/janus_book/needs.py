"""What a number or a paragraph needs of a run, which a reader may have changed.

`pick` and `need` stop with one sentence. `no_ring` gives `say` a reason to leave a paragraph out.
"""

from typing import Any, TypeVar

import numpy as np
import xarray as xr

import janus_lib as jl

Runs = TypeVar("Runs", xr.Dataset, xr.DataArray)
MOST_LISTED = 6


def _held(runs: Runs, dim: str) -> str:
    labels: list[str] = [f"{label:g}" for label in runs[dim].data]
    shown = labels if len(labels) <= MOST_LISTED else [*labels[:3], "…", labels[-1]]
    return f"the run has {dim} = {', '.join(shown)}"


def pick(runs: Runs, purpose: str, **label: Any) -> Runs:
    """`runs.sel` by one label, or by a slice from some least label on."""
    ((dim, wanted),) = label.items()
    if isinstance(wanted, slice):
        if (runs[dim] >= wanted.start).any():
            return runs.sortby(dim).sel(label)
        raise ValueError(f"{purpose} needs {dim} ≥ {wanted.start:g}, but {_held(runs, dim)}")
    matches = np.flatnonzero(np.isclose(runs[dim], wanted))
    if not len(matches):
        raise ValueError(f"{purpose} needs {dim} = {wanted:g}, but {_held(runs, dim)}")
    return runs.isel({dim: matches[0]})


def need(runs: Runs, purpose: str, **least: int) -> Runs:
    """The runs, which must have at least so many labels along each dimension named."""
    for dim, count in least.items():
        if runs.sizes[dim] < count:
            raise ValueError(f"{purpose} needs {count} values of {dim}, but {_held(runs, dim)}")
    return runs


def one_case(runs: Runs, case: str) -> Runs:
    """Less the blanks that stand for other cases' seeds."""
    one = runs.sel(case=case)
    held = [one] if isinstance(one, xr.DataArray) else one.data_vars.values()
    numbers = [each for each in held if each.dtype.kind == "f" and "seed" in each.dims]
    counts = sum(each.count([dim for dim in each.dims if dim != "seed"]) for each in numbers)
    return one.isel(seed=np.flatnonzero(counts))


def no_ring(**measured: xr.Dataset) -> dict[str, bool]:
    """For `say`'s `unless`: why each of these runs has no ring, if it has none."""
    rings = {name: jl.Annulus.of(measures) for name, measures in measured.items()}
    return {f"`{name}` shows no ring ({ring.reason})": not ring for name, ring in rings.items()}
