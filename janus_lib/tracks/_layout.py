"""From rows to a run: who is who, where each goes in the arrays, and who is active."""

import numpy as np
import pandas as pd
import xarray as xr

from janus_lib import dataset
from janus_lib.agents import perception
from janus_lib.checks.machine import require_memory, usable_cores
from janus_lib.model import Array, Model
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._ids import named, whole_number

BYTES_PER_SLOT = 25
# A column for each id is kept up to this size, or while a quarter of the slots are in use.
ROOMY_BYTES = 100e6
COMPILED_FROM = 2e7  # pairs of particles


def _rank_in_frame(frame: Array, order: Array) -> Array:
    rank = np.empty(len(frame), int)
    rank[order] = np.arange(len(frame)) - np.searchsorted(frame[order], frame[order])
    return rank


def identities(seen: Sightings, frame: Array) -> tuple[Array, Array]:
    """The ids in order, and each row's index among them. A spot in no track gets its own."""
    if "id" not in seen.values:
        rank = _rank_in_frame(frame, np.argsort(frame, kind="stable"))
        return np.arange(rank.max() + 1), rank
    codes, labels = seen.values["id"], seen.labels
    minus_one = [i for i, word in enumerate(labels) if "-" in word and whole_number(word) == -1]
    if minus_one:  # shared within a frame, it marks no track
        marked = np.isin(codes, minus_one)
        if len(np.unique(frame[marked])) < marked.sum():
            codes = np.where(marked, np.nan, codes)
    loose = np.isnan(codes)
    seen.note(loose, "are in no track, and each gets an id of its own")
    index, used = pd.factorize(codes[~loose].astype(int))
    names, count = named([labels[code] for code in used]), int(loose.sum())
    if names.dtype.kind == "i":
        names = np.append(names, names.max(initial=-1) + np.arange(1, count + 1))
    else:
        names = np.array([*names, *(f"untracked {i + 1}" for i in range(count))], str)
    row_name = np.empty(len(codes), int)
    row_name[~loose], row_name[loose] = index, len(used) + np.arange(count)
    ids, position = np.unique(names, return_inverse=True)
    _refuse_repeats(seen, ids, position[row_name], frame)
    return ids, position[row_name]


def _refuse_repeats(seen: Sightings, ids: Array, track: Array, frame: Array) -> None:
    places = frame * len(ids) + track
    if np.diff(np.sort(places, kind="stable")).all():
        return
    _, first, slot = np.unique(places, return_index=True, return_inverse=True)
    hint = "" if frame.any() else "; if a column is the clock, name it with the columns option"
    seen.refuse(
        first[slot] != np.arange(len(slot)),
        lambda row: (
            f"particle {ids[track[row]]} is already in this frame, "
            f"on {seen.where(first[slot[row]])}{hint}"
        ),
    )


def activity(swarm: Array, model: Model) -> Array:
    """By the model, from (frame, agent, x y θ). It is NaN for a particle with no heading."""
    present, seen = np.isfinite(swarm[..., 0]), np.zeros(swarm.shape[:2])
    counts = present.sum(axis=1)
    if (counts**2).sum() > COMPILED_FROM and not model.weight:
        from janus_lib.fast.compiling import split  # numba is slow to import
        from janus_lib.fast.frames import perceptions

        sight = (*model.cone_edge, model.misalignment, model.vision_range)
        split(perceptions, len(swarm), usable_cores(), swarm, sight, seen)
    else:
        for row, here, particles in zip(seen, present, swarm, strict=True):
            x, y, heading = np.nan_to_num(particles[here].T)
            row[here] = perception(x, y, heading, model)
    swims = model.activation(seen, model.threshold() * counts[:, None])
    return np.where(present & np.isnan(swarm[..., 2]), np.nan, swims)


def as_run(
    seen: Sightings,
    rows: Array,
    times: Array,
    frame: Array,
    ids: Array,
    track: Array,
    model: Model,
    layout: str | None,
) -> xr.Dataset:
    """`rows` is (x y θ, row). `frame` and `track` give each row's index in `times` and `ids`."""
    slots = len(times) * len(ids)
    if layout is None and slots * BYTES_PER_SLOT > ROOMY_BYTES and slots > 4 * len(frame):
        layout = "packed"
        seen.notes.append(
            f"{len(ids):,} ids in {len(times):,} frames are packed: an agent is a slot, "
            "and the variable id says who is in it (set layout)"
        )
    slot = (
        _rank_in_frame(frame, np.argsort(frame * len(ids) + track, kind="stable"))
        if layout == "packed"
        else track
    )
    shape = (len(times), slot.max() + 1)
    require_memory(
        2.4 * BYTES_PER_SLOT * shape[0] * shape[1], f"{shape[0]:,} frames of {shape[1]:,} ids"
    )
    swarm = np.full((*shape, 3), np.nan)
    swarm[frame, slot] = rows.T
    if np.isfinite(seen.values.get("active", np.nan)).any():
        active, source = np.zeros(shape), "file"
        active[frame, slot] = seen.values["active"]
    elif np.isfinite(rows[2]).any():
        active, source = activity(swarm, model), "model"
    else:
        active, source = np.full(shape, np.nan), "unknown"
    active[np.isnan(swarm[..., 0])] = np.nan
    active = active.astype(bool if np.isin(active, (0, 1)).all() else np.float32)
    attrs = dataset.describe("agents", model, n=int(shape[1]), active_from=source)
    frames = {"time": times, "position": swarm[..., :2], "heading": swarm[..., 2], "active": active}
    run = dataset.agent_run(frames, None, attrs)
    if layout != "packed":
        return run.assign_coords(agent=ids)
    who = np.full(shape, min(ids[0], 0) - 1 if ids.dtype.kind == "i" else "", ids.dtype)
    who[frame, slot] = ids[track]
    return run.assign(id=(("time", "agent"), who))
