"""How far each kernel is from what the machine can do, on one core."""

import platform
import re
from pathlib import Path
from typing import Any

import numba
import numpy as np
from scipy import fft

import janus_lib as jl
from benchmarks.timing import timed
from janus_lib.checks.machine import usable_cores
from janus_lib.dataset import last_swarm
from janus_lib.fast import agents, fourier, stencil, vision
from janus_lib.fast.pde import STEPS_PER_PASS, FastPde
from janus_lib.grid import Grid


def machine() -> dict[str, Any]:
    info = Path("/proc/cpuinfo").read_text()
    name, megahertz = (re.findall(rf"{key}\s*: (.*)", info) for key in ("model name", "cpu MHz"))
    return {
        "processor": name[0] if name else platform.machine(),
        "gigahertz": float(megahertz[0]) / 1000 if megahertz else float("nan"),
        "cores": usable_cores(),
        "python": platform.python_version(),
        "numpy": np.__version__,
        "numba": numba.__version__,
    }


def pde_kernels(nx: int, ntheta: int, repeats: int) -> dict[str, Any]:
    """A step reads and writes the field once, as a copy does."""
    grid = Grid(nx, ntheta, 250.0)
    engine = FastPde(jl.Model(), grid, np.ones(grid.shape) / (2 * np.pi * 250**2), 1e-4, 1)
    spectrum = np.ones((2 * nx, nx + 1), np.complex64)
    work = {
        "step": lambda: engine._steps(STEPS_PER_PASS, 1.0),
        "copy": lambda: np.copyto(engine.spare, engine.field),
        "look": lambda: engine.vision(engine.field, engine.density),
        "scipy_fft": lambda: [fft.irfft2(spectrum).shape for _ in range(ntheta + 1)],
    }
    times = {name: timed(call, repeats)[0] for name, call in work.items()}
    times["step"] /= STEPS_PER_PASS
    return {"nx": nx, "ntheta": ntheta, "bytes": 2 * engine.field.nbytes, **times}


def agent_kernel(n: int = 5000) -> dict[str, Any]:
    """Once in the ring, and once with every tile spanning the swarm, so that none is skipped."""
    swarm = last_swarm(jl.simulate_agents(n=n, t_end=0, initial=jl.solve_radial()))
    engine = agents.FastAgents(jl.Model(), swarm, np.random.default_rng(0), 0.5, 1, 0, 1)
    every_pair = timed(engine._decide, 10)[0]
    engine._sort()
    return {"pairs": n * n, "every_pair": every_pair, "tiled": timed(engine._decide, 10)[0]}


def vector_share(kernel: Any) -> float:
    """The share of a kernel's float32 arithmetic instructions that act on whole vectors."""
    fresh = numba.njit(error_model="numpy")(kernel.py_func)  # cached code cannot be inspected
    fresh.compile(kernel.signatures[0])
    code = fresh.inspect_asm(fresh.signatures[0])
    kinds = re.findall(r"\bv?(?:add|sub|mul|max|rsqrt|fn?m(?:add|sub)\d+)([ps])s\b", code)
    return kinds.count("p") / len(kinds) if kinds else float("nan")


def measure() -> dict[str, Any]:
    measured = {
        "pde": [pde_kernels(64, 30, 300), pde_kernels(512, 60, 5)],
        "agents": agent_kernel(),
    }
    fourier.transform(fourier.empty_strips(1, 16), 0, fourier.tables(16)[0])
    kernels = {
        "stencil": stencil.step,
        "FFT": fourier.transform,
        "threshold": vision._activate,
        "agent pairs": agents._decide,
    }
    return measured | {"vector_share": {name: vector_share(k) for name, k in kernels.items()}}
