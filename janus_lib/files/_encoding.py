"""What NetCDF cannot hold as it is, written so that it comes back as it was."""

import json
from typing import Any

import numpy as np
import xarray as xr

ENCODED_ATTRIBUTE = "janus_json_attributes"
ENCODED_VALUES = "janus_json_values"
# JSON has only lists, and only words as keys, so the rest are marked.
TUPLE, ARRAY, ITEMS = "janus_tuple", "janus_array", "janus_items"


def encoded(run: xr.Dataset) -> xr.Dataset:
    for name in [*run.variables, *run.dims]:
        if not isinstance(name, str) or "/" in name or not name:
            raise ValueError(f"NetCDF cannot hold the name {name!r}; rename it, as text with no /")
    if odd := [
        name for name, each in run.variables.items() if not isinstance(each.dtype, np.dtype)
    ]:
        raise TypeError(f"NetCDF cannot hold {odd[0]} as a {run[odd[0]].dtype}; use astype(str)")
    if stacked := [name for name, each in run.indexes.items() if each.nlevels > 1]:
        raise ValueError(f"NetCDF cannot hold the stacked index {stacked[0]}; use reset_index")
    mixed = {
        name: xr.Variable(each.dims, _each(_text, each, name), each.attrs | {ENCODED_VALUES: 1})
        for name, each in run.variables.items()
        if each.dtype == object and not all(isinstance(item, str) for item in each.data.flat)
    }
    run = run.drop_encoding().assign(mixed)
    for holder in _holders(run):
        texts = {k: _text(v, f"the attribute {k}") for k, v in holder.attrs.items() if not _fits(v)}
        plain = {k: str(v) if isinstance(v, str) else v for k, v in holder.attrs.items()}
        holder.attrs = (
            plain | texts | ({ENCODED_ATTRIBUTE: json.dumps(list(texts))} if texts else {})
        )
    return run


def decoded(run: xr.Dataset) -> xr.Dataset:
    changed = {}
    for holder in _holders(run):
        for name in json.loads(holder.attrs.pop(ENCODED_ATTRIBUTE, "[]")):
            holder.attrs[name] = _value(holder.attrs[name])
    for label, each in run.variables.items():
        if str(each.attrs.get("_FillValue")) == "nan":
            del each.attrs["_FillValue"]  # the NaN that xarray notes on every float
        if each.attrs.pop(ENCODED_VALUES, None):
            changed[label] = xr.Variable(each.dims, _each(_value, each), each.attrs)
        elif each.attrs.get("calendar") == "proleptic_gregorian" or "timedelta64" in str(
            each.attrs.get("dtype")
        ):
            alone = xr.decode_cf(
                xr.Dataset({"times": each.to_base_variable()}), decode_timedelta=True
            )
            changed[label] = alone["times"].variable.load()
    return (run.assign(changed) if changed else run).drop_encoding()


def _holders(run: xr.Dataset) -> list[Any]:
    return [run, *run.variables.values()]


def _fits(value: Any) -> bool:
    """Whether NetCDF gives an attribute back in its shape. An array of one becomes a number."""
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "iuf" and value.ndim < 2 and value.shape not in ((0,), (1,))
    return isinstance(value, str) or (np.isscalar(value) and np.asarray(value).dtype.kind in "iuf")


def _each(convert: Any, variable: xr.Variable, *more: Any) -> Any:
    items = (convert(item, *more) for item in np.ravel(variable.data))
    return np.fromiter(items, object, variable.size).reshape(variable.shape)


def _text(value: Any, holder: Any) -> str:
    def marked(item: Any) -> Any:
        if isinstance(item, np.ndarray):
            return {ARRAY: [item.ravel().tolist(), item.dtype.str, item.shape]}
        if isinstance(item, dict) and not all(isinstance(name, str) for name in item):
            return {ITEMS: marked([list(pair) for pair in item.items()])}
        if isinstance(item, dict):
            return {name: marked(inner) for name, inner in item.items()}
        if isinstance(item, list | tuple):
            items = [marked(inner) for inner in item]
            return {TUPLE: items} if isinstance(item, tuple) else items
        return item.item() if isinstance(item, np.generic) else item

    try:
        return json.dumps(marked(value))
    except TypeError:
        raise TypeError(f"{holder} = {value!r} cannot be saved") from None


def _value(text: str) -> Any:
    def restored(item: dict[str, Any]) -> Any:
        if ARRAY in item:
            values, dtype, shape = item[ARRAY]
            return np.array(values, dtype).reshape(shape)
        if ITEMS in item:
            return dict(item[ITEMS])
        return tuple(item[TUPLE]) if TUPLE in item else item

    return json.loads(text, object_hook=restored)
