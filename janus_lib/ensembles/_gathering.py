"""Stacks what a sweep kept of each run into one dataset."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from janus_lib._record import RECORD
from janus_lib.analysis.regimes import Annulus
from janus_lib.checks._warning import warn

RESERVED = ("error", "stream")


def as_dataset(result: Any) -> xr.Dataset:
    """What a case returned. A lone number or array is named `value`."""
    if isinstance(result, xr.Dataset):
        return result
    if isinstance(result, Annulus):
        values = {name: value for name, value in vars(result).items() if name != "attrs"}
        return as_dataset(
            values | {"found": result.found, "doubts": "; ".join(result.doubts)}
        ).assign_attrs(result.attrs)
    if isinstance(result, pd.Series):  # stacking by position would lose its labels
        is_named = all(isinstance(label, str) for label in result.index)
        result = result.to_dict() if is_named else result.to_xarray()
    if not isinstance(result, Mapping):
        result = {getattr(result, "name", None) or "value": result}
    variables = {}
    for name, value in result.items():
        if not isinstance(value, xr.DataArray):
            array = np.asarray(value)
            is_mixed = array.dtype.kind == "U" and _is_mixed(np.array(value, object).ravel())
            if array.dtype == object or is_mixed:
                raise TypeError(
                    "a case must return a dataset, a number, a dict of numbers or an Annulus, "
                    f"not a {type(value).__name__}" + f" under {name!r}" * (name != "value")
                )
            value = ([f"{name}_axis_{axis}" for axis in range(array.ndim)], array)
        variables[name] = value
    return xr.Dataset(variables)


def _is_mixed(items: Any) -> bool:
    """numpy would turn the numbers among words into words."""
    return len({isinstance(item, str) for item in items}) > 1


def gather(
    results: dict[int, xr.Dataset], axes: dict[str, list[Any]], reserved: tuple[str, ...] = RESERVED
) -> xr.Dataset:
    """`results` are by flat index into `axes`. Whatever cannot be stacked is named in a warning."""
    shape = tuple(len(values) for values in axes.values())
    labels = {k: np.array(each, object) if _is_mixed(each) else each for k, each in axes.items()}
    swept, left_out = xr.Dataset(coords=labels), []
    ordered = dict(sorted(results.items()))
    for name in dict.fromkeys(name for result in ordered.values() for name in result.variables):
        parts = {
            index: result[name] for index, result in ordered.items() if name in result.variables
        }
        first = parts[min(parts)]
        if name in first.dims:
            continue
        if name in axes and not first.dims and _repeats_axis(parts, axes, str(name)):
            continue
        if {name, *first.dims} & {*axes, *reserved}:
            left_out.append(f"{name} (the sweep itself uses its name or a dimension's)")
        elif any(isinstance(index, pd.MultiIndex) for index in first.indexes.values()):
            left_out.append(f"{name} (it is stacked; use reset_index)")
        elif not all(_alike(part, first) for part in parts.values()) or _clashes(first, swept):
            left_out.append(f"{name} (its coordinates differ between runs)")
        else:
            stack = _stack(
                {i: part.transpose(*first.dims).to_numpy() for i, part in parts.items()}, shape
            )
            own = {dim: first[dim].variable for dim in first.indexes}
            swept = swept.assign_coords(own).assign(
                {name: ((*axes, *first.dims), stack, first.attrs)}
            )
            if name in ordered[min(parts)].coords:
                swept = swept.set_coords(name)
    if left_out:
        warn(f"left out of the sweep: {', '.join(left_out)}")
    return swept.assign_attrs(_shared_attributes(list(ordered.values())))


def _repeats_axis(parts: dict[int, xr.DataArray], axes: dict[str, list[Any]], name: str) -> bool:
    shape, place = [len(values) for values in axes.values()], list(axes).index(name)
    return all(
        part.item() == axes[name][np.unravel_index(index, shape)[place]]
        for index, part in parts.items()
    )


def _clashes(part: xr.DataArray, swept: xr.Dataset) -> bool:
    """Whether a variable from other runs has given one of its dimensions other labels."""
    return any(not np.array_equal(part[dim], swept[dim]) for dim in part.dims if dim in swept.dims)


def _alike(one: xr.DataArray, other: xr.DataArray) -> bool:
    same = set(one.dims) == set(other.dims)
    return same and all(np.array_equal(one[dim], other[dim]) for dim in one.dims)


def _stack(parts: dict[int, Any], shape: tuple[int, ...]) -> Any:
    """A run that failed, or lacks the variable, holds NaN; or, among words, an empty one."""
    kinds = [part.dtype for part in parts.values()]
    words = any(kind.kind in "UO" for kind in kinds)
    inner = next(iter(parts.values())).shape
    if len(parts) == np.prod(shape) and not words:  # with no gap, flags and counts keep their type
        return np.stack([parts[index] for index in sorted(parts)]).reshape(shape + inner)
    dtype = np.result_type(*kinds) if kinds[0].kind in "UOmM" else np.result_type(*kinds, "f4")
    if words and any(kind.kind in "biuf" for kind in kinds):
        dtype = np.dtype(object)
    stack = np.full(
        (np.prod(shape), *inner), "" if words else "NaN" if dtype.kind not in "mM" else "NaT", dtype
    )
    for index, part in parts.items():
        stack[index] = part[()]
    return stack.reshape(shape + inner)


def _shared_attributes(results: list[xr.Dataset]) -> dict[str, Any]:
    return {
        name: value
        for name, value in results[0].attrs.items()
        if all(np.array_equal(result.attrs.get(name), value) for result in results)  # type: ignore[arg-type]
    }


def differing_attributes(
    results: dict[int, xr.Dataset], axes: dict[str, list[Any]]
) -> dict[str, tuple[list[str], Any]]:
    """As variables: the attributes that are all numbers or all words, and not shared by all."""
    shape, found = tuple(map(len, axes.values())), {}
    shared = _shared_attributes(list(results.values()))
    for name in dict.fromkeys(name for _, each in sorted(results.items()) for name in each.attrs):
        given = {index: each.attrs[name] for index, each in results.items() if name in each.attrs}
        kinds = (str, numbers.Real)
        if name not in (*shared, RECORD) and any(
            all(isinstance(v, k) for v in given.values()) for k in kinds
        ):
            parts = {index: np.asarray(value) for index, value in given.items()}
            found[name] = (list(axes), _stack(parts, shape))
    return found
