"""Time and peak memory as each size grows to ten times its usual value."""

from typing import Any

from benchmarks.timing import in_fresh_process

# The first three run a short stretch from the ring, since their cost is linear in time.
RING = "initial=jl.solve_radial(nr=60, npsi=12)"
SERIES = {
    "nx": (f"solve_pde(nx={{}}, t_end=1000, {RING})", (64, 128, 320, 640)),
    "ntheta": (f"solve_pde(ntheta={{}}, {RING})", (30, 60, 150, 300)),
    "n": (f"simulate_agents(n={{}}, t_end=1000, {RING})", (1000, 2000, 5000, 10_000)),
    "t_end (PDE)": ("solve_pde(t_end={})", (10_000, 30_000, 100_000)),
    "t_end (agents)": ("simulate_agents(n=200, t_end={})", (10_000, 30_000, 100_000)),
}


def measure() -> dict[str, Any]:
    return {
        name: [{"size": size, **in_fresh_process(call.format(size))} for size in sizes]
        for name, (call, sizes) in SERIES.items()
    }
