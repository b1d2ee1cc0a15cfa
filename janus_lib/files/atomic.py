"""Writing a file whole or not at all."""

import contextlib
import os
import tempfile
import uuid
from collections.abc import Iterator
from pathlib import Path

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike, overwrite: bool = False) -> Path:
    """Raise now whatever writing `path` would raise later. Missing folders are made."""
    target = Path(path)
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a folder; name a file")
    if target.exists() and not overwrite:
        raise FileExistsError(f"{target} already exists; ask to overwrite it, or pick another name")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise OSError(f"cannot write {target}: {error.strerror} ({target.parent})") from error
    return target


@contextlib.contextmanager
def replacing(path: PathLike, overwrite: bool = False) -> Iterator[Path]:
    """Yield a draft's path. It takes the place of `path` only if the block finishes."""
    target = check_writable(path, overwrite)
    draft = target.with_name(f".{uuid.uuid4().hex}.draft{target.suffix}")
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
