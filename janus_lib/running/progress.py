"""Progress bars and advance notice of long work. JANUS_PROGRESS=0 silences the bars."""

import contextlib
import os
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

QUIET_SECONDS, LONG_SECONDS = 3, 60
_AT_ONCE = ContextVar("bars_at_once", default=False)


def progress_bar(total: float, label: str, unit: str, show: bool) -> Any:
    """A bar that appears only once the work has taken a few seconds."""
    hidden = not show or os.environ.get("JANUS_PROGRESS") == "0"
    layout = (
        "{desc}: {percentage:3.0f}%|{bar}| {n:,.0f}/{total:,.0f} {unit} [{elapsed}<{remaining}]"
    )
    return tqdm(
        total=total,
        desc=label,
        unit=unit,
        bar_format=layout,
        delay=0 if _AT_ONCE.get() else QUIET_SECONDS,
        mininterval=0.5,
        leave=False,
        disable=hidden,
    )


@contextlib.contextmanager
def bars_at_once() -> Iterator[None]:
    """For work made of many short runs, none of which would last long enough to show a bar."""
    token = _AT_ONCE.set(True)
    try:
        yield
    finally:
        _AT_ONCE.reset(token)


def announce(work: str, seconds: float) -> None:
    """Say so before starting anything that will take more than a minute."""
    if seconds > LONG_SECONDS:
        length = f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{seconds / 60:.0f} min"
        print(f"{work} will take roughly {length}; interrupt to stop.", file=sys.stderr, flush=True)
