"""Each row's position in the arena, and its heading."""

import math

import numpy as np

from janus_lib import checks
from janus_lib.model import Array
from janus_lib.tracks._columns import ANGLES, LENGTHS, unit_factor, unit_name
from janus_lib.tracks._detections import Sightings

LEAST_STEPS, MOST_STEPS = 20, 100_000  # of tracked motion, to doubt the headings by
FULL_TURN = 2 * np.pi + 0.02  # 6.3 is a rounded 2π
OVERSHOOT = 0.003  # of the side: how far a tracker's error may put a particle beyond a wall
FLAT = 0.05  # of the points' extent in the plane: the most that z varies in a single layer


def micrometres(seen: Sightings, unit: str | None, scale: float | None) -> list[float]:
    """What to multiply x and y by."""
    stated = [seen.units.get(role, "") for role in ("x", "y")]
    seen.units |= {"x": stated[0] or stated[1], "y": stated[1] or stated[0]}  # "x, y (mm)"
    factors = []
    for role in ("x", "y"):
        factor, known = (
            unit_factor(seen, role, unit, LENGTHS),
            unit_name(unit or "") or seen.units[role],
        )
        if scale is not None:
            if known and not math.isnan(factor):
                raise seen.error(f"{role} is in {known}, so it takes no scale")
            factor = checks.real("scale", scale, positive=True)
        if math.isnan(factor):
            raise seen.error(f"{role} is in pixels; set scale, in µm per pixel")
        factors.append(factor)
    if not known and scale is None:
        seen.notes.append("x and y are taken to be in µm (set scale or length_unit)")
    return factors


def positions(seen: Sightings, factors: list[float], side: float, origin: str | None) -> Array:
    """The rows x and y, in µm from the arena's corner."""
    position = np.array(
        [seen.values.pop(role) * factor for role, factor in zip("xy", factors, strict=True)]
    )
    if origin is None and seen.box:
        position -= np.multiply(seen.box[:2], factors)[:, None]
    elif (
        origin is None
        and position.min() < -0.02 * side
        and np.abs(position).max() <= (0.5 + OVERSHOOT) * side
    ):
        seen.notes.append("x = y = 0 is taken as the arena's centre (set origin)")
        position += side / 2
    elif origin not in (None, "corner"):
        position += side / 2
    beyond = np.maximum(-np.minimum(*position), np.maximum(*position) - side) / side
    seen.refuse(
        beyond > OVERSHOOT,
        lambda row: (
            f"the point ({position[0, row]:g}, {position[1, row]:g}) µm is outside the arena, 0 to "
            f"{side:g} µm, and the points span {position.min():g} to {position.max():g} µm; "
            "check the length unit, the scale, the origin and the side"
        ),
    )
    rounding = 1e-6 if seen.box else 1e-9  # of a simulator's own files
    moved = f"are up to {beyond.max() * side:.2g} µm outside the arena, and are moved to its wall"
    seen.note(beyond > rounding, moved)
    np.clip(position, 0, side, out=position)
    if position.shape[1] >= 5 and 0 < position.max() < side / 200:
        raise seen.error(
            f"every point is within {position.max():.3g} µm of the corner of a {side:g} µm "
            "arena; set the length unit, the scale or the side",
            0,
        )
    return position


def note_depth(seen: Sightings, position: Array, factor: float) -> None:
    z = seen.values.pop("z", np.zeros(0))
    z, own = z[np.isfinite(z)], LENGTHS.get(seen.units.get("z", ""), math.nan)
    depth = np.ptp(z) * (factor if math.isnan(own) else own) if len(z) else 0
    if depth and depth > FLAT * np.ptp(position, axis=1).max():
        seen.notes.append(
            f"z spans {depth:.3g} µm and is dropped, so particles at different heights may seem "
            "neighbours (keep the rows of one layer)"
        )


def note_degrees(seen: Sightings) -> None:
    """For a start, whose headings are radians of any size unless it says otherwise."""
    if "heading" in seen.values and not seen.units.get("heading"):
        seen.note(
            np.abs(seen.values["heading"]) > FULL_TURN,
            "have a heading beyond ±2π, which may be degrees, but is taken as radians "
            "(put (deg) or (rad) in the column's name)",
        )
        seen.units["heading"] = "rad"


def stated_headings(seen: Sightings, unit: str | None, sense: str | None, flip_y: bool) -> Array:
    """From an angle or a vector, in rad anticlockwise with y up; NaN where there is none."""
    values = seen.values
    if "heading" in values:
        angle = values["heading"] * unit_factor(seen, "heading", unit, ANGLES)
        angle[np.isinf(angle)] = np.nan
        if not (unit or seen.units.get("heading")):
            seen.refuse(
                np.abs(angle) > FULL_TURN,
                lambda row: (
                    f"heading {angle[row]:g} may be degrees or unwrapped radians; "
                    "put (deg) or (rad) in the header, or set the angle unit"
                ),
            )
        if flip_y and sense is None:
            seen.notes.append("angles are taken to turn clockwise on screen (set angle_sense)")
            sense = "clockwise"
        return -angle if sense == "clockwise" else angle
    for name, given in (("angle_unit", unit), ("angle_sense", sense)):
        if given is not None:
            raise seen.error(f"{name} cannot be used: the headings do not come from an angle")
    if "heading_x" not in values:
        return np.full(len(seen.lines), np.nan)
    return _direction(values["heading_x"] + 1j * values["heading_y"] * (-1 if flip_y else 1))


def _direction(vector: Array) -> Array:
    return np.where(np.isfinite(vector) & (vector != 0), np.angle(vector), np.nan)


def headings_of_motion(position: Array, time: Array, track: Array) -> Array:
    """The direction to each particle's next sighting; at a track's end, from the one before."""
    order = np.lexsort([time, track])
    steps = np.diff(position[0, order] + 1j * position[1, order])
    steps[np.diff(track[order]) != 0] = np.nan
    ahead, behind = np.append(steps, np.nan), np.append(np.nan, steps)
    heading = np.empty(len(order))
    heading[order] = _direction(np.where(np.isnan(ahead), behind, ahead))
    return heading


def looks_mirrored(heading: Array, position: Array, time: Array, track: Array) -> bool:
    """Whether the particles would follow their headings much better with the other sense."""
    heading, first = heading[:MOST_STEPS], slice(MOST_STEPS)
    motion = headings_of_motion(position[:, first], time[first], track[first])
    known = np.isfinite(heading + motion)
    if known.sum() < LEAST_STEPS:
        return False
    given, mirrored = (np.cos(sign * heading[known] - motion[known]).mean() for sign in (1, -1))
    return bool(mirrored > max(given, 0) + 0.1 + 3 / np.sqrt(known.sum()))
