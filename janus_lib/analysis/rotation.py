"""How fast a group turns."""

import numpy as np
import xarray as xr

from janus_lib.analysis.groups import places_of
from janus_lib.analysis.profiles import density, offsets, perception_field
from janus_lib.dataset import in_order, kind_of, late_frames, reaches_its_end
from janus_lib.model import Array
from janus_lib.muscl import cell_shares


def angular_velocity(run: xr.Dataset) -> float:
    """Σ r × (S v0 θ̂) / Σ r² about the centre of mass, in rad/s, anticlockwise.

    For the PDE it is of the end state. For agents the sums run over the snapshots of the second
    half, each about its own centre, and over the particles whose heading and activity are known.
    It is the rate of a rigid turn with the same angular momentum; the flow need not be rigid.
    """
    kind = kind_of(run, "pde", "agents", "radial")
    if kind == "radial":  # its state is its own mirror image
        return 0.0
    about, swimming, mass = _of_agents(run) if kind == "agents" else _of_density(run)
    inertia = float((mass * np.abs(about) ** 2).sum())
    momentum = run.attrs["speed"] * float((about.conj() * swimming).imag.sum())
    return momentum / inertia if inertia else 0.0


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
    active = cell_shares(seen) if run.attrs.get("scheme") == "muscl" else seen > 1
    state = run["state"].transpose("theta", "y", "x").to_numpy()
    swimming = np.tensordot(np.exp(1j * run["theta"].to_numpy()), state * active, 1)
    return offsets(density(run)), swimming, state.sum(axis=0)
