"""Clocks, and fresh processes to measure in."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The least wall time of `repeats` calls, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_fresh_process(
    call: str, environment: dict[str, str] | None = None, before: str = ""
) -> dict[str, float]:
    """Time and peak memory of `call`, and of the whole process, after a tiny warm-up run."""
    solver = call.partition("(")[0]
    script = f"""
import json, re, time
import janus_lib as jl
jl.{solver}({"nx=8" if solver == "solve_pde" else "n=8"}, t_end=1)
{before}
start = time.perf_counter()
jl.{call}
seconds = time.perf_counter() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps({{"seconds": seconds, "megabytes": int(peak) / 1000}}))
"""
    command = [sys.executable, "-c", script]
    whole, output = timed(lambda: subprocess.check_output(command, env=environment))
    return json.loads(output) | {"process_seconds": whole}
