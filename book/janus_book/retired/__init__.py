"""Released functions that the book has no more use for. Only `janus_lib._moved` leads here."""

import importlib
from collections.abc import Callable
from typing import Any


def forward(*names: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which keeps these names of `retired.findings` at their old path."""

    def find(name: str) -> Any:
        if name not in names:
            raise AttributeError(name)
        return getattr(importlib.import_module("janus_book.retired.findings"), name)

    return find
