"""Whether a group's size or mass was still changing while it was measured.

Both count what is within a fixed reach, since one that followed the group would jump to a haze.
"""

import math

import numpy as np
import xarray as xr

from janus_lib.analysis.fixed_frame import Values
from janus_lib.analysis.groups import _mean, places_of
from janus_lib.dataset import in_order, late_frames
from janus_lib.grid import regrid_density
from janus_lib.model import Array

STRETCHES, LEAST_STRETCHES, CELLS = 8, 4, 64
UNKNOWN = dict.fromkeys(("growth", "growth_error", "influx", "influx_error"), math.nan)


def drift_of(run: xr.Dataset, centre: Array, reach: float) -> Values:
    """The changes, each as a share of its own quantity, over the stretch that is measured."""
    if "position" in run:
        frames = late_frames(run)
        return trend(frames["time"].to_numpy(), *places_of(frames), centre, reach)
    if "density" not in run or "time" not in run["density"].dims:
        return UNKNOWN
    run = in_order(run)
    time = run["time"].to_numpy()
    late = np.flatnonzero(time >= run.attrs.get("measured_from", (time[0] + time[-1]) / 2))
    if len(late) < 2:
        return UNKNOWN
    late = late[np.unique(np.linspace(0, len(late) - 1, STRETCHES).round().astype(int))]
    cells = min(CELLS, run.sizes["x"])
    fields = run["density"].isel(time=late).transpose("time", "y", "x").to_numpy()
    mass = np.array([regrid_density(each, (cells, cells)).ravel() for each in fields]).clip(0)
    along = (np.arange(cells) + 0.5) * run.attrs["side"] / cells
    found = dict.fromkeys(UNKNOWN, 0.0)
    for name, each in _history((along + 1j * along[:, None]).reshape(1, -1), mass, centre, reach):
        change = each[-1] - each  # the largest, so that breathing does not pass for rest
        found[name] = float(change[np.abs(change).argmax()] / (each.max() or 1))
    return found


def trend(time: Array, places: Array, mass: Array, centre: Array, reach: float) -> Values:
    """For particles: the slope through a few stretches' means, which are nearly independent."""
    found = dict(UNKNOWN)
    stretches = np.array_split(np.arange(len(time)), min(STRETCHES, len(time)))
    for name, each in _history(places, mass, centre, reach):
        if len(time) >= LEAST_STRETCHES and each.any():
            when, mean = (np.array([v[s].mean() for s in stretches]) for v in (time, each))
            elapsed = (when - time[0]) / np.ptp(time)
            (slope, _), spread = np.polyfit(elapsed, mean / mean.mean(), 1, cov=True)
            found |= {name: float(slope), f"{name}_error": math.sqrt(spread[0, 0])}
    return found


def _history(places: Array, mass: Array, centre: Array, reach: float) -> list[tuple[str, Array]]:
    """Size and mass, by frame. The reach moves from `centre` to the middle of what it holds."""
    for _ in range(4):
        within = mass * (np.abs(places - centre) <= reach)
        centre = _mean(places, within)
    size = _mean(np.abs(places - centre), within)[:, 0]
    return [("growth", size), ("influx", within.sum(axis=1) / mass.sum(axis=1))]
