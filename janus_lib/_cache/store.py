"""A folder of finished results, each filed under a digest of everything that made it."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray as xr

from janus_lib._cache.fingerprint import FingerprintError
from janus_lib._cache.keys import result_key
from janus_lib.files.atomic import PathLike, _expanded, check_writable
from janus_lib.files.netcdf import DamagedFileError, load, save


class Store:
    """Results by name and inputs. Writes are atomic, so processes may share a store."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = _expanded(folder)

    def path(self, name: str, inputs: Any) -> Path:
        return self.path_of_key(name, result_key(inputs))

    def path_of_key(self, name: str, key: str) -> Path:
        return self.folder / f"{name}-{key[:16]}.nc"

    def get(self, name: str, inputs: Any) -> xr.Dataset | None:
        """The result of exactly these inputs, or None."""
        return self.get_by_key(name, result_key(inputs))

    def get_by_key(self, name: str, key: str) -> xr.Dataset | None:
        path = self.path_of_key(name, key)
        if not path.exists():
            return None
        try:
            result = load(path)
            if result.attrs.pop("result_key", None) != key:
                raise DamagedFileError(f"{path} holds the result of other inputs")
        except DamagedFileError as error:
            warnings.warn(f"{error}; it will be computed again", stacklevel=3)
            return None
        return result

    def put(self, name: str, inputs: Any, result: xr.Dataset) -> None:
        keyed = result.assign_attrs(result_key=result_key(inputs))
        save(keyed, self.path(name, inputs), overwrite=True)

    def offer(self, name: str, inputs: Any, result: xr.Dataset) -> bool:
        """`put`, but a failure only warns, so that the caller's finished result is not lost."""
        try:
            self.put(name, inputs, result)
        except Exception as error:
            warnings.warn(f"a run could not be stored: {error}", stacklevel=3)
            return False
        return True

    def fetch(self, name: str, inputs: Any, compute: Callable[[], xr.Dataset]) -> xr.Dataset:
        """The stored result, computed and stored first if there is none."""
        try:
            result = self.get(name, inputs)
        except FingerprintError as error:
            warnings.warn(f"{name} is computed and not stored: {error}", stacklevel=2)
            return compute()
        if result is None:
            check_writable(self.path(name, inputs), overwrite=True)
            result = compute()
            self.offer(name, inputs, result)
        return result
