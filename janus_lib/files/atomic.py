"""Writing a file whole or not at all."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path

PathLike = str | os.PathLike[str]


def _draft_of(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex}.draft{target.suffix}")


def check_writable(path: PathLike, overwrite: bool = False) -> Path:
    """Raise now whatever writing `path` would raise later. Missing folders are made."""
    target = Path(path)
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
