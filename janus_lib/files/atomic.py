"""Writing a file whole or not at all."""

import contextlib
import functools
import os
import platform
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path

import psutil

PathLike = str | os.PathLike[str]
_MACHINE = f"{zlib.crc32(platform.node().encode()):08x}"


def _expanded(path: PathLike) -> Path:
    """Every path that a user gives comes through here, so that `~` means the home folder."""
    return Path(os.path.expanduser(path))  # noqa: PTH111  # which, unlike Path's, leaves "~draft.nc"


def _draft_of(target: Path) -> Path:
    """Named after its writer, so that one left by a killed process can be told from one in use."""
    return target.with_name(f".{_MACHINE}-{os.getpid()}-{uuid.uuid4().hex}.draft{target.suffix}")


@functools.cache
def _remove_abandoned_drafts(folder: Path, _once_for_process: int) -> None:
    for draft in folder.iterdir():
        with contextlib.suppress(OSError, ValueError):
            is_ours = draft.name.startswith(f".{_MACHINE}-") and ".draft" in draft.name
            if is_ours and not psutil.pid_exists(int(draft.name.split("-")[1])):
                draft.unlink()


def check_writable(path: PathLike, overwrite: bool = False) -> Path:
    """Raise now whatever writing `path` would raise later. Missing folders are made."""
    target = _expanded(path)
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a folder; name a file")
    if target.exists() and not overwrite:
        raise FileExistsError(f"{target} already exists; ask to overwrite it, or pick another name")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        # Not tempfile, which on Windows retries for hours in a folder that it may not write in.
        probe = _draft_of(target)
        probe.touch(exist_ok=False)
        probe.unlink()
        _remove_abandoned_drafts(target.parent.absolute(), os.getpid())
    except OSError as error:
        raise OSError(f"cannot write {target}: {error.strerror} ({target.parent})") from error
    return target


@contextlib.contextmanager
def replacing(path: PathLike, overwrite: bool = False) -> Iterator[Path]:
    """Yield a draft's path. It takes the place of `path` only if the block finishes."""
    target = check_writable(path, overwrite)
    draft = _draft_of(target)
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        reason = error.strerror or error
        raise OSError(f"cannot write {target}: {reason}; nothing was changed") from error
    finally:
        draft.unlink(missing_ok=True)
