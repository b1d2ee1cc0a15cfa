"""What is kept of several runs together."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.rings import end_state
from janus_lib.grid import regrid_density
from janus_lib.model import MODEL_FIELDS


def complete(swept: xr.Dataset, unwanted: Sequence[str] = ()) -> xr.Dataset:
    """A sweep in which every run must have succeeded, less its `error` and the `unwanted`.

    Those names are the sweep's own. In any other dataset they are the reader's, and stay.
    """
    if swept.attrs.get("kind") != "sweep":
        return swept
    if "error" in swept and swept["error"].dtype.kind in "OU":
        if failures := [error for error in swept["error"].data.ravel() if error]:
            raise RuntimeError(f"{len(failures)} runs failed; the first: {failures[0]}")
        swept = swept.drop_vars("error")
    return swept.drop_vars(unwanted, errors="ignore")


def _averaged_onto(run: xr.Dataset, first: xr.Dataset) -> xr.DataArray:
    field, like = jl.density(run), jl.density(first)
    factor, rest = divmod(len(field), len(like))
    if rest:
        return like.copy(data=regrid_density(field.data, like.shape))
    return field.coarsen(y=factor, x=factor).mean()


def changes(runs: Sequence[xr.Dataset]) -> xr.Dataset:
    """Along `cells`: the active share, and the L1 distance from the grid before.

    For that distance, both are averaged onto the coarsest grid.
    """
    runs = sorted(runs, key=lambda run: run.attrs["nx"])
    coarse = [_averaged_onto(run, runs[0]) for run in runs]
    table = {
        "change": ("cells", [np.nan, *map(jl.l1_distance, coarse, coarse[1:])]),
        "swimming": ("cells", [float(jl.measure(run)["active_fraction"]) for run in runs]),
    }
    return xr.Dataset(table, {"cells": [run.attrs["nx"] for run in runs]})


def settling(runs: Sequence[xr.Dataset]) -> xr.Dataset:
    """Of one problem on several grids: the finest's end state, and the `changes` on the way."""
    return end_state(max(runs, key=lambda run: run.attrs["nx"])).assign(changes(runs).data_vars)


def by_parameter(rings: xr.Dataset) -> xr.Dataset:
    """Rings that each note one changed parameter, as `radius_<name>` against `<name>` and so on."""
    kept, rings = xr.Dataset(), complete(rings)
    for name in (name for name in MODEL_FIELDS if name in rings):
        (along,) = rings[name].dims
        line = rings.dropna(along, subset=[name]).swap_dims({along: name}).drop_vars([along])
        kept = kept.assign({f"{k}_{name}": line[k] for k in ("radius", "width", "contrast")})
    return kept
