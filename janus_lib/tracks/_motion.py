"""What the tracks' motion says of lost detections, a box's edge, and the meaning of angles."""

import numpy as np
import pandas as pd

from janus_lib.model import Array
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._geometry import MOST_STEPS, headings_of_motion, looks_mirrored

LOST_MARKS = (0, -1)  # what trackers write for both x and y where they found nothing
LEAP = 10  # times a track's longest step
MINORITY = 0.15  # of the steps: with fewer against them, angles are taken to be headings
LEAST_ANGLES = 10  # as many headings fall in a given half turn once in a thousand


def skip_lost(seen: Sightings) -> None:
    """Rows at a mark go if the tracks leap there. Where that cannot be told, they are named."""
    for mark in LOST_MARKS:
        x, y, time = (seen.values[role] for role in ("x", "y", "time"))
        marked = (x == mark) & (y == mark)
        if seen.is_simulated or not marked.any() or marked.all():
            continue
        place, what = (x - mark) + 1j * (y - mark), f"are at exactly ({mark}, {mark})"
        leap = _leap(place, time, seen.values["id"]) if "id" in seen.values else np.nan
        if leap > LEAP:
            seen.skip(marked, f"{what}, far off their tracks, and are skipped as lost detections")
            continue
        others, frames = place[~marked], len(np.unique(time[marked]))
        on_axes = (others.real * others.imag == 0).any()  # as at walls, or on a lattice
        has_company = on_axes or abs(others).min() < abs(others).max() / 50
        is_steady = marked.sum() == frames == len(np.unique(time))
        if not (leap <= 2 or has_company or is_steady):
            seen.note(marked, f"{what}, and may be lost detections (if so, blank their x and y)")


def _leap(place: Array, time: Array, track: Array) -> float:
    """How far the rows at zero typically are from their tracks, in those tracks' longest steps."""
    rows = pd.DataFrame({"x": place.real, "y": place.imag, "r": abs(place)})
    rows = rows.where(rows["r"] > 0).assign(track=track).iloc[np.argsort(time, kind="stable")]
    steps = np.hypot(*(rows.dropna().groupby("track")[axis].diff() for axis in "xy"))
    longest = rows.assign(step=steps).groupby("track")["step"].transform("max")
    usual = np.maximum(steps.median(), rows["r"].max() / 200)  # even if all stand still
    radius = rows.groupby("track")["r"]
    leaps = np.fmin(radius.ffill(), radius.bfill()) / np.fmax(longest, usual)
    return float(leaps[rows["r"].isna()].median())


def unwrapped(
    seen: Sightings, position: Array, factors: list[float], frame: Array, track: Array
) -> Array:
    """Tracks that go on across a periodic edge: as the file has them, or by the nearest way."""
    position = position.copy()
    for axis, place, period, factor in zip("xy", position, seen.period, factors, strict=True):
        if f"{axis}_laps" in seen.values:
            place += seen.values[f"{axis}_laps"] * period * factor
        elif period:
            order = np.lexsort([frame, track])
            place[order] = np.unwrap(place[order], period=abs(period * factor))
    return position


def checked(seen: Sightings, heading: Array, position: Array, frame: Array, track: Array) -> Array:
    """Stated headings. An axis, such as a fitted ellipse's, is pointed the way that it moves."""
    is_tracked = "id" in seen.values and frame.any()
    if not seen.is_simulated and _within_half_a_turn(heading):
        motion = headings_of_motion(position, frame, track) if is_tracked else np.nan
        along = np.cos(heading - motion)
        back, moves = along[along < 0], np.isfinite(along).sum()
        aligned = np.mean(2 * back**2 - 1) if len(back) else 0  # 0 by chance, and 1 along the axis
        both_ways = max(4, MINORITY * moves) <= len(back) <= (1 - MINORITY) * moves
        if both_ways and aligned > np.clip(3 / np.sqrt(len(back)), 0.5, 0.98):
            seen.notes.append(
                "the angles span only half a turn, so are an axis and no heading; "
                "each is pointed the way that its particle moves"
            )
            return heading + np.pi * (along < 0)
        if len(back) >= MINORITY * moves and _fills_half_a_turn(heading, frame):
            seen.notes.append(
                "the angles span only half a turn, so may be an axis and no heading "
                "(if so, set heading to motion or none)"
            )
    if is_tracked and "heading" in seen.values and looks_mirrored(heading, position, frame, track):
        seen.notes.append(
            "the particles move as if their angles turned the other way (set angle_sense)"
        )
    return heading


def _within_half_a_turn(heading: Array) -> bool:
    """About 0, or to one side of it: the ranges that trackers give an axis in."""
    angle = heading[np.isfinite(heading)][:MOST_STEPS]
    sides = (np.cos(angle), np.sin(angle), -np.sin(angle))
    return len(angle) > 0 and any(side.min() > -0.02 for side in sides)


def _fills_half_a_turn(heading: Array, frame: Array) -> bool:
    """Evenly, as an aligned swarm does not, and with more particles than chance would explain."""
    known = np.isfinite(heading)
    count, order = np.bincount(frame[known]).max(), abs(np.exp(2j * heading[known]).mean())
    return bool(count >= LEAST_ANGLES and order < max(0.35, 1.6 / np.sqrt(count)))
