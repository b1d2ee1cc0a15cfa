"""What a run will cost, known before it starts.

Memory is an upper estimate. Time is good to a factor of two or three on a laptop: it is only
used to warn of long work.
"""

import contextlib
import math
from typing import Any

from janus_lib.grid import Grid
from janus_lib.model import Model
from janus_lib.pde import RTOL, spatial_rate, turning_rate
from janus_lib.running.starts import swarm_size

COMPILER_BYTES = 150e6


def pde_bytes(
    grid: Grid, frames: int, method: str, scheme: str = "upwind", sized: bool = False
) -> float:
    cells = float(math.prod(grid.shape))
    snapshots = 16.0 * frames * grid.nx**2
    faces = 40 * cells * (scheme == "muscl")  # their shares, and the temporaries
    faces += 8 * cells * sized  # the two fluxes that collisions weigh
    if method != "fast":
        return (320 if method == "DOP853" else 220) * cells + faces + snapshots
    padded = float(1 << (2 * grid.nx - 1).bit_length()) ** 2
    views = grid.ntheta if grid.ntheta % 2 else grid.ntheta // 2
    return COMPILER_BYTES + 36 * cells + (4 * views + 80) * padded + faces + snapshots


def agent_bytes(n: int, frames: int, bins: int) -> float:
    return COMPILER_BYTES + n * (25.0 * frames + 400) + 80.0 * bins**2


def pde_seconds(
    model: Model,
    grid: Grid,
    t_end: float,
    method: str,
    tolerance: float,
    threads: int,
    scheme: str = "upwind",
) -> float:
    cells = math.prod(grid.shape) * (3 if scheme == "muscl" else 1)
    moving = spatial_rate(model, grid)
    if method != "fast":
        return 1.6e-7 * cells * t_end * (moving + turning_rate(model, grid)) * 2
    steps = t_end * max(moving, 0.2 * math.sqrt(RTOL / tolerance))
    return (1e-8 if model.diameter else 1.5e-9) / math.sqrt(threads) * cells * steps


def agent_seconds(
    n: int, steps: int, method: str, threads: int, model: Model | None = None
) -> float:
    compiled = 1e-9 * n if model and (model.weight or model.response) else 3e-8 * n**0.25
    each = compiled / math.sqrt(threads) if method == "fast" else 1e-8 * n
    return steps * n * (each + 5e-8)


def cell_seconds(kind: str, cell: dict[str, Any]) -> float:
    """One run of a sweep, on one thread. Bad arguments cost nothing: the run will refuse them."""
    with contextlib.suppress(TypeError, ValueError, ArithmeticError):
        if kind == "pde":
            grid = Grid(cell["nx"], cell["ntheta"], cell["model"].side)
            timing = (cell["t_end"], cell["method"], cell["tolerance"])
            return pde_seconds(cell["model"], grid, *timing, threads=1, scheme=cell["scheme"])
        if kind == "agents":
            n = cell["n"] or swarm_size(cell["initial"])
            return agent_seconds(n, cell["t_end"] / cell["dt"], cell["method"], 1, cell["model"])
    return 0.0
