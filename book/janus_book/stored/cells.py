"""Finds the runs in the chapters' scripts, for whoever needs one without its notebook."""

import ast
import linecache
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from janus_book.stored.recipe import Recipe

_CHECKOUT = Path(__file__).parents[3] / "notebooks"
_SHIPPED = Path(__file__).parents[1] / "scripts"
SCRIPTS = _SHIPPED if _SHIPPED.is_dir() else _CHECKOUT
RETIRED = Path(__file__).parents[1] / "retired" / "cells.py"

RUN_CELL = re.compile(r'^# %% tags=\[[^\n]*"run"[^\n]*\n.*?(?=^# %%|\Z)', re.DOTALL | re.MULTILINE)
RUN_NAME = re.compile(r"^@results\.run\(.*?^def (\w+)\(", re.DOTALL | re.MULTILINE)
IMPORT = re.compile(r"^(?:import .*|from \S+ import (?:\([^)]*\)|.*))", re.MULTILINE)


def scripts() -> list[Path]:
    return [*sorted(SCRIPTS.glob("*.py")), RETIRED]


def runs_in(script: Path) -> list[str]:
    cells = RUN_CELL.findall(script.read_text(encoding="utf-8"))
    return [name for cell in cells for name in RUN_NAME.findall(cell)]


def homes() -> dict[str, Path]:
    """Each run, with the first script that defines it."""
    found: dict[str, Path] = {}
    for script in scripts():
        for name in runs_in(script):
            found.setdefault(name, script)
    return found


def execute(
    script: Path, make: Callable[..., Recipe], size: Any, only: str | None = None
) -> dict[str, Recipe]:
    """Execute the cells tagged "run". `make(function, model)` stands in for `results.run`.

    With `only`, stop after that run's cell, as a later one may change what its helpers read.
    """
    text, recipes = script.read_text(encoding="utf-8"), {}

    def run(model: Any) -> Callable[[Any], None]:
        def define(function: Any) -> None:
            if only in (None, function.__name__):
                recipes[function.__name__] = make(function, model)

        return define

    # Blank lines keep the line numbers, by which Python finds a function's source.
    cells = ["\n" * text.count("\n", 0, cell.start()) + cell[0] for cell in RUN_CELL.finditer(text)]
    names = {"__name__": script.stem, "results": SimpleNamespace(run=run), "size": size}
    used = set(re.findall(r"\w+", "".join(cells)))
    for statement in IMPORT.findall(text):
        exec(_only(statement, used), names)
    linecache.checkcache(str(script))
    for cell in cells:
        if only not in recipes:
            exec(compile(cell, script, "exec"), names)
    return recipes


def _only(statement: str, used: set[str]) -> str:
    """An import of just the names in use. The others may need Jupyter, which a wheel lacks."""
    node: Any = ast.parse(statement).body[0]
    node.names = [each for each in node.names if (each.asname or each.name.split(".")[0]) in used]
    return ast.unparse(node) if node.names else ""


class ChapterRecipes(Mapping[str, Recipe]):
    """Every chapter's runs. A script is executed only when one of its own is asked for."""

    def __init__(self, make: Callable[..., Recipe], size: Any) -> None:
        self._make, self._size = make, size
        self._loaded: dict[str, Recipe] = {}
        self.homes = homes()

    def __getitem__(self, name: str) -> Recipe:
        if name not in self._loaded:
            self._loaded |= execute(self.homes[name], self._make, self._size, name)
        return self._loaded[name]

    def __contains__(self, name: object) -> bool:
        return name in self.homes

    def __iter__(self) -> Iterator[str]:
        return iter(self.homes)

    def __len__(self) -> int:
        return len(self.homes)
