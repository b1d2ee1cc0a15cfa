"""How far the PDE's kernels are from what the machine can do, on one core."""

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
        "step": lambda: engine._pass(STEPS_PER_PASS, *engine._per_step(1.0)),
        "copy": lambda: np.copyto(engine.spare, engine.field),
        "look": lambda: engine.vision(engine.field, engine.density),
        "scipy_fft": lambda: [fft.irfft2(spectrum).shape for _ in range(ntheta + 1)],
    }
    times = {name: timed(call, repeats)[0] for name, call in work.items()}
    times["step"] /= STEPS_PER_PASS
    return {"nx": nx, "ntheta": ntheta, "bytes": 2 * engine.field.nbytes, **times}


def measure() -> dict[str, Any]:
    return {"pde": [pde_kernels(64, 30, 300), pde_kernels(512, 60, 5)]}
