"""Where the runs of a whole block of code keep their progress, and for how long."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from janus_lib.checks.context import set_to
from janus_lib.files.atomic import PathLike, _expanded

WORK_FOLDER: ContextVar[Path | None] = ContextVar("work_folder", default=None)
UNSAVED: ContextVar[list[Any] | None] = ContextVar("unsaved_runs", default=None)


def resuming(folder: PathLike | None) -> contextlib.AbstractContextManager[None]:
    """Within the block, a run with no `checkpoint` or a sweep with no `store` uses `folder`."""
    return set_to(WORK_FOLDER, None if folder is None else _expanded(folder))


@contextlib.contextmanager
def until_saved() -> Iterator[None]:
    """If the block fails, the runs that ended within it stay whole in their checkpoints."""
    drivers: list[Any] = []
    try:
        with set_to(UNSAVED, drivers):
            yield
    except BaseException:
        for driver in drivers:
            driver.keep()
        raise
    for driver in drivers:
        driver.discard()
