"""Time and peak memory as each size grows."""

from typing import Any

from benchmarks.timing import in_fresh_process

# The first two run a short stretch from the ring, since their cost is linear in time.
RING = "initial=jl.solve_radial(nr=60, npsi=12)"
SERIES = {
    "nx": (f"solve_pde(nx={{}}, t_end=1000, {RING})", (64, 128, 320, 640)),
    "ntheta": (f"solve_pde(ntheta={{}}, {RING})", (30, 60, 150, 300)),
    "t_end": ("solve_pde(t_end={})", (10_000, 30_000, 100_000)),
}
SWARMS = (75, 200, 1000, 5000, 20_000, 200_000, 1_000_000)
AGENT_STEPS = 20_000_000  # in each run, whatever its size


def measure() -> dict[str, Any]:
    return {
        name: [{"size": size, **in_fresh_process(call.format(size))} for size in sizes]
        for name, (call, sizes) in SERIES.items()
    }


def swarms() -> list[dict[str, float]]:
    """From the ring, where more agents are near the threshold than in a scatter."""
    rows = []
    for n in SWARMS:
        steps = max(AGENT_STEPS // n, 50)
        call = f"simulate_agents(n={n}, t_end={steps / 2}, initial=ring, times=1, threads={{}})"
        one, two = (
            in_fresh_process(call.format(t), before="ring = jl.solve_radial()") for t in (1, 2)
        )
        times = {"one": one["seconds"], "two": two["seconds"]}
        rows.append({"n": n, "steps": steps, "megabytes": two["megabytes"], **times})
    return rows
