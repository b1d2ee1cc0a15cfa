"""Runs a tool as `python -m` would, but forked from a process that has already imported it."""

import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

if "forkserver" in multiprocessing.get_all_start_methods():
    CONTEXT = multiprocessing.get_context("forkserver")
    CONTEXT.set_forkserver_preload(
        ["jupytext.cli", "nbformat", "papermill.cli", "pytest", "nbval.kernel"]
    )
else:
    CONTEXT = multiprocessing.get_context("spawn")  # type: ignore[assignment]


def run_module(arguments: list[str], environment: dict[str, str]) -> tuple[bool, str]:
    """Whether it succeeded, and all that it printed."""
    with tempfile.TemporaryDirectory() as folder:
        (log := Path(folder, "log")).touch()
        process = CONTEXT.Process(target=_as_main, args=(arguments, environment, log))
        process.start()
        process.join()
        return process.exitcode == 0, log.read_text(encoding="utf-8", errors="replace")


def _as_main(arguments: list[str], environment: dict[str, str], log: Path) -> None:
    os.environ.clear()
    os.environ.update(environment)
    for stream in (1, 2):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream)
    sys.argv = arguments
    runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
