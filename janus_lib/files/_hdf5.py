"""Reads our own NetCDF4 files straight through h5py, several times sooner than h5netcdf does."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

# How NetCDF4 lays itself out in HDF5.
LAYOUT = {"CLASS", "DIMENSION_LIST", "NAME", "REFERENCE_LIST"}
LAYOUT_PREFIXES = ("_Netcdf4", "_NCProperties")
BARE_DIMENSION = b"This is a netCDF dimension but not a netCDF variable"


class UnusualError(Exception):
    """The file holds more than plain numbers and text, so it needs the general reader."""


def read_directly(path: Path) -> xr.Dataset:
    """What xarray would read from the file, if told to decode no times and to unpack nothing."""
    import h5py  # slow to import, and a run that is never saved does not need it

    with h5py.File(path) as file:
        items = dict(file.items())
        if not all(isinstance(item, h5py.Dataset) for item in items.values()):
            raise UnusualError
        scales = {name: item.attrs for name, item in items.items() if item.is_scale}
        names = {int(attrs["_Netcdf4Dimid"]): name for name, attrs in scales.items()}
        bare = {name for name, attrs in scales.items() if BARE_DIMENSION in attrs["NAME"]}
        variables = {k: _variable(k, item, names) for k, item in items.items() if k not in bare}
        attrs = _attributes(file.attrs)
    holders = (attrs, *(each.attrs for each in variables.values()))
    named = " ".join(str(each.get("coordinates", "")) for each in holders).split()
    if not variables.keys() >= set(named):
        raise UnusualError
    for each in holders:
        each.pop("coordinates", None)
    coords = {name: variables.pop(name) for name in list(variables) if name in (*named, *scales)}
    return xr.Dataset(variables, coords, attrs)


def _variable(name: str, item: Any, dimensions: dict[int, str]) -> xr.Variable:
    is_text, attrs = (item.dtype.metadata or {}).get("vlen") is str, item.attrs
    is_plain = (is_text or item.dtype.kind in "iuf") and not name.startswith("_nc4")
    if not is_plain or (item.ndim and "_Netcdf4Coordinates" not in attrs):
        raise UnusualError
    dims = [dimensions[each] for each in attrs["_Netcdf4Coordinates"]] if item.ndim else []
    values = np.array(np.array(item.asstr()[()], object).tolist(), str) if is_text else item[()]
    found = _attributes(attrs)
    if found.get("dtype") == "bool":
        values = values.astype(found.pop("dtype"))
    return xr.Variable(dims, np.reshape(values, item.shape), found)


def _attributes(attrs: Any) -> dict[str, Any]:
    found = {k: attrs[k] for k in attrs if k not in LAYOUT and not k.startswith(LAYOUT_PREFIXES)}
    for name, value in found.items():
        if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
            found[name] = value[0] if value.shape == (1,) else value
        elif not isinstance(value, str):
            raise UnusualError
    return found
