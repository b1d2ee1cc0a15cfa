"""The polygons' starts: dented rings, and swarms that either model can begin from."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib import dataset
from janus_lib.analysis.shapes import MODES
from janus_lib.grid import Grid
from janus_lib.model import Array
from janus_lib.running.starts import agent_start, revolved_state


def _stretch(place: Array, by: float) -> Array:
    """A dent in every mode. Mode m points at m radians, so that none lies along the grid."""
    return 1 + by * sum(np.cos(m * (np.angle(place) - m)) for m in MODES)


def dented_state(ring: xr.Dataset, by: float, nx: int, ntheta: int) -> Array:
    """A round state as a PDE's start, with its radius changed by a share `by` in each mode."""
    grid = Grid(nx, ntheta, ring.attrs["side"])
    return revolved_state(ring, grid, lambda place: _stretch(place, by))


def oval(ring: xr.Dataset, by: float, nx: int = 128, ntheta: int = 48) -> xr.Dataset:
    """A round state, a share `by` longer one way and shorter the other, for either model.

    It lies aslant, along neither an axis of the grid nor a diagonal.
    """
    model = jl.model_of(ring)
    grid = Grid(nx, ntheta, model.side)
    state = revolved_state(ring, grid, lambda place: 1 + by * np.cos(2 * np.angle(place) - 0.8))
    return jl.solve_pde(model, nx, ntheta, t_end=0, initial=state, scheme="muscl")


def swarm(initial: xr.Dataset | str, side: float, n: int, seed: int, dent: float = 0) -> Array:
    """Rows (x, y, heading) drawn from a start in the paper's arena, set in the middle of `side`."""
    home = jl.Model()
    x, y, heading = agent_start(initial, n, home, np.random.default_rng(seed))
    place = x + 1j * y - (1 + 1j) * home.side / 2
    place *= _stretch(place, dent)
    centred = np.clip(np.array([place.real, place.imag]) + side / 2, 0, side)
    return np.column_stack([*centred, heading])


def as_run(rows: Array, model: jl.Model) -> xr.Dataset:
    """Rows (x, y, heading) as an agent run of one frame, which the PDE can start from."""
    frames = {
        "time": np.zeros(1),
        "position": rows[None, :, :2],
        "heading": rows[None, :, 2],
        "active": np.zeros((1, len(rows)), bool),
    }
    return dataset.agent_run(frames, None, dataset.describe("agents", model))
