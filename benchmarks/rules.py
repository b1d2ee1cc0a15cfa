"""What a rule of one's own costs, on one core."""

from typing import Any

import janus_lib as jl
from benchmarks.timing import timed

OWN = jl.Model(weight="exp=120", response="hill=8")
AGENTS, PLAIN_STEPS, FAST_STEPS = 2000, 10, 400


def _pde(model: jl.Model, scheme: str) -> float:
    def run(nx: int = 128) -> Any:
        return jl.solve_pde(model, nx, 30, scheme=scheme, times=1, threads=1)

    run(8)  # compiles
    return timed(run, 3)[0]


def _step(method: str, steps: int) -> float:
    def run() -> Any:
        return jl.simulate_agents(OWN, AGENTS, steps, dt=1, method=method, times=1, threads=1)

    return timed(run, 3)[0] / (steps + 1)  # the last snapshot takes one more look


def measure() -> dict[str, Any]:
    schemes = {s: {"paper": _pde(jl.Model(), s), "own": _pde(OWN, s)} for s in ("upwind", "muscl")}
    steps = {"numpy": _step("numpy", PLAIN_STEPS), "fast": _step("fast", FAST_STEPS)}
    return schemes | {"agents": steps}
