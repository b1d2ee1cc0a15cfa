"""Runs on disk: NetCDF4 with a format version and checksums."""

import contextlib
import sys
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from janus_lib.files import _encoding, _hdf5
from janus_lib.files.atomic import PathLike, _expanded, replacing
from janus_lib.model import CURVES

# A file with a rule of its own is newer, so that an older release cannot take it for the paper's.
FORMAT_VERSION, WITH_A_RULE = 1, 2
VERSION_ATTRIBUTE = "janus_format_version"
SIGNATURE = b"\x89HDF\r\n\x1a\n"
# HDF5 checks no scalar and no text, so a CRC of the whole file follows its end. Other programs skip
# it there, and drop it if they edit the file, where an attribute would live on and be wrong.
TRAILER, CRC_BYTES = b"janus_lib crc32 ", 4


class DamagedFileError(ValueError):
    """The file is cut short, corrupt, or not one of ours."""


def save(
    run: xr.Dataset, path: PathLike, *, overwrite: bool = False, compress: bool = True
) -> None:
    """Write a run or a sweep as NetCDF, whole or not at all.

    Args:
        run: Any dataset from this library.
        path: The file.
        overwrite: Replace an existing file, which is otherwise an error.
        compress: Make the file smaller, at some cost in time.

    Example:
        >>> jl.save(jl.solve_radial(), "ring.nc")
    """
    if not isinstance(run, xr.Dataset):
        raise TypeError(f"save takes a run and then a path, not a {type(run).__name__} first")
    version = WITH_A_RULE if _has_a_rule(run) else FORMAT_VERSION
    stamped = _encoding.encoded(run).assign_attrs({VERSION_ATTRIBUTE: version})
    encoding = {
        name: {"fletcher32": True, **({"zlib": True, "shuffle": True} if compress else {})}
        for name, variable in run.variables.items()
        if variable.ndim and variable.size and variable.dtype.kind in "biuf"
    }
    # While a Dask client is open, xarray would ask its scheduler for a lock on a local buffer.
    dask = sys.modules.get("dask")
    local = dask.config.set(scheduler="synchronous") if dask else contextlib.nullcontext()
    with local, replacing(path, overwrite) as draft:
        # Built in memory, because HDF5 does not recover cleanly from a full disk.
        content = stamped.to_netcdf(engine="h5netcdf", encoding=encoding)
        with draft.open("wb") as file:
            file.writelines([content, TRAILER, zlib.crc32(content).to_bytes(CRC_BYTES)])


def load(path: PathLike) -> xr.Dataset:
    """Read what `save` wrote, all into memory.

    Args:
        path: The file.

    Returns:
        The dataset as it was saved, with its settings in its attributes.

    Example:
        >>> jl.save(jl.solve_radial(jl.Model(alpha=1)), "narrow.nc")
        >>> jl.load("narrow.nc").attrs["alpha"] == 1
        True
    """
    if not is_netcdf(path):
        raise DamagedFileError(f"{path} is not a janus_lib run: it is not a NetCDF4 file")
    try:
        run = _read(_expanded(path))
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise DamagedFileError(f"{path} is damaged or cut short: {error}") from error
    version = run.attrs.pop(VERSION_ATTRIBUTE, None)
    if version is None:
        raise DamagedFileError(f"{path} is a NetCDF file, but janus_lib did not write it")
    if version > WITH_A_RULE:
        raise ValueError(
            f"{path} has format version {version}, and this janus_lib reads up to "
            f"{WITH_A_RULE}; upgrade janus_lib"
        )
    run.attrs = {
        name: value.item() if getattr(value, "ndim", None) == 0 else value
        for name, value in run.attrs.items()
    }
    return _encoding.decoded(run)


def _has_a_rule(run: xr.Dataset) -> bool:
    """Among its attributes, or among those that differ between an ensemble's cells."""
    held = [run.attrs.get(name, "") for name in CURVES] + [run[k].data for k in CURVES if k in run]
    return any(
        isinstance(v, str) and v not in ("", "paper") for each in held for v in np.ravel(each)
    )


def _read(path: Path) -> xr.Dataset:
    as_numbers: Any = {"decode_times": False, "decode_timedelta": False}
    if _is_as_we_wrote_it(path):
        as_numbers["mask_and_scale"] = False  # we pack nothing, whatever a user's attributes say
        with contextlib.suppress(_hdf5.UnusualError):
            return _hdf5.read_directly(path)
    return xr.load_dataset(path, engine="h5netcdf", phony_dims="sort", **as_numbers)


def _is_as_we_wrote_it(path: Path) -> bool:
    whole, end = memoryview(path.read_bytes()), -len(TRAILER) - CRC_BYTES
    is_checked = whole[end:-CRC_BYTES] == TRAILER
    if is_checked and zlib.crc32(whole[:end]).to_bytes(CRC_BYTES) != whole[-CRC_BYTES:]:
        raise ValueError("its checksum does not match")
    return is_checked


def is_netcdf(path: PathLike) -> bool:
    with _expanded(path).open("rb") as file:
        return file.read(len(SIGNATURE)) == SIGNATURE
