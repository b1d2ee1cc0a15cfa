"""Warnings that point at the caller's own line, and that a result can keep."""

import sys
import warnings
from contextvars import ContextVar
from pathlib import Path
from typing import Any

RAISED: ContextVar[list[str] | None] = ContextVar("warnings_raised", default=None)
_LIBRARY = Path(__file__).parents[1]


class StorageWarning(UserWarning):
    """Trouble with a file, which leaves the result as it would have been."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    if category is not StorageWarning and (raised := RAISED.get()) is not None:
        raised.append(message)
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and _is_passed_over(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _is_passed_over(frame: Any) -> bool:
    is_plumbing = frame.f_globals.get("__name__") in ("contextlib", "dataclasses")
    return is_plumbing or Path(frame.f_code.co_filename).is_relative_to(_LIBRARY)
