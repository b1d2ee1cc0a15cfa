"""One dented start that agents and the PDE can share."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_lib import dataset
from janus_lib.model import Array
from janus_lib.running.starts import agent_start

CLOUD = 200_000  # points that stand for a start, enough to bin onto a grid


def dented(ring: xr.Dataset, by: float, turn: float) -> Array:
    """Rows (x, y, heading) from a round state, dented in each of modes 2 to 5, and then turned."""
    model = jl.model_of(ring)
    x, y, heading = agent_start(ring, CLOUD, model, np.random.default_rng(0))
    place = complex(-model.side / 2, -model.side / 2) + x + 1j * y
    dents = sum(np.cos(m * (np.angle(place) - m)) for m in range(2, 6))
    place *= np.exp(1j * turn) * (1 + by * dents)
    centred = np.clip(np.array([place.real, place.imag]) + model.side / 2, 0, model.side)
    return np.column_stack([*centred, heading + turn])


def as_run(rows: Array, model: jl.Model) -> xr.Dataset:
    """Rows (x, y, heading) as an agent run of one frame, which the PDE can start from."""
    frames = {
        "time": np.zeros(1),
        "position": rows[None, :, :2],
        "heading": rows[None, :, 2],
        "active": np.zeros((1, len(rows)), bool),
    }
    return dataset.agent_run(frames, None, dataset.describe("agents", model))
