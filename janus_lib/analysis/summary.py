"""A run in brief."""

import numpy as np
import xarray as xr

from janus_lib.analysis.measures import measure
from janus_lib.analysis.profiles import density, radial_profile
from janus_lib.analysis.rotation import angular_velocity
from janus_lib.dataset import knows_activity


def end_densities(run: xr.Dataset) -> dict[str, xr.DataArray]:
    """The whole density, and the active part's if that is known, in single precision."""
    parts = {"density": "total"} | ({"active_density": "active"} if knows_activity(run) else {})
    return {
        name: density(run, part).astype(np.float32).reset_coords(drop=True)
        for name, part in parts.items()
    }


def summarise(run: xr.Dataset, frame: str = "group") -> xr.Dataset:
    """What a sweep keeps by default.

    Args:
        run: A run of any kind.
        frame: As in `measure`. The densities and the profile are always in the arena's frame.

    Returns:
        All that `measure` gives; `profile` against r, µm; and but for a radial run, `density`
        and `active_density` as (y, x). Densities are per µm².

    Example:
        >>> jl.summarise(jl.solve_radial())["profile"].dims
        ('r',)
    """
    r = np.linspace(0, run.attrs["side"] / 2, 251)
    profile = radial_profile(run)
    kept = measure(run, frame).assign(profile=("r", np.interp(r, profile["r"], profile)))
    if run.attrs["kind"] != "radial":
        kept = kept.assign(end_densities(run))
    return kept.assign_coords(r=("r", r, {"units": "um"}))


def summarise_turning(run: xr.Dataset) -> xr.Dataset:
    """What a sweep with a turned cone keeps by default."""
    return summarise(run).assign(angular_velocity=angular_velocity(run))
