"""A perturbed round state, for a direct run to test its rate on."""

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.checks.machine import require_memory
from janus_lib.grid import Grid
from janus_lib.model import Array


def dented(dents: xr.Dataset, mode: int, by: float, nx: int, ntheta: int) -> Array:
    """The round state with one of its perturbations added, as a start for `solve_pde`.

    Args:
        dents: A result of `stability`.
        mode: One of its modes.
        by: The perturbation's size, as a share of the mass. It may be negative.
        nx: Cells along each side.
        ntheta: Number of headings.

    Returns:
        A (theta, y, x) array per µm² per rad, about the middle of the arena.

    Example:
        >>> dents = jl.stability(modes=[3], nr=60, npsi=12)
        >>> start = jl.dented(dents, 3, by=0.1, nx=48, ntheta=12)
        >>> int(abs(jl.shape_modes(jl.solve_pde(nx=48, t_end=0, initial=start))).idxmax())
        3
    """
    from scipy.interpolate import make_interp_spline
    from scipy.ndimage import map_coordinates

    dataset.kind_of(dents, "stability")
    shapes = dents["dent"] if "mode" in dents.dims else dents["dent"].expand_dims("mode")
    if mode not in shapes["mode"]:
        raise ValueError(
            f"there is no dent of mode {mode!r}, only of {shapes['mode'].data.tolist()}"
        )
    grid = Grid(checks.whole("nx", nx), checks.whole("ntheta", ntheta), dents.attrs["side"])
    require_memory(grid.nx**2 * (16.0 * grid.ntheta + 100), f"A start at {nx}² × {ntheta}")
    waves = checks.real("by", by, signed=True) * shapes.sel(mode=mode).data
    # It is a spike where the rim has moved, so each cell takes a mean over its own width.
    within = np.cumsum(np.append(0, dents["area"]))
    fields = np.array([dents["state"], *waves]) * dents["area"].data[:, None]
    mass = make_interp_spline(within, np.pad(fields, ((0, 0), (1, 0), (0, 0))).cumsum(1), 1, axis=1)
    radii = np.arange(0, np.sqrt(within[-1] / np.pi), grid.h / 4)
    low, high = (np.pi * np.clip(radii + side * grid.h / 2, 0, None) ** 2 for side in (-1, 1))
    means = (mass(high) - mass(low)) / (high - low)[:, None]
    place = (grid.centres - grid.side / 2) + 1j * (grid.centres[:, None] - grid.side / 2)
    shell, phi = np.minimum(np.abs(place) / radii[1], len(radii) - 1), np.angle(place)
    state = np.zeros(grid.shape)
    for cells, heading in zip(state, grid.headings, strict=True):
        psi = (heading - phi) / (2 * np.pi) * dents.sizes["psi"] - 0.5
        for field, wave in zip(means, (1, np.cos(mode * phi), np.sin(mode * phi)), strict=True):
            cells += wave * map_coordinates(field, [shell, psi], order=1, mode="grid-wrap")
    return np.maximum(state, 0)
