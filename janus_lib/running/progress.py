"""Progress bars and advance notice of long work. JANUS_PROGRESS=0 silences the bars."""

import os
import sys
from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

from janus_lib.checks.context import set_to

QUIET_SECONDS, LONG_SECONDS = 3, 60
_AT_ONCE = ContextVar("bars_at_once", default=False)
_EXPECTED = ContextVar("seconds_announced", default=0.0)
_QUIET = ContextVar("no_bars", default=False)


class _Bar(tqdm):
    @property
    def format_dict(self) -> dict[str, Any]:
        """The first steps include compiling, and would foretell hours."""
        shown = super().format_dict
        if self.n < 0.03 * self.total:
            shown["bar_format"] = shown["bar_format"].replace("<{remaining}", "")
        return shown


class _NotebookLine:
    """One line of output that is redrawn, and then removed. On stderr it would leave a red box."""

    encoding = "utf-8"
    _shown: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        content = {"text/plain": text.strip()} if text.strip() else {}
        if self._shown:
            self._shown.update(content, raw=True)
        elif content:
            self._shown = display(content, raw=True, display_id=True)

    def flush(self) -> None:
        pass


def _is_in_a_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


def progress_bar(total: float, label: str, unit: str, show: bool) -> Any:
    """A bar that appears only once the work has taken a few seconds."""
    hidden = not show or _QUIET.get() or os.environ.get("JANUS_PROGRESS") == "0"
    layout = (
        "{desc}: {percentage:3.0f}%|{bar}| {n:,.0f}/{total:,.0f} {unit} [{elapsed}<{remaining}]"
    )
    is_watched = sys.stderr.isatty() or _is_in_a_notebook()  # a log keeps every update
    return _Bar(
        total=total,
        file=_NotebookLine() if _is_in_a_notebook() else None,
        desc=label,
        unit=unit,
        bar_format=layout,
        delay=0 if _AT_ONCE.get() else QUIET_SECONDS,
        mininterval=0.5 if is_watched else 30,
        maxinterval=60,
        leave=False,
        disable=hidden,
    )


def bars_at_once() -> AbstractContextManager[None]:
    """For work made of many short runs, none of which would last long enough to show a bar."""
    return set_to(_AT_ONCE, True)


def quietly() -> AbstractContextManager[None]:
    """For one part of a work that has a bar of its own."""
    return set_to(_QUIET, True)


def _announced(work: str, seconds: float) -> AbstractContextManager[None]:
    """For work with a measured length. Its parts' rough guesses are given only if far longer."""
    announce(work, seconds)
    return set_to(_EXPECTED, seconds)


def announce(work: str, seconds: float) -> None:
    """Say so before starting anything that will take more than a minute."""
    if seconds > max(LONG_SECONDS, 3 * _EXPECTED.get()) and not _QUIET.get():
        length = f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{seconds / 60:.0f} min"
        print(f"{work} will take roughly {length}; interrupt to stop.", file=sys.stderr, flush=True)
