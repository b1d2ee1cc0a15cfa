"""What a key cannot say of a result: the files that making it read, and the warnings it raised.

These notes travel in one attribute of the result, through a worker and through a store.
"""

import builtins
import functools
import glob
import hashlib
import json
import os
import site
import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import xarray as xr

from janus_lib.checks._warning import StorageWarning, warn
from janus_lib.checks.context import set_to

NOTES = "janus_origin"
# A file's path, or a pattern of files, with its state when it was read. None if it was written.
_FILES: ContextVar[dict[str, str | None] | None] = ContextVar("files_read", default=None)
_EVENTS = {"open", "os.rename", "os.listdir", "os.scandir", "glob.glob", "pathlib.Path.glob"}
_PATTERN = "files like "
_INSTALLED = (sys.prefix, sys.base_prefix, site.getusersitepackages(), Path(__file__).parents[1])
_NOT_DATA = (*(f"{each}{os.sep}" for each in _INSTALLED), "/proc/", "/sys/", "/dev/", "/etc/")
_HOUSEKEEPERS = (
    "importlib",
    "_frozen_importlib",
    "linecache",
    "numba",
    "matplotlib.font",
    "tempfile",
    "janus_lib.files.atomic",
)
_LISTS_FOR_ITSELF = {"_iterdir", "_scandir", "scandir"}


def noted(compute: Callable[[], xr.Dataset]) -> xr.Dataset:
    """The result with its notes. Its warnings are held back for `without_notes` to give."""
    _listen()
    files: dict[str, str | None] = {}
    try:
        with warnings.catch_warnings(record=True) as heard, set_to(_FILES, files):
            result = compute()
    except BaseException:
        for each in heard:
            warn(str(each.message), each.category)
        raise
    if not isinstance(result, xr.Dataset):
        raise TypeError(f"only an xarray Dataset can be stored, not a {type(result).__name__}")
    notices = [str(each.message) for each in heard if each.category is StorageWarning]
    lasting = (each for each in heard if each.category is not StorageWarning)
    said = dict.fromkeys((_builtin(each.category), str(each.message)) for each in lasting)
    read = {name: state for name, state in files.items() if state is not None}
    return with_notes(result, files=read, warnings=list(said), notices=notices)


def notes_of(result: xr.Dataset) -> dict[str, Any]:
    return json.loads(result.attrs.get(NOTES, "{}"))


def with_notes(result: xr.Dataset, **more: Any) -> xr.Dataset:
    return result.assign_attrs({NOTES: json.dumps(notes_of(result) | more)})


def without_notes(result: xr.Dataset) -> xr.Dataset:
    """As if it had been made here and now: it warns, and its files count as read by the caller."""
    notes, files = notes_of(result), _FILES.get()
    for category, message in notes.get("warnings", []):
        warn(message, getattr(builtins, category))
    for message in notes.get("notices", []):  # which a store does not keep
        warn(message, StorageWarning)
    if files is not None:
        files.update(notes.get("files", {}) | files)
    result = result.copy()
    result.attrs.pop(NOTES, None)
    return result


def changed_files(result: xr.Dataset) -> dict[str, bool]:
    """Those of its inputs that are not as they were, and whether each is still there."""
    with unnoticed():
        now = {
            name: (_state(name), then) for name, then in notes_of(result).get("files", {}).items()
        }
    return {name: bool(state) for name, (state, then) in now.items() if state != then}


def unnoticed() -> AbstractContextManager[None]:
    """For the cache's own files, which are no one's inputs."""
    return set_to(_FILES, None)


def _builtin(category: type) -> str:
    return next(each.__name__ for each in category.__mro__ if each.__module__ == "builtins")


@functools.cache
def _listen() -> None:
    sys.addaudithook(_note)


def _note(event: str, details: tuple[Any, ...]) -> None:
    if event not in _EVENTS or (files := _FILES.get()) is None or isinstance(details[0], int):
        return
    if event == "os.rename":  # as when a draft becomes the file
        files.setdefault(os.fsdecode(details[1]), None)
        return
    path, caller = os.fsdecode(details[0] or "."), sys._getframe(1)
    is_listing = event in ("os.listdir", "os.scandir")
    if _is_housekeeping(caller, is_listing) or f"{Path(path).absolute()}{os.sep}".startswith(
        _NOT_DATA
    ):
        return
    if is_listing or event == "pathlib.Path.glob":
        path = os.path.join(glob.escape(path), "*" if is_listing else details[1])  # noqa: PTH118
    name = path if event == "open" else _PATTERN + path
    if event == "open" and details[2] & (os.O_WRONLY | os.O_CREAT):
        files[name] = None
    elif name not in files:
        with unnoticed():
            files[name] = _state(name) or None


def _is_housekeeping(frame: Any, is_listing: bool) -> bool:
    """Whether the file is code or a library's own cache, or the listing is part of a glob."""
    if is_listing and frame.f_code.co_name in _LISTS_FOR_ITSELF:
        return True
    while frame and frame.f_code is not noted.__code__:
        if frame.f_globals.get("__name__", "").startswith(_HOUSEKEEPERS):
            return True
        frame = frame.f_back
    return False


def _state(name: str) -> str:
    """A digest of a file, or of the names that match a pattern. Empty if there is no file."""
    if name.startswith(_PATTERN):
        found = sorted(glob.glob(name.removeprefix(_PATTERN), recursive=True))  # noqa: PTH207
        return hashlib.sha256(repr(found).encode()).hexdigest()[:16]
    try:
        if not Path(name).is_file():  # reading a pipe would take what is in it
            return ""
        with Path(name).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return ""
