"""How kernels are compiled, and how they are shared among threads."""

import contextlib
import functools
import hashlib
import io
import itertools
import os
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import IndexDataCacheFile


@functools.cache
def _edition() -> str:
    """A digest of every kernel's source; empty if the sources are not installed."""
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12] if sources else ""


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content, 1).to_bytes(4)


def _is_whole(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    return content[-4:] == _checksum(content[:-4])


class _CheckedFiles(IndexDataCacheFile):
    """numba's cache files, each ending in a checksum. A damaged one counts as missing.

    Catching errors would not do: damaged machine code can load, and then crash or miscompute.
    """

    @contextlib.contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(filepath) as file:
            file.write(content.getvalue() + _checksum(content.getvalue()))

    def _load_index(self) -> Any:
        return super()._load_index() if _is_whole(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_whole(self._data_path(name)) else None


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` to run without the GIL, cached on disk where a folder is writable."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    # numba's cache watches only a kernel's own file, and not those of the kernels that it calls.
    # It files the code under this name, so a change in any of them starts a new entry.
    function.__qualname__ += f"_{_edition()}"
    try:
        compiled: Any = numba.njit(cache=bool(_edition()), **options)(function)
    except RuntimeError:  # numba found nowhere to keep its cache
        return numba.njit(**options)(function)
    if _edition() and compiled is not function:  # NUMBA_DISABLE_JIT leaves it as it is
        compiled._cache._cache_file.__class__ = _CheckedFiles
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """A part of a kernel's inner loop. A call would count references to its arrays each time."""
    options: dict[str, Any] = {"forceinline": True, "error_model": "numpy", "_nrt": False}
    return numba.njit(**options)(function)


@functools.cache
def _pool(_process: int) -> ThreadPoolExecutor:
    """One pool a process, as a forked child inherits none of its parent's threads."""
    return ThreadPoolExecutor(thread_name_prefix="janus")


def in_thread(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    """Start the call in another thread, or make it in this one once the main thread has ended."""
    try:
        return _pool(os.getpid()).submit(function, *arguments)
    except RuntimeError as error:
        if "cannot schedule" not in str(error):  # after any other, the call is still queued
            raise
    done: Future[Any] = Future()
    done.set_result(function(*arguments))
    return done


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
    pending = [in_thread(function, *share, *arguments) for share in others]
    function(*mine, *arguments)
    for job in pending:
        job.result()
