"""Each row's time, from a time column, frame numbers, or a column that behaves like a clock."""

import numpy as np
import pandas as pd

from janus_lib import checks
from janus_lib.model import Array
from janus_lib.tracks._columns import CLOCKS, DURATIONS, FRAMES, unit_factor
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._text import loosely

PAUSE = 100  # times the usual gap between two rows: with no ids, the only sign of a new frame


def times(seen: Sightings, unit: str | None, interval: float | None, named: set[str]) -> Array:
    """In seconds. `named` holds the roles that the user gave a column."""
    values = seen.values
    step = 1.0 if interval is None else checks.real("frame_interval", interval, positive=True)
    factor = unit_factor(seen, "time", unit, DURATIONS) if "time" in values else None
    if "time" not in values and unit is not None:
        raise seen.error("time_unit cannot be used: no column is time")
    if (
        seen.finds_clock
        and not values.keys() & CLOCKS
        and (found := _unnamed_clock(seen)) is not None
    ):
        values["frame"] = found
    if not values.keys() & CLOCKS:
        if interval is not None:
            raise seen.error("frame_interval cannot be used: no column is frame")
        seen.notes.append("no column is a clock, so all rows are taken as one frame")
        return np.zeros(len(seen.lines))
    is_free = "frame" in values and "time" not in named and not unit
    by_frame = factor is None or (is_free and ("frame" in named or interval or _is_coarse(seen)))
    role = "frame" if by_frame else "time"
    seen.refuse(np.isinf(values[role]), f"{role} is infinite")
    seen.refuse(np.isnan(values[role]), f"{role} is missing")
    if "snapshot" in values:
        role = _without_repeats(seen, role)
    has_unit = unit or seen.units.get("time")
    if role == "time" and interval and not has_unit and _counts_frames(values["time"], step):
        seen.notes.append("the time column is taken to count frames (set time_unit)")
        factor = FRAMES
    if role == "time" and factor != FRAMES:
        if interval is not None or "frame" in named:
            given = "frame_interval" if interval is not None else "the frame column"
            raise seen.error(
                f"{given} cannot be used with a time column, unless time_unit is 'frame'"
            )
        return _one_time_a_frame(seen) * factor
    if interval is None and np.ptp(values[role]):
        seen.notes.append("frames are taken to be 1 s apart (set frame_interval)")
    if role == "frame" and "time" in values:
        seen.notes.append("times come from the frame numbers, and not from the time column")
    return values[role] * step


def _counts_frames(time: Array, interval: float) -> bool:
    """Whole numbers do, unless they are already `interval` apart, as seconds would be."""
    gaps = np.diff(np.unique(time))
    return len(gaps) > 0 and not (time % 1).any() and (interval == 1 or gaps.min() != interval)


def _is_coarse(seen: Sightings) -> bool:
    """Whether the times, rounded or reset, cannot tell the frames apart."""
    stamps, frames = (len(pd.unique(seen.values[role])) for role in CLOCKS)
    numbers_rows = frames == len(seen.lines) and "snapshot" not in seen.values
    return stamps < frames and not numbers_rows and bool(np.isfinite(seen.values["time"]).all())


def _without_repeats(seen: Sightings, role: str) -> str:
    """A simulator writes a step again after a restart, or never sets it. Gives the clock left."""
    _, first, snapshot = np.unique(seen.values["snapshot"], return_index=True, return_inverse=True)
    repeated = pd.Index(seen.values[role][first]).duplicated(keep="last")
    if repeated.any() and repeated[:-1].all():
        seen.notes.append("every frame has the same step, so they are counted in order")
        seen.values["frame"] = snapshot.astype(float)
        return "frame"
    seen.skip(
        repeated[snapshot],
        "are in frames that are written again later, as after a restart, and are dropped",
    )
    return role


def _one_time_a_frame(seen: Sightings) -> Array:
    """Some trackers stamp each row as they write it. A frame then gets its earliest stamp."""
    time, ids = seen.values["time"], seen.values.get("id")
    stamps = np.sort(pd.unique(time))
    if len(stamps) < 2 or "snapshot" in seen.values:
        return time
    gaps, are_alone = np.diff(stamps), len(stamps) > 0.9 * len(time)
    frame = seen.values.get("frame")
    if frame is None and ids is not None and (are_alone or gaps.min() < gaps.max() / 2):
        frame = _bursts(time, stamps, ids)
    if frame is not None and np.isfinite(frame).all():
        spans = pd.Series(time).groupby(frame).agg(["min", "max"])
        first, last = spans.to_numpy().T
        pause, length = (first[1:] - last[:-1]).min(initial=np.inf), (last - first).max()
        if not length:
            return time
        if ids is None:
            fits = len(spans) > 1 and pause > (0 if are_alone else length)
        else:
            fits = pause > 0 and not pd.DataFrame({0: ids, 1: frame}).dropna().duplicated().any()
        if fits:
            seen.notes.append("the rows of a frame differ in time, and all get the earliest")
            return first[spans.index.get_indexer(frame)]
    if are_alone and (
        gaps.max() > PAUSE * np.median(gaps)
        if ids is None
        else np.mean(np.diff(ids[np.argsort(time)]) != 0) > 0.5
    ):
        seen.notes.append(
            "each row has its own timestamp, and so is a frame of one particle "
            "(add a frame column, or round the times)"
        )
    return time


def _bursts(time: Array, stamps: Array, ids: Array) -> Array | None:
    """Frame numbers, if rows come in bursts that take under half of any track's least step."""
    half = pd.Series(time).groupby(ids).diff().abs().min() / 2
    starts = np.append(True, np.diff(stamps) >= half)
    burst = np.cumsum(starts) - 1
    are_brief = not starts.all() and (stamps - stamps[starts][burst]).max() < half
    return burst[np.searchsorted(stamps, time)] if are_brief else None


def _unnamed_clock(seen: Sightings) -> Array | None:
    """Rather than pool many frames into one. Columns that split the rows alike are one clock."""
    ids = seen.values.get("id")
    spare = ((name, loosely(pd.Series(cells))) for name, cells in seen.spare.items())
    clocks = {name: column for name, column in spare if _ticks(column, ids)}
    if not clocks:
        return None
    (name, first), *others = clocks.items()
    for other, column in others:
        if not np.array_equal(_ranks(first), _ranks(column)):
            raise seen.error(
                f"{name!r} and {other!r} could each be frame; say which with the columns option"
            )
    seen.take(name, "frame number")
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
