"""Each row's time, from a time column, frame numbers, or a column that behaves like a clock."""

import numpy as np

from janus_lib import checks
from janus_lib.files.tracks.columns import DURATIONS, FRAMES, unit_factor
from janus_lib.files.tracks.sightings import Sightings
from janus_lib.model import Array


def times(seen: Sightings, unit: str | None, interval: float | None, named: set[str]) -> Array:
    """In seconds. `named` holds the roles that the user gave a column."""
    values = seen.values
    step = 1.0 if interval is None else checks.real("frame_interval", interval, positive=True)
    factor = unit_factor(seen, "time", unit, DURATIONS) if "time" in values else None
    if "time" not in values and unit is not None:
        raise seen.error("time_unit cannot be used: no column is time")
    if (
        "time" not in values
        and "frame" not in values
        and (found := _unnamed_clock(seen)) is not None
    ):
        values["frame"] = found
    wants_frames = "time" not in named and not unit and ("frame" in named or interval is not None)
    role = "frame" if "frame" in values and (factor is None or wants_frames) else "time"
    if role not in values:
        if interval is not None:
            raise seen.error("frame_interval cannot be used: no column is frame")
        seen.notes.append("no column is a clock, so all rows are taken as one frame")
        return np.zeros(len(seen.lines))
    seen.refuse(~np.isfinite(values[role]), f"{role} is missing")
    if role == "time" and factor != FRAMES:
        if interval is not None or "frame" in named:
            given = "frame_interval" if interval is not None else "the frame column"
            raise seen.error(
                f"{given} cannot be used with a time column, unless time_unit is 'frame'"
            )
        return values["time"] * factor
    if interval is None and np.ptp(values[role]):
        seen.notes.append("frames are taken to be 1 s apart (set frame_interval)")
    if role == "frame" and "time" in values:
        seen.notes.append("times come from the frame numbers, and not from the time column")
    return values[role] * step


def _unnamed_clock(seen: Sightings) -> Array | None:
    """Rather than pool many frames into one. Columns that split the rows alike are one clock."""
    ids = seen.values.get("id")
    clocks = {name: column for name, column in seen.spare.items() if _ticks(column, ids)}
    if not clocks:
        return None
    (name, first), *others = clocks.items()
    for other, column in others:
        if not np.array_equal(_ranks(first), _ranks(column)):
            raise seen.error(
                f"{name!r} and {other!r} could each be frame; say which with the columns option"
            )
    seen.notes.append(f"{name!r} is taken as the frame number (set columns if it is not)")
    return first


def _ranks(column: Array) -> Array:
    return np.unique(column, return_inverse=True)[1]


def _ticks(column: Array, ids: Array | None) -> bool:
    """Whether a column's values are each shared by a like number of rows, and come in order."""
    ticks, index, counts = np.unique(column, return_inverse=True, return_counts=True)
    typical = np.median(counts)
    if len(ticks) < 2 or not np.isfinite(column).all() or np.mean(counts >= typical / 2) < 0.75:
        return False
    if ids is not None and len(np.unique(ids)) < len(ids):
        return len(np.unique(ids * len(ticks) + index, equal_nan=False)) == len(ids)
    steps = np.diff(index)
    by_track = len(ticks) > 2 and np.mean((steps == 1) | (index[1:] == 0) & (steps < 0)) > 0.8
    return bool(typical >= 2 and ((steps >= 0).all() or by_track))
