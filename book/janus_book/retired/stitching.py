"""Stitches runs and sweeps into one result, as released chapters do. `jl.ensemble` needs none."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.rings import at_shares, end_state, lifetime
from janus_book.keep.series import changes, complete


def stacked(parts: Mapping[Any, xr.Dataset], *dims: str) -> xr.Dataset:
    """Datasets along new dimensions. With more than one, each key is a tuple of labels."""
    if len(dims) > 1:
        parts = {
            outer: stacked(
                {_rest(key): part for key, part in parts.items() if key[0] == outer}, *dims[1:]
            )
            for outer in dict.fromkeys(key[0] for key in parts)
        }
    lengths = {part.attrs["t_end"] for part in parts.values() if "t_end" in part.attrs}
    return xr.concat(
        [complete(part, ["stream"]) for part in parts.values()],
        xr.DataArray(list(parts), dims=dims[0]),
        data_vars="all",
        join="outer",
        combine_attrs="drop_conflicts",
    ).assign_attrs({"lengths_differ": 1} if len(lengths) > 1 else {})


def _rest(key: tuple[Any, ...]) -> Any:
    return key[1] if len(key) == 2 else key[1:]


def cases(runs: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """The end states of PDE runs with unrelated models, along `case`."""
    varied = ("alpha", "threshold_ratio", "r0")
    ends = {
        label: end_state(run).assign({name: run.attrs[name] for name in varied})
        for label, run in runs.items()
    }
    shared = next(iter(runs.values())).attrs
    return stacked(ends, "case").assign_attrs({k: v for k, v in shared.items() if k not in varied})


def refined(series: Mapping[str, Sequence[xr.Dataset]]) -> xr.Dataset:
    """`cases` of each series' finest run, and along `cells` how the answer changes with the grid.

    `change` is the L1 distance from the grid before, once both are averaged onto the coarsest.
    """
    ends = {case: max(runs, key=lambda run: run.attrs["nx"]) for case, runs in series.items()}
    tables = {case: changes(runs) for case, runs in series.items()}
    return cases(ends).assign(stacked(tables, "case"))


def decay(pairs: Sequence[tuple[xr.Dataset, xr.Dataset]]) -> xr.Dataset:
    """The `lifetime` of each ring and run, along `nx`. Pictures are of the last."""
    last = pairs[-1][1]
    kept = stacked({run.attrs["nx"]: lifetime(ring, run) for ring, run in pairs}, "nx")
    shared = {name: value for name, value in last.attrs.items() if name != "nx"}
    return kept.assign(slices=at_shares(last, (0, 0.1, 0.5, 1))).assign_attrs(shared)


def patchwork(blocks: Sequence[xr.Dataset]) -> xr.Dataset:
    """Sweeps of parts of one plane, as one. A cell that is in none of them holds NaN."""
    kept = (complete(block).drop_vars("stream").astype(np.float32) for block in blocks)
    return functools.reduce(xr.Dataset.combine_first, kept)


def refinements(solved: Sequence[xr.Dataset]) -> xr.Dataset:
    """Radial solutions along `nr`, and the state of the last."""
    kept = stacked({run.attrs["nr"]: jl.summarise(run) for run in solved}, "nr")
    finest = solved[-1].interp(r=kept["r"], kwargs={"fill_value": "extrapolate"})
    return kept.assign(
        npsi=("nr", [run.attrs["npsi"] for run in solved]),
        state=finest["state"].astype(np.float32),
    ).assign_attrs(vars(jl.model_of(finest)))


def trends(lines: Sequence[xr.Dataset]) -> xr.Dataset:
    """Sweeps of one parameter each, as `radius_<name>` against `<name>`, and so on."""
    kept = xr.Dataset()
    for line in map(complete, lines):
        (name,) = line["radius"].dims
        kept = kept.assign({f"{k}_{name}": line[k] for k in ("radius", "width", "contrast")})
        kept.attrs |= line.attrs
    return kept


def onset(lines: Mapping[tuple[float, str], xr.Dataset], excess: Sequence[float]) -> xr.Dataset:
    """Sweeps by cone and by case, whose thresholds are `excess` times each cone's onset."""
    kept = {
        key: complete(line)[["active_fraction", "gyration"]]
        .rename(threshold_ratio="excess")
        .assign_coords(excess=excess)
        for key, line in lines.items()
    }
    return stacked(kept, "alpha", "case")


def speckle(lines: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Sweeps over seeds, along `case`, each with the picture of its first seed."""
    kept = {
        case: line.assign(density=line["density"].isel(seed=0, drop=True))
        for case, line in lines.items()
    }
    return stacked(kept, "case")
