"""Tracks as the fit needs them: each detection's next step, and what it had around it."""

import dataclasses
import functools
import itertools

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import linear_sum_assignment
from scipy.spatial import ConvexHull

from janus_lib import dataset
from janus_lib.checks.machine import require_memory
from janus_lib.model import Array, Model

DIRECTIONS = 96
LONGEST_GAP = 10  # frames, over which a lost particle is taken to have moved straight
MARGIN = 2  # of a frame's longer steps, which a particle must be from a neighbour or a wall
FEWEST_CLEAR = 0.1  # of the steps: any fewer would be too odd a sample
FRAMES_PER_BLOCK, RECENT_STEPS = 50, 15
PAIRS_AT_ONCE = 200_000
SURE = 3.5  # standard errors


@dataclasses.dataclass
class Video:
    """One row for each particle in each frame, in order of time. Whatever is unmeasured is NaN.

    Attributes:
        rows: Each frame's rows.
        intervals: The time from each frame to the next, s, and 0 for the last.
        before: The particle's row in the previous frame, or −1.
        step: Its move to the next frame, as x + iy, if that was seen and nothing was in its way.
        lately: Its mean velocity over the last few of those steps.
        views: Its perception from each of DIRECTIONS, over P_c for a half-angle of 1 rad.
        tilted: The change in `views`, per unit of k, if the weight is multiplied by dᵏ.
        reach: The usual distance of what a particle perceives, µm.
        block: Which stretch of which track it is in. Blocks are taken to be independent.
        left_out: What the tracks hold that is not used, and why.
    """

    rows: list[slice]
    intervals: Array
    before: Array
    step: Array
    lately: Array
    heading: Array
    active: Array
    views: Array
    tilted: Array
    reach: float
    block: Array
    left_out: dict[str, str]

    @functools.cached_property
    def usual_interval(self) -> float:
        """Of the steps that are used, s. It is 0 if there are none."""
        counts = [np.isfinite(self.step[rows]).sum() for rows in self.rows]
        return float(np.average(self.intervals, weights=counts)) if any(counts) else 0.0


def video_of(tracks: xr.Dataset, model: Model) -> Video:
    run = dataset.in_order(tracks).transpose("time", "agent", "axis", ...)
    times, inferred = run["time"].to_numpy().astype(float), run.attrs.get("inferred", "")
    if not (np.diff(times) > 0).all():
        raise ValueError("two frames of these tracks have the same time")
    here = np.isfinite(run["position"].to_numpy()).all(axis=2)
    if here.sum(axis=1).max(initial=0) < 3:
        raise ValueError("a fit needs at least three particles in one frame")
    run, times, here = run.isel(time=(is_kept := here.any(axis=1))), times[is_kept], here[is_kept]
    require_memory(here.sum() * (6 * DIRECTIONS + 400), f"a fit to {here.sum():,} detections")
    frame, place = here.nonzero()[0], run["position"].to_numpy()[here] @ [1, 1j]
    track = pd.factorize(np.broadcast_to(run.get("id", run["agent"]), here.shape)[here])[0]
    heading, active = (run[name].to_numpy()[here].astype(float) for name in ("heading", "active"))

    after, order = np.full(len(frame), -1), np.lexsort([frame, track])
    goes_on = (np.diff(track[order]) == 0) & (np.diff(frame[order]) <= LONGEST_GAP + 1)
    left_out = {}
    if "ids" in inferred:
        left_out["steps"] = "the table has no ids. Link its rows with a tracker"
    else:
        after[order[:-1][goes_on]] = order[1:][goes_on]
    step = np.where((after >= 0) & (frame[after] == frame + 1), place[after] - place, np.nan)
    if "headings" in inferred or _follow_the_steps(heading, step, after):
        left_out["headings"] = "they were inferred from the motion"
    elif _mislead(heading, step, after):
        left_out["headings"] = "the particles do not swim along them. They may be reversed"
    if "headings" in left_out:
        heading = heading * np.nan
    if not dataset.activity_was_seen(run) and np.isfinite(active).any():
        left_out["activities"] = "they were inferred from a model"
        active = active * np.nan

    usual = pd.Series(abs(step)).groupby(frame).quantile(0.85).reindex(range(len(times))).to_numpy()
    if np.isfinite(step).any():
        _cut_leaps(after, step, frame, place, np.fmax(usual, np.nanmedian(usual)))
        _mend_breaks(after, frame, place, np.nanmedian(usual))
    if (is_stuck := _stuck(track, place, step)).any():
        left_out["steps of some particles"] = f"{len(set(track[is_stuck]))} never move"
        step[is_stuck] = np.nan
    frame, place, before, source = _fill_gaps(after, frame, place, times)
    step, heading, active = (np.append(each, np.nan)[source] for each in (step, heading, active))
    edges = np.searchsorted(frame, np.arange(len(times) + 1)).tolist()
    rows = [slice(*ends) for ends in itertools.pairwise(edges)]
    nearest, views, tilted, reach = _views(place, rows, model)

    if seen := np.isfinite(step).sum():
        contact = max(model.diameter, np.quantile(nearest, 0.01, method="lower"))
        room = np.minimum(nearest - contact, _depth_in_hull(place))
        step[~(room > MARGIN * usual[frame])] = np.nan
        if (clear := np.isfinite(step).sum() / seen) < FEWEST_CLEAR:
            step[:] = np.nan
            left_out["steps"] = (
                f"the frames are too far apart. A particle may move {np.nanmedian(usual):.2g} µm "
                f"between them, so only {clear:.0%} of the steps are sure to be clear of the "
                "others and the walls. Film faster, or film a thinner crowd"
            )
    turns = np.cos(heading - heading[before])[before >= 0]
    if np.isnan(step).all() and not np.nansum(turns) > 0.5 * np.isfinite(turns).sum():
        before[:] = -1  # nothing ties one frame to the next
    intervals = np.append(np.diff(times), 0)
    lane, lately = np.arange(len(frame)), np.zeros(len(frame), np.complex64)
    for each, interval in zip(rows[1:], intervals, strict=False):
        goes_on, last = before[each] >= 0, before[each]
        lane[each] = np.where(goes_on, lane[last], lane[each])
        velocity = np.nan_to_num(step[last]) / interval
        lately[each] = goes_on * (lately[last] + (velocity - lately[last]) / RECENT_STEPS)
    block = pd.factorize(lane * len(times) + frame // FRAMES_PER_BLOCK)[0]
    return Video(
        rows,
        intervals,
        before,
        step,
        lately,
        heading,
        active,
        views,
        tilted,
        reach,
        block,
        left_out,
    )


def _follow_the_steps(heading: Array, step: Array, after: Array) -> bool:
    """Whether a table's own column of angles is only the direction of the next or the last step."""
    offsets = (np.cos(each - np.angle(step)) for each in (heading, heading[after]))
    return any((each > 0.999).sum() > 0.9 * np.isfinite(each).sum() for each in offsets)


def _mislead(heading: Array, step: Array, after: Array) -> bool:
    """Whether a step is foretold less well by its heading than by the step before the last."""
    earlier = np.exp(1j * np.angle(step))
    step, heading = (
        np.append(each, [np.nan])[np.append(after, -1)[after]] for each in (step, heading)
    )
    excess = (step * (earlier - np.exp(1j * heading)).conj()).real
    return bool(np.nansum(excess) > SURE * np.sqrt(np.nansum(excess**2)))


def _stuck(track: Array, place: Array, step: Array) -> Array:
    """The rows of long tracks that only jitter. Their variance is half their mean square step."""
    tracks = pd.DataFrame({"x": place.real, "y": place.imag, "square": abs(step) ** 2}).groupby(
        track
    )
    is_still = tracks[["x", "y"]].var().sum(axis=1) <= 0.7 * tracks["square"].mean()
    return (is_still & (tracks.size() >= 2 * FRAMES_PER_BLOCK)).to_numpy()[track]


def _cut_leaps(after: Array, step: Array, frame: Array, place: Array, usual: Array) -> None:
    """Breaks a track where the tracker has jumped to another particle."""
    beside = np.append(abs(step), np.nan)[after]
    beside[after[after >= 0]] = np.fmax(beside[after], abs(step))[after >= 0]
    reach = np.fmax(usual[frame], beside) * (MARGIN + frame[after] - frame)
    is_leap = (after >= 0) & (abs(place[after] - place) > reach)
    after[is_leap], step[is_leap] = -1, np.nan


def _mend_breaks(after: Array, frame: Array, place: Array, usual_step: float) -> None:
    """Joins a track that begins to one that has just ended nearby. No step is taken from a join."""
    ends, starts = np.flatnonzero(after < 0), np.setdiff1d(np.arange(len(frame)), after)
    end_frames = frame[ends]
    for new in np.split(starts, np.flatnonzero(np.diff(frame[starts])) + 1):
        now = frame[new[0]]
        old = ends[slice(*np.searchsorted(end_frames, [now - LONGEST_GAP - 1, now]))]
        old = old[after[old] < 0]
        reach = usual_step * (MARGIN + now - frame[old, None])
        cost = np.minimum(abs(place[old, None] - place[new]) / np.maximum(reach, 1e-9), 1)
        pairs = np.array(linear_sum_assignment(cost))
        ended, began = pairs[:, cost[tuple(pairs)] < 1]
        after[old[ended]] = new[began]


def _fill_gaps(after: Array, frame: Array, place: Array, times: Array) -> tuple[Array, ...]:
    """Adds rows for lost particles, which the others still saw. Their source row is −1."""
    span = np.where(after < 0, 1, frame[after] - frame)
    source, first = np.repeat(np.arange(len(frame)), span), np.cumsum(span) - span
    late, end = np.arange(len(source)) - first[source], after[source]
    start, now = frame[source], frame[source] + late
    share = (times[now] - times[start]) / np.where(late, times[frame[end]] - times[start], 1)
    filled = place[source] + share * (place[end] - place[source])
    before = np.where(late, np.arange(len(source)) - 1, -1)
    before[first[after[after >= 0]]] = (first + span - 1)[after >= 0]
    order = np.argsort(now, kind="stable")
    moved_to = np.append(np.argsort(order), -1)
    return now[order], filled[order], moved_to[before[order]], np.where(late, -1, source)[order]


def _views(place: Array, frames: list[slice], model: Model) -> tuple[Array, Array, Array, float]:
    """Each row's distance to its nearest neighbour, and then `views`, `tilted` and `reach`."""
    views, tilted = (np.zeros((len(place), DIRECTIONS), kind) for kind in (np.float32, np.float16))
    nearest, nearness = np.zeros((2, len(place)))
    for rows in frames:
        count = rows.stop - rows.start
        at_once = max(1, PAIRS_AT_ONCE // max(count, 1))
        for start in range(rows.start, rows.stop, at_once):
            some = slice(start, min(start + at_once, rows.stop))
            offset = place[rows] - place[some, None]
            distance, viewer = abs(offset), np.arange(len(offset))[:, None]
            weight = model.weigh(distance) * model.alpha / model.reference_perception(count)
            direction = (np.angle(offset) - model.misalignment) * DIRECTIONS / (2 * np.pi)
            slots = viewer * DIRECTIONS + np.rint(direction).astype(int) % DIRECTIONS
            apart = np.maximum(distance, 1e-9)
            for table, each in ((views, weight), (tilted, weight * np.log(apart / model.r0))):
                sums = np.bincount(slots.ravel(), each.ravel(), len(offset) * DIRECTIONS)
                table[some] = sums.reshape(-1, DIRECTIONS).clip(-1e4, 1e4)
            distance[viewer, viewer + start - rows.start] = np.inf
            nearest[some], nearness[some] = distance.min(axis=1), (weight / apart).sum(axis=1)
    sees = nearness > 0
    reach = np.median(views.sum(axis=1)[sees] / nearness[sees]) if sees.any() else np.inf
    return nearest, views, tilted, float(reach)


def _depth_in_hull(place: Array) -> Array:
    """No wall of a convex chamber is nearer than the edge of where the particles have been."""
    depth = np.full(len(place), np.inf)
    for x, y, offset in ConvexHull(np.c_[place.real, place.imag], qhull_options="QJ").equations:
        depth = np.minimum(depth, -(x * place.real + y * place.imag + offset))
    return depth
