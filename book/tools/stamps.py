"""Lets the build skip a step whose inputs and outputs are as they were when it last passed.

A chapter's inputs are not declared. They are the files that its processes were seen to read.
"""

import contextlib
import hashlib
import json
import os
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from janus_book.stored import cells, index

TOOLS = Path(__file__).parent
ROOT = TOOLS.parent.parent
TICK = 0.05  # s: several ticks of the coarse clock that dates files
# A file, and how much of it counts: "whole", or of a chapter's script only its "runs".
Input = tuple[Path, str]


def files_in(*folders: Path) -> list[Input]:
    found = (path for folder in folders for path in folder.rglob("*") if path.is_file())
    return [(path, "whole") for path in found if "__pycache__" not in path.parts]


def _content(path: Path, part: str) -> bytes:
    if not path.is_file():
        return b"missing"
    if part == "whole":
        return path.read_bytes()
    text, entries = path.read_text(encoding="utf-8"), index.read_index()
    stored = [entries.get(name) for name in cells.runs_in(path)]
    return repr([cells.IMPORT.findall(text), cells.RUN_CELL.findall(text), stored]).encode()


def _surroundings() -> list[Any]:
    """What any step may depend on without reading it from the checkout."""
    packages = sorted(path.name for path in Path(sysconfig.get_path("purelib")).glob("*-info"))
    return [sys.version, packages, os.environ.get("JANUS_RESULTS"), cells.homes()]


def _digest(inputs: Iterable[Input]) -> str:
    digest = hashlib.sha256(repr(_surroundings()).encode())
    for path, part in sorted({*inputs, *files_in(TOOLS)}):
        digest.update(os.fsencode(path) + hashlib.sha256(_content(path, part)).digest())
    return digest.hexdigest()


class Stamp:
    """One step's record. `known` are the inputs that it has whatever it reads."""

    def __init__(self, path: Path, known: list[Input]) -> None:
        self.path, self.known = path, known

    def holds(self) -> bool:
        try:
            saved = json.loads(self.path.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return False
        files = [(Path(path), part) for path, part in saved["files"]]
        return bool(saved["digest"] == _digest([*files, *self.known]))

    @contextlib.contextmanager
    def renewed(self, *outputs: Path) -> Iterator[list[Input]]:
        """Do the step within this, and add what it read to the list that this gives."""
        self.path.unlink(missing_ok=True)
        time.sleep(TICK)
        began, inputs = time.time() - TICK / 2, [*self.known]
        yield inputs
        if any(path.exists() and began < path.stat().st_mtime <= time.time() for path, _ in inputs):
            return  # edited meanwhile, so the step may have seen either version
        inputs += files_in(*outputs) + [(path, "whole") for path in outputs]
        saved = {"files": [(str(path), part) for path, part in inputs], "digest": _digest(inputs)}
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_text(json.dumps(saved), encoding="utf-8")


@contextlib.contextmanager
def watching(inputs: list[Input]) -> Iterator[dict[str, str]]:
    """Gives settings for a chapter. What its Python processes then read joins `inputs`."""
    with tempfile.TemporaryDirectory() as folder:
        (log := Path(folder, "reads")).touch()
        yield {"JANUS_READS": str(log)}
        lines = os.fsdecode(log.read_bytes()).splitlines()
    if not lines:
        raise RuntimeError("the files that a chapter read were not recorded")
    scripts = cells.scripts()
    for how, _, name in (line.partition(" ") for line in lines):
        path = Path(name)
        if how == "read" and path.suffix == ".py" and path.is_relative_to(ROOT / "janus_lib"):
            continue  # only to name its edition; what it imports is listed as run
        if path in scripts:  # all are read to find the runs' names, and only runs are executed
            inputs += [(path, "runs")] * (how == "ran")
        elif path != index.INDEX and (_is_source(path) or path.suffix == ".nc"):
            inputs.append((path, "whole"))


def _is_source(path: Path) -> bool:
    made = (Path(sys.prefix), ROOT / "_build")
    is_made = "__pycache__" in path.parts or any(map(path.is_relative_to, made))
    return path.is_relative_to(ROOT) and not is_made and not path.is_dir()
