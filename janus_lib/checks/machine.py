"""The cores and memory this process may really use, a container's limits included."""

import math
import os
import re
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

import psutil

from janus_lib.checks._warning import warn

CGROUP, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# The files that hold the cap and the usage, and the name of the cache that could be given back.
MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
# Set while a worker does a job: the other cores are the other workers'.
ONE_CORE = ContextVar("one_core", default=False)


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _numbers(path: Path) -> list[float]:
    """The numbers in a control-group file: none if it is absent or sets no limit."""
    words = _text(path).split()
    return [float(word) for word in words] if all(word.isdecimal() for word in words) else []


def _groups(controller: str) -> Iterator[Path]:
    """This process's control group and all above it, in either version: any may set a limit."""
    yield from (CGROUP, CGROUP / controller)
    for line in _text(MEMBERSHIP).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            root, own = CGROUP / (controllers and controller), Path(path.lstrip("/"))
            yield from (root / group for group in (own, *own.parents))


def _setting(name: str, sized: bool = False) -> float:
    """A limit from the environment. A size may end in K, M, G or T, in powers of 1024."""
    text = os.environ.get(name, "").strip()
    match = re.fullmatch(r"(\d+\.?\d*(?:e\+?\d+)?|\.\d+) *(?:([kmgt])i?)?b?", text.lower())
    if match and (sized or not match[2]):
        return float(match[1]) * 1024 ** " kmgt".index(match[2] or " ") or math.inf
    if text:
        example = "2000000000 or 2G" if sized else "2"
        warn(f"{name}={text} is ignored: write it like {example}")
    return math.inf


def usable_cores() -> int:
    """Binder shows dozens of cores and grants one: CPU_LIMIT and the control group say so."""
    if ONE_CORE.get():
        return 1
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [visible or 1, _setting("CPU_LIMIT"), _setting("NUMBA_NUM_THREADS")]
    for group in _groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            quota = [number for name in names for number in _numbers(group / name)]
            if len(quota) == 2 and quota[0] > 0:
                limits.append(quota[0] / quota[1])
    return max(1, int(min(limits)))


def _keep_blas_to_usable_cores() -> None:
    """OpenBLAS starts a thread for each core that it sees, whatever the quota."""
    with warnings.catch_warnings(action="ignore"):  # a bad limit is named when a run reads it
        cores = usable_cores()
    names = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    if cores < (os.cpu_count() or 1) and not os.environ.keys() & {*names, "OMP_NUM_THREADS"}:
        from threadpoolctl import threadpool_limits

        threadpool_limits(cores, "blas")
        os.environ.update(dict.fromkeys(names, str(cores)))  # for a library that loads later


def usable_memory() -> float:
    """Bytes that this process can still take."""
    own = psutil.Process().memory_info().rss
    room = [psutil.virtual_memory().available, _setting("MEM_LIMIT", sized=True) - own]
    for group in _groups("memory"):
        for cap_file, usage_file, cache_name in MEMORY_FILES:
            for cap in _numbers(group / cap_file):
                (used,) = _numbers(group / usage_file) or [own]
                cache = re.search(rf"^{cache_name} (\d+)", _text(group / "memory.stat"), re.M)
                room.append(cap - used + (int(cache[1]) if cache else 0))
    return min(room)


def require_memory(needed: float, request: str) -> None:
    """Refuse at once, where the system would otherwise kill the process some way into the run."""
    usable = usable_memory()
    if needed > usable:
        raise MemoryError(
            f"{request} needs about {needed / 1e9:,.2f} GB of memory, "
            f"and {max(usable, 0) / 1e9:,.2f} GB is available"
        )
