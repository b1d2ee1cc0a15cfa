"""The paper's measures: of the density in the arena, about the centre of all the mass."""

import math

import numpy as np
import xarray as xr

from janus_lib.analysis.groups import places_of
from janus_lib.analysis.profiles import Source, density, offsets, radial_profile
from janus_lib.analysis.rim import peak_of
from janus_lib.analysis.shapes import shape_modes
from janus_lib.dataset import (
    has_histogram,
    knows_activity,
    late_frames,
    looks,
)
from janus_lib.model import Array

WALL_STRIP = 0.032  # of the side: 8 µm. An even spread puts 12% of the mass there.
Values = dict[str, float]


def in_arena(run: Source, kind: str) -> Values:
    profile = radial_profile(run)
    values = peak_of(profile["r"].to_numpy(), profile.to_numpy())
    if kind == "radial":
        mass, distance = (run["density"] * run["area"]).to_numpy(), run["r"].to_numpy()
        wall = np.sqrt(run["area"].to_numpy().sum() / np.pi) - WALL_STRIP * run.attrs["side"]
        anisotropy, wall_mass = 0.0, float(mass[distance > wall].sum())
        active = float((run["active_density"] * run["area"]).sum())
    else:
        field = density(run)
        mass, distance = field.to_numpy() / field.to_numpy().sum(), np.abs(offsets(field))
        rows, columns = (_inland(cells) for cells in mass.shape)
        anisotropy = float(np.abs(shape_modes(run).to_numpy()).max())
        wall_mass, active = max(0.0, 1 - float(rows @ mass @ columns)), math.nan
        if isinstance(run, xr.Dataset) and knows_activity(run):
            active = float(density(run, "active").to_numpy().sum() / field.to_numpy().sum())
    group_mass = float(mass[distance <= 1.3 * values["radius"]].sum())
    sightings = (
        _expected_sightings(run) if isinstance(run, xr.Dataset) and kind == "agents" else math.inf
    )
    return values | {
        "active_fraction": active,
        "group_mass": group_mass,
        "wall_mass": wall_mass,
        "gyration": float(np.sqrt((mass * distance**2).sum())),
        "anisotropy": anisotropy,
        "noise": (sightings * max(group_mass, 1e-9)) ** -0.5,
    }


def _inland(cells: int) -> Array:
    """The share of each cell, along one side, that is clear of the walls."""
    return np.diff(np.clip(np.arange(cells + 1) / cells, WALL_STRIP, 1 - WALL_STRIP)) * cells


def _expected_sightings(run: xr.Dataset) -> float:
    """From the model's speed. `measure` replaces it for tracks, which the model did not make."""
    late = late_frames(run)
    present = float(places_of(late)[1].sum(axis=1).mean())
    if has_histogram(run):
        return present * looks(run, run.attrs["t_end"] - run.attrs["average_from"])
    return present * min(late.sizes["time"], looks(run, np.ptp(late["time"].to_numpy())))
