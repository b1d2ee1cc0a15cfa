"""How far from round a group is."""

import numpy as np
import xarray as xr

from janus_lib.analysis.profiles import Source, density, offsets
from janus_lib.dataset import activity_was_seen, knows_activity
from janus_lib.model import Array

MODES = np.arange(2, 9)


def shape_modes(run: Source) -> xr.DataArray:
    """⟨r² exp(imφ)⟩/⟨r²⟩ about the group's own centre, for m = 2 … 8.

    Its size is 0 for a round group, about 0.3 for a square and 1 for m equal clusters. Its angle
    over m points at a corner. A run's shape is that of its active mass, which fills the group
    and is absent from any haze stranded outside. A bare density is taken whole, and so is a run
    whose activity is unknown, or was inferred from a model.

    Args:
        run: A run of any kind, or a (y, x) density.

    Returns:
        A complex pure number for each `mode`.

    Example:
        >>> square = jl.solve_pde(nx=32, ntheta=4, initial="uniform")
        >>> int(abs(jl.shape_modes(square)).idxmax())
        4
    """
    known = isinstance(run, xr.Dataset) and knows_activity(run) and activity_was_seen(run)
    field = density(run, "active" if known else "total")
    mass = field.to_numpy()
    modes = modes_of(offsets(field), mass) if mass.sum() > 0 else np.zeros(len(MODES), complex)
    return xr.DataArray(modes, {"mode": MODES}, "mode", "shape_modes")


def modes_of(places: Array, mass: Array) -> Array:
    places, mass = places.ravel(), mass.ravel()
    direction = places / np.maximum(np.abs(places), 1e-300)
    wave, modes = mass * places**2, []  # r² exp(2iφ)
    total = np.abs(wave).sum() or 1
    for _ in MODES:
        modes.append(wave.sum() / total)
        wave *= direction
    return np.array(modes)
