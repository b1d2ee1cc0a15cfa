"""A folder of finished results, each filed under a digest of everything that made it."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray as xr

from janus_lib import _edition
from janus_lib._cache import origins
from janus_lib._cache.fingerprint import FingerprintError
from janus_lib._cache.keys import exact_key, result_key
from janus_lib.checks._warning import StorageWarning, warn
from janus_lib.files.atomic import PathLike, _expanded, check_writable, replacing
from janus_lib.files.netcdf import DamagedFileError, load, save


class Store:
    """Results by name and inputs. Writes are atomic, so processes may share a store."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = _expanded(folder)
        self._said: set[str] = set()

    def path(self, name: str, inputs: Any) -> Path:
        return self.path_of_key(name, result_key(inputs))

    def path_of_key(self, name: str, key: str) -> Path:
        return self.folder / f"{name}-{key[:16]}.nc"

    def get(self, name: str, inputs: Any) -> xr.Dataset | None:
        """The result of exactly these inputs, or None."""
        return self._served(self._slot(name, inputs)[1])

    def get_by_key(self, name: str, key: str) -> xr.Dataset | None:
        return self._served(self._entry(self.path_of_key(name, key), key))

    def put(self, name: str, inputs: Any, result: xr.Dataset) -> None:
        self._write(name, inputs, result, only_if_exact=False)

    def _write(self, name: str, inputs: Any, result: xr.Dataset, only_if_exact: bool) -> None:
        made = {"library": _edition.EDITION, "inputs": exact_key(inputs)}
        noted = origins.with_notes(result, **made, notices=[])
        keyed = noted.assign_attrs(result_key=result_key(inputs))
        path, _ = self._slot(name, inputs, quietly=True)
        with origins.unnoticed(), replacing(path, overwrite=True) as draft:
            save(keyed, draft)
            if not _is_same(load(draft), keyed):
                message = f"{name} holds something that would not come back from a file as it is"
                if only_if_exact:
                    raise ValueError(message)
                warn(message)

    def _slot(
        self, name: str, inputs: Any, quietly: bool = False
    ) -> tuple[Path, xr.Dataset | None]:
        """The file for these inputs, and what is in it. 1 and "1" share a key, but not a file."""
        key, exact = result_key(inputs), exact_key(inputs)
        entry = self._entry(path := self.path_of_key(name, key), key, quietly)
        if entry is not None and origins.notes_of(entry).get("inputs", exact) != exact:
            entry = self._entry(path := self.path_of_key(name, exact), key, quietly)
        return path, entry

    def _entry(self, path: Path, key: str, quietly: bool = False) -> xr.Dataset | None:
        if not path.exists():
            return None
        try:
            with origins.unnoticed():
                entry = load(path)
            if entry.attrs.pop("result_key", None) != key:
                raise DamagedFileError(f"{path} holds the result of other inputs")
        except DamagedFileError as error:
            if not quietly:
                warn(f"{error}; it will be computed again", StorageWarning)
            return None
        return entry

    def _served(self, entry: xr.Dataset | None) -> xr.Dataset | None:
        """A store may miss, but says whatever it knows to be out of date."""
        if entry is None:
            return None
        for name, is_there in origins.changed_files(entry).items():
            if is_there:
                message = f"{name} has changed, so what was stored from it is computed again"
                self._say_once(message, StorageWarning)
                return None
            self._say_once(f"a stored result was made from {name}, which is not here to check")
        if self._edition_of(entry) != _edition.EDITION:
            self._say_once(self._other_code())
        return origins.without_notes(entry)

    def _edition_of(self, entry: xr.Dataset) -> str | None:
        return origins.notes_of(entry).get("library")

    def _other_code(self) -> str:
        return (
            f"results in {self.folder} were made by other janus_lib code than is running, from "
            "before an upgrade or an edit, and are used as they are; delete them to compute afresh"
        )

    def _say_once(self, message: str, category: type[Warning] = UserWarning) -> None:
        if message not in self._said:
            self._said.add(message)
            warn(message, category)

    def offer(self, name: str, inputs: Any, result: xr.Dataset) -> bool:
        """`put`, but a failure only warns, so that the caller's finished result is not lost."""
        try:
            self._write(name, inputs, result, only_if_exact=True)
        except Exception as error:
            warn(f"a run could not be stored: {error}", StorageWarning)
            return False
        return True

    def fetch(self, name: str, inputs: Any, compute: Callable[[], xr.Dataset]) -> xr.Dataset:
        """The stored result, computed and stored first if there is none."""
        try:
            result = self.get(name, inputs)
        except FingerprintError as error:
            warn(f"{name} is computed and not stored: {error}")
            return compute()
        if result is None:
            check_writable(self.path(name, inputs), overwrite=True)
            once = functools.cache(compute)
            self.offer(name, inputs, noted := origins.noted(once))
            origins.without_notes(noted)  # for its warnings
            result = once()
        return result


def _is_same(loaded: xr.Dataset, result: xr.Dataset) -> bool:
    """In values, and in types but for those of text."""
    types = ((loaded[name].dtype, each.dtype) for name, each in result.variables.items())
    return loaded.identical(result) and all(a == b or b.kind in "OUT" for a, b in types)
