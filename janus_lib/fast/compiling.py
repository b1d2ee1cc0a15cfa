"""How kernels are compiled, and how they are shared among threads."""

import functools
import hashlib
import itertools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numba


@functools.cache
def _edition() -> str:
    """A digest of every kernel's source; empty if the sources are not installed."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12] if sources else ""


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` to run without the GIL, cached on disk where a folder is writable."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    # numba's cache watches only a kernel's own file, and not those of the kernels that it calls.
    # It files the code under this name, so a change in any of them starts a new entry.
    function.__qualname__ += f"_{_edition()}"
    try:
        return numba.njit(cache=bool(_edition()), **options)(function)
    except RuntimeError:  # numba found nowhere to keep its cache
        return numba.njit(**options)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A part of a kernel's inner loop. A call would count references to its arrays each time."""
    options: dict[str, Any] = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return numba.njit(**options)(function)


@functools.cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """One pool a process, as a forked child inherits none of its parent's threads."""
    return ThreadPoolExecutor(thread_name_prefix="janus")


def split(function: Callable[..., None], count: int, threads: int, *arguments: Any) -> None:
    """Call function(first, last, *arguments) on shares of range(count), one share a thread.

    Plain threads rather than numba's prange: they are safe under Dask, in a widget's
    background thread and after a fork, and they do not spin on a busy machine.
    """
    if threads == 1 or count == 1:
        function(0, count, *arguments)
        return
    shares = min(threads, count)
    mine, *others = itertools.pairwise(count * i // shares for i in range(shares + 1))
    pending = [_pool(os.getpid()).submit(function, *share, *arguments) for share in others]
    function(*mine, *arguments)
    for job in pending:
        job.result()
