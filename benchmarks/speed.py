"""Each engine against its baselines, to 10,000 s."""

import os
import tempfile
from typing import Any

import numpy as np

import janus_lib as jl
from benchmarks import jax_baseline
from benchmarks.timing import in_fresh_process, timed
from janus_lib.dataset import last_swarm
from janus_lib.grid import Grid
from janus_lib.running.starts import pde_start

T_END, DT = 10_000, 0.5
FINE_STRETCH = 10  # seconds of the 512² × 60 run that RK45 is timed on
NUMPY_STEPS, JAX_STEPS = 30, 200


def small_pde() -> dict[str, Any]:
    grid = Grid(64, 30, 250.0)
    rk45, exact = timed(lambda: jl.solve_pde(method="RK45"))
    fast, run = timed(jl.solve_pde, repeats=5)
    start = pde_start("random", grid, np.random.default_rng(0)).astype(np.float32)
    solver: Any = jax_baseline.pde_solver(jl.Model(), grid, T_END)
    compiling, compiled = timed(lambda: solver.lower(start).compile())
    jax, end = timed(lambda: np.asarray(compiled(start)), repeats=2)
    jax_density = jl.density(exact).copy(data=end.sum(axis=0) * grid.dtheta)
    return {
        "fast": fast,
        "rk45": rk45,
        "jax": jax,
        "jax_compile": compiling,
        "fast_l1": jl.l1_distance(run, exact),
        "jax_l1": jl.l1_distance(jax_density, exact),
    }


def large_pde() -> dict[str, Any]:
    whole = in_fresh_process("solve_pde(nx=512, ntheta=60)")
    case: dict[str, Any] = {"nx": 512, "ntheta": 60, "initial": jl.solve_radial(), "times": 1}
    set_up, _ = timed(lambda: jl.solve_pde(**case, t_end=0, method="RK45"))
    stretch, exact = timed(lambda: jl.solve_pde(**case, t_end=FINE_STRETCH, method="RK45"))
    return {
        "fast": whole["seconds"],
        "megabytes": whole["megabytes"],
        "rk45": (stretch - set_up) * T_END / FINE_STRETCH,
        "stretch": FINE_STRETCH,
        "stretch_evaluations": exact.attrs["evaluations"],
        "fast_l1": jl.l1_distance(jl.solve_pde(**case, t_end=FINE_STRETCH), exact),
    }


def agents(n: int = 5000) -> dict[str, Any]:
    model, steps = jl.Model(), T_END / DT
    fast, run = timed(lambda: jl.simulate_agents(n=n, times=11))
    swarm = last_swarm(run)
    numpy, _ = timed(
        lambda: jl.simulate_agents(initial=run, t_end=NUMPY_STEPS * DT, method="numpy", times=1)
    )
    solver: Any = jax_baseline.agent_solver(model, DT, JAX_STEPS)
    compiling, compiled = timed(lambda: solver.lower(swarm.astype(np.float32)).compile())
    jax, _ = timed(lambda: np.asarray(compiled(swarm.astype(np.float32))), repeats=2)
    wrong = {"fast": 0, "jax": 0}
    for position, heading, active in zip(
        *(run[k].data for k in ("position", "heading", "active")), strict=True
    ):
        exact = jl.perception(position[:, 0], position[:, 1], heading, model) > model.threshold(n)
        frame = np.vstack([position.T, heading]).astype(np.float32)
        wrong["fast"] += int((active != exact).sum())
        wrong["jax"] += int((jax_baseline.activation(frame, model) != exact).sum())
    return {
        "fast": fast,
        "numpy": numpy / (NUMPY_STEPS + 1) * steps,
        "jax": jax / JAX_STEPS * steps,
        "jax_compile": compiling,
        "numpy_steps": NUMPY_STEPS,
        "jax_steps": JAX_STEPS,
        "fast_wrong": wrong["fast"],
        "jax_wrong": wrong["jax"],
        "decisions": run["active"].size,
    }


def sweep() -> dict[str, Any]:
    """Worker start-up is included, so the sweep is of a size that people run."""
    grid = {"alpha": np.linspace(1.2, 2.4, 12), "threshold_ratio": np.linspace(0.5, 1.2, 12)}
    (one, serial), (two, parallel) = (
        timed(lambda count=count: jl.sweep("pde", grid, workers=count))  # type: ignore[misc]
        for count in (1, 2)
    )
    return {
        "one": one,
        "two": two,
        "runs": serial["error"].size,
        "same": serial.identical(parallel),
    }


def start_up() -> dict[str, Any]:
    """Whole processes, import included: the first compiles, and the second finds the cache."""
    times = {}
    for name, call in (("pde", "solve_pde(nx=32, ntheta=16)"), ("agents", "simulate_agents(n=75)")):
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            for turn in ("first", "second"):
                times[f"{name}_{turn}"] = in_fresh_process(call, environment)["process_seconds"]
    return times
