"""Checks, executes and validates the chapters."""

import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import jupytext
import nbformat

from book.tools import forking
from janus_book.chapter import _NO_PICTURES
from janus_book.stored._published import BUILDING
from janus_lib.checks.machine import usable_cores

SANITIZE = Path(__file__).with_name("nbval.cfg")
START_UP = Path(__file__).with_name("watch")
CELL_TIMEOUT = 1800
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
OFF_THE_PAGE = {"remove-cell", "remove-input", "hide-input"}
KERNEL_ENVIRONMENT = {
    "JANUS_PROGRESS": "0",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONPATH": os.pathsep.join(filter(None, [str(START_UP), os.environ.get("PYTHONPATH")])),
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
}
Settings = dict[str, str] | None  # more of the environment


class ChapterError(Exception):
    """A chapter cannot go into the book."""


def in_folder(folder: Path) -> list[Path]:
    stems = {path.stem for ending in ("py", "ipynb") for path in folder.glob(f"*.{ending}")}
    return [folder / f"{stem}.ipynb" for stem in sorted(stems)]


def each(action: Callable[[Path], None], notebooks: Iterable[Path]) -> None:
    # One more than the cores, since a kernel leaves its core idle while it starts and stops.
    with ThreadPoolExecutor(min(4, usable_cores() + 1)) as pool:
        list(pool.map(action, notebooks))


def _sources(notebook: Any) -> list[tuple[str, str, list[str]]]:
    return [(c.cell_type, c.source.strip(), c.metadata.get("tags", [])) for c in notebook.cells]


def check(notebook: Path) -> None:
    """The pair must agree, and the notebook must have run from top to bottom."""
    script, mend = notebook.with_suffix(".py"), f"run `make refresh CHAPTERS={notebook.stem}`"
    if not script.exists() or not notebook.exists():
        raise ChapterError(f"{notebook.stem} lacks one half of its pair; {mend}")
    committed = jupytext.read(notebook)
    if _sources(committed) != _sources(jupytext.read(script)):
        raise ChapterError(f"{notebook.name} and {script.name} are out of sync; {mend}")
    counts = [cell.execution_count for cell in committed.cells if cell.cell_type == "code"]
    if counts != list(range(1, len(counts) + 1)):
        raise ChapterError(f"{notebook.name} has not been executed from top to bottom; {mend}")


def _run(step: str, notebook: Path, *arguments: str | Path, settings: Settings = None) -> None:
    environment = os.environ | KERNEL_ENVIRONMENT | (settings or {})
    for _ in range(2):  # kernels that start together may choose the same free port
        passed, printed = forking.run_module([str(each) for each in arguments], environment)
        if passed or "Kernel died before replying to kernel_info" not in printed:
            break
    if not passed:
        raise ChapterError(f"{printed[-6000:]}\n{notebook.name} failed under {step}")
    print(f"{step}: {notebook.name}", flush=True)


def sync(notebook: Path) -> None:
    """Copy the newer half of the pair over the older."""
    halves = [path for path in (notebook.with_suffix(".py"), notebook) if path.exists()]
    if not halves:
        raise ChapterError(f"there is no chapter {notebook.stem}")
    _run("jupytext", notebook, "jupytext", "--sync", halves[0])


def _metadata(tags: list[str]) -> dict[str, Any]:
    """Code that the page leaves out is folded away in Jupyter, but for the reader's switches."""
    metadata: dict[str, Any] = {"tags": tags} if tags else {}
    if OFF_THE_PAGE.intersection(tags) and "parameters" not in tags:
        metadata["jupyter"] = {"source_hidden": True}
    return metadata


def execute(
    notebook: Path, output: Path, scale: str | None = None, settings: Settings = None
) -> None:
    """Run the chapter into `output`, less all that would differ from run to run."""
    output.parent.mkdir(parents=True, exist_ok=True)
    flags = ["--cwd", str(notebook.parent), "--execution-timeout", str(CELL_TIMEOUT)]
    flags += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
    _run(
        "papermill",
        notebook,
        "papermill",
        notebook,
        output,
        *flags,
        *(["-p", "scale", scale] if scale else []),
        settings=settings,
    )
    executed = nbformat.read(output, 4)
    executed.metadata = {key: executed.metadata[key] for key in ("kernelspec", "jupytext")}
    executed.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for index, cell in enumerate(executed.cells):
        cell.id = f"cell-{index}"
        cell.metadata = _metadata(cell.metadata.get("tags", []))
        for item in cell.get("outputs", []):
            item.get("data", {}).pop(WIDGET_VIEW, None)  # it would load a script from a CDN
    nbformat.write(executed, output)


def validate(notebook: Path) -> None:
    """Rerun the chapter, and compare strictly with the outputs that it was saved with."""
    flags = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", str(SANITIZE)]
    plugins = ["-p", "nbval.plugin", "-p", "no:cacheprovider"]
    settings = {_NO_PICTURES: "1", BUILDING: "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    _run("nbval", notebook, "pytest", "-q", *plugins, *flags, notebook, settings=settings)
