"""One folder for the checkpoints and sweep stores of a whole block of code."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from janus_lib.files.atomic import PathLike

WORK_FOLDER: ContextVar[Path | None] = ContextVar("work_folder", default=None)


@contextlib.contextmanager
def resuming(folder: PathLike | None) -> Iterator[None]:
    """Within the block, a run with no `checkpoint` or a sweep with no `store` uses `folder`."""
    token = WORK_FOLDER.set(None if folder is None else Path(folder))
    try:
        yield
    finally:
        WORK_FOLDER.reset(token)
