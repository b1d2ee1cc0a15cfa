"""The start and the measures of the result `polygons`."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.forms import picture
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


def comoving(run: xr.Dataset) -> xr.Dataset:
    """An agent run's frames with the centre of mass held still, since a small group wanders."""
    side, position = run.attrs["side"], run["position"]
    centred = (position - position.mean("agent") + side / 2).clip(0, side)
    return run.drop_dims(["y", "x"], errors="ignore").assign(position=centred)


def _late_frames(run: xr.Dataset) -> list[xr.Dataset]:
    frames = comoving(run) if "agent" in run.sizes else run
    return [frames.isel(time=[i]) for i in range(run.sizes["time"] // 2, run.sizes["time"])]


def shape_history(run: xr.Dataset) -> xr.Dataset:
    """Modes frame by frame, since a polygon that slowly turns would average to a ring."""
    modes = xr.concat([jl.shape_modes(frame) for frame in _late_frames(run)], "frame")
    return xr.Dataset(
        {
            "amplitude": np.sqrt((abs(modes) ** 2).mean("frame")),
            "cosine": modes.real.mean("frame"),
            "sine": modes.imag.mean("frame"),
            "wall_mass": jl.measure(run, "fixed")["wall_mass"],
            "density": picture(run, 128),
        }
    )
