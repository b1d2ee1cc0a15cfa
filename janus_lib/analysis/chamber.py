"""What tracks show of their chamber's walls, which need not be those of the model's square."""

import math

import numpy as np
import xarray as xr

from janus_lib.analysis.fixed_frame import WALL_STRIP, Values
from janus_lib.analysis.groups import places_of, sightings_of
from janus_lib.dataset import activity_was_seen, in_order, late_frames
from janus_lib.model import Array

# Each density is taken from the outline down to one of these depths, in its widths.
DEPTHS = np.array([0.016, 0.024, 0.048, 0.096, 0.192])
LEAST_EDGE_DENSITY = 0.55  # of the most further in: a free group thins out more, given a few frames
WHOLE_ARENA = 0.9  # of its area
MOST_SIGHTINGS, EVEN_PLACES = 200_000, 20_000


class Outline:
    """The smallest convex shape that holds some places, x + iy. Any wall lies on or beyond it."""

    def __init__(self, places: Array) -> None:
        from scipy.spatial import ConvexHull

        hull = ConvexHull(np.column_stack([places.real, places.imag]))
        self.corner_indices, self.corners = hull.vertices, places[hull.vertices]
        self.sides, self.area = hull.equations, hull.volume
        self.width = 4 * hull.volume / hull.area  # a square's side, or a circle's diameter

    def depth(self, places: Array) -> Array:
        """How far inside each place lies, in widths."""
        depth = np.full(len(places), np.inf)
        for x, y, offset in self.sides:
            np.minimum(depth, -(x * places.real + y * places.imag + offset), out=depth)
        return depth / self.width

    def even_spread(self) -> Array:
        """Places that fill it evenly, drawn in a fan of triangles from one corner."""
        rng, spokes = np.random.default_rng(0), self.corners - self.corners[0]
        areas = np.abs((spokes[:-1].conj() * spokes[1:]).imag)
        fan = rng.choice(len(areas), EVEN_PLACES, p=areas / areas.sum())
        out, across = rng.random((2, EVEN_PLACES))
        return self.corners[0] + np.sqrt(out) * (spokes[fan] + across * np.diff(spokes)[fan])


def of_edge(run: xr.Dataset, gyration: float, noise: float) -> Values:
    """The `edge_` measures; none if the tracks thin out, or end at the arena's own walls."""
    from scipy.spatial import QhullError

    frames, late, side = in_order(run), late_frames(run), run.attrs["side"]
    frame, who, places = sightings_of(frames)
    used = (frame.max() - frame) % math.ceil(len(frame) / MOST_SIGHTINGS) == 0
    time, who, places = frames["time"].to_numpy()[frame[used]], who[used], places[used]
    try:
        outline = Outline(places)
    except QhullError:  # they lie on a line
        return {}
    counted = _clear_of_corners(outline, who, places, noise**-2)
    is_late = time[counted] >= late["time"].to_numpy()[0]
    if outline.area >= WHOLE_ARENA * side**2 or not is_late.any():
        return {}
    depth, even = outline.depth(places[counted]), outline.even_spread()
    # With more sightings the outline creeps out into the tracker's scatter, so look deeper.
    depths = DEPTHS * np.clip((250 * noise**2) ** -0.25, 1, 2)
    seen, evenly = ((each[:, None] < depths).mean(axis=0) for each in (depth, outline.depth(even)))
    densities = seen / evenly
    if densities[1] <= LEAST_EDGE_DENSITY * densities[1:].max():
        return {}
    return {
        "edge_sharpness": float(densities[0] / densities.max()),
        "edge_mass": float((depth[is_late] < WALL_STRIP).mean()),
        "edge_spread": gyration / float(even.std()),
        "edge_span": float(max(np.ptp(places.real), np.ptp(places.imag)) / side),
        "edge_rest": _rest_at_the_edge(outline, late) if activity_was_seen(run) else 0.0,
    }


def _rest_at_the_edge(outline: Outline, late: xr.Dataset) -> float:
    """In standard errors, how much nearer the outline the inactive lie, in the last frame."""
    places, mass = (each[-1] for each in places_of(late))
    active = late["active"].isel(time=-1).to_numpy().astype(float)
    known = (mass > 0) & np.isfinite(active)
    depth, active = outline.depth(places[known]), active[known]
    if not known.any() or not (scatter := depth.std() * active.std()):
        return 0.0
    return float((depth - depth.mean()) @ active / scatter / math.sqrt(len(depth)))


def _clear_of_corners(outline: Outline, who: Array, places: Array, sightings: float) -> Array:
    """False for the particles that set the outline: they lie on it whatever the density there."""
    clear, corners = np.ones(len(places), bool), outline.corner_indices
    # n sightings in an even disc make about 3.4 ∛n corners. Many more are particles on a wall.
    for corner in np.random.default_rng(0).permutation(corners)[: int(5 * np.cbrt(sightings))]:
        own = np.flatnonzero(who == who[corner])
        clear[own] &= np.abs(places[own] - places[corner]) > WALL_STRIP * outline.width
    return clear


def wall_mass_of(late: xr.Dataset) -> float:
    """The share along the arena's walls, in a strip that does not widen with an empty arena."""
    side, places = late.attrs["side"], sightings_of(late)[2]
    scale = min(side, 2 * max(np.ptp(places.real), np.ptp(places.imag)))
    inland = side / 2 - np.maximum(abs(places.real - side / 2), abs(places.imag - side / 2))
    return float((inland < WALL_STRIP * scale).mean())
