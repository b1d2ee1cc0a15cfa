"""The cores and memory this process may really use, a container's limits included."""

import math
import os
from pathlib import Path

import psutil

CGROUP = Path("/sys/fs/cgroup")


def _numbers(name: str) -> list[float]:
    """The numbers in a control-group file: none if it is absent or sets no limit."""
    try:
        return [float(word) for word in (CGROUP / name).read_text().split()]
    except (OSError, ValueError):
        return []


def _setting(name: str) -> float:
    try:
        value = float(os.environ.get(name, ""))
    except ValueError:
        return math.inf
    return value if value > 0 else math.inf


def usable_cores() -> int:
    """Binder shows dozens of cores and grants one: CPU_LIMIT and the control group say so."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [visible or 1, _setting("CPU_LIMIT"), _setting("NUMBA_NUM_THREADS")]
    for quota in (
        _numbers("cpu.max"),
        _numbers("cpu/cpu.cfs_quota_us") + _numbers("cpu/cpu.cfs_period_us"),
    ):
        if len(quota) == 2 and quota[0] > 0:
            limits.append(quota[0] / quota[1])
    return max(1, int(min(limits)))


def usable_memory() -> float:
    """Bytes that this process can still take."""
    caps = [
        _setting("MEM_LIMIT"),
        *_numbers("memory.max"),
        *_numbers("memory/memory.limit_in_bytes"),
    ]
    return min(psutil.virtual_memory().available, min(caps) - psutil.Process().memory_info().rss)


def require_memory(needed: float, request: str) -> None:
    """Refuse at once, where the system would otherwise kill the process some way into the run."""
    usable = usable_memory()
    if needed > usable:
        raise MemoryError(
            f"{request} needs about {needed / 1e9:,.2f} GB of memory, "
            f"and {max(usable, 0) / 1e9:,.2f} GB is available"
        )
