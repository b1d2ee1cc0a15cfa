"""How fast a group turns."""

import numpy as np
import xarray as xr

from janus_lib.analysis.groups import places_of, sightings_of
from janus_lib.analysis.profiles import density, offsets, perception_field
from janus_lib.checks._warning import warn
from janus_lib.dataset import in_order, is_tracks, kind_of, late_frames, model_of, reaches_its_end
from janus_lib.model import Array
from janus_lib.muscl import cell_shares

# The correlation between the particles' places at the two ends of a step, once it is turned back.
LEAST_LIKENESS = 0.7


def angular_velocity(run: xr.Dataset) -> float:
    """Σ r × (S v0 θ̂) / Σ r² about the centre of mass, in rad/s, anticlockwise.

    For the PDE it is of the end state. For agents the sums run over the snapshots of the second
    half, each about its own centre, and over the particles whose heading and activity are known.
    It is the rate of a rigid turn with the same angular momentum; the flow need not be rigid.

    Tracks from a file are measured by their own steps instead, which must turn the group by under
    half a turn. If they cannot be followed, the model's speed stands in, with a warning.

    Args:
        run: A run of the PDE or of agents, or tracks from `read_agents`.

    Returns:
        The rate, rad/s.

    Example:
        >>> turned = jl.Model(misalignment=np.pi / 4)
        >>> jl.angular_velocity(jl.solve_pde(turned, nx=32, t_end=3000)) > 0
        True
    """
    kind = kind_of(run, "pde", "agents", "radial")
    if kind == "radial":  # its state is its own mirror image
        return 0.0
    if is_tracks(run):
        if (rate := _of_steps(run)) is not None:
            return rate
        _assume_the_speed(run)
    about, swimming, mass = _of_agents(run) if kind == "agents" else _of_density(run)
    inertia = float((mass * np.abs(about) ** 2).sum())
    momentum = run.attrs["speed"] * float((about.conj() * swimming).imag.sum())
    return momentum / inertia if inertia else 0.0


def _of_steps(run: xr.Dataset) -> float | None:
    """From the best rigid turn between each two frames. None if the particles are not followed."""
    frames = in_order(run)
    time, (frame, who, places) = frames["time"].to_numpy(), sightings_of(frames)
    late = np.searchsorted(time, late_frames(frames)["time"].to_numpy()[0])
    first = min(late, np.unique(frame)[-2:][0])  # a lone late frame needs the one before
    order = np.argsort(who, kind="stable")
    order = order[frame[order] >= first]
    is_step = who[order[:-1]] == who[order[1:]]
    start, end = order[:-1][is_step], order[1:][is_step]
    pairs, pair = np.unique(frame[start] * len(time) + frame[end], return_inverse=True)

    def by_pair(values: Array) -> Array:
        return np.bincount(pair, values.real) + 1j * np.bincount(pair, values.imag)

    # About the centre of those seen in both frames, which neither drift nor a gap can turn.
    before, after = (
        each - (by_pair(each) / np.bincount(pair))[pair] for each in (places[start], places[end])
    )
    turns = by_pair(before.conj() * after)
    most = np.sqrt(by_pair(np.abs(before) ** 2).real * by_pair(np.abs(after) ** 2).real)
    followed = np.abs(turns) > LEAST_LIKENESS * most
    if most[followed].sum() <= most.sum() / 2:
        return None
    pairs, weights, angles = pairs[followed], np.abs(turns[followed]), np.angle(turns[followed])
    seconds = time[pairs % len(time)] - time[pairs // len(time)]
    # A long gap may hide whole turns, which the rate in the shorter steps gives back.
    short = seconds <= np.median(seconds)
    rough = (weights * angles)[short].sum() / (weights * seconds)[short].sum()
    angles += 2 * np.pi * np.round((rough * seconds - angles) / (2 * np.pi))
    return float(weights @ angles / (weights @ seconds))


def _assume_the_speed(run: xr.Dataset) -> None:
    cause = "the particles cannot be followed, which needs ids, and frames close enough in time"
    if run["heading"].isnull().all():
        raise ValueError(f"the angular velocity needs headings or tracks, and {cause}")
    warn(
        f"{cause}; so the angular velocity assumes that the active ones swim along their "
        f"headings at the model's speed, {run.attrs['speed']:g} µm/s"
    )


def _of_agents(run: xr.Dataset) -> tuple[Array, Array, Array]:
    late = late_frames(run).transpose("time", "agent", ...)
    places, mass = places_of(late)
    about = places - places.sum(axis=1, keepdims=True) / mass.sum(axis=1, keepdims=True)
    swimming = late["active"].to_numpy().astype(float) * np.exp(1j * late["heading"].to_numpy())
    known = np.isfinite(swimming) & (mass > 0)
    if not known.any():
        raise ValueError("the angular velocity needs headings, and this run has none")
    return about, np.where(known, swimming, 0), known


def _of_density(run: xr.Dataset) -> tuple[Array, Array, Array]:
    whole = "state" in run and run.sizes.get("theta") == run.attrs["ntheta"]
    if not whole or not reaches_its_end(run):
        raise ValueError("the angular velocity needs every heading's state, at the end of the run")
    run, seen = in_order(run), perception_field(run).to_numpy()
    model = model_of(run)
    active = cell_shares(seen, model) if run.attrs.get("scheme") == "muscl" else model.respond(seen)
    state = run["state"].transpose("theta", "y", "x").to_numpy()
    swimming = np.tensordot(np.exp(1j * run["theta"].to_numpy()), state * active, 1)
    return offsets(density(run)), swimming, state.sum(axis=0)
