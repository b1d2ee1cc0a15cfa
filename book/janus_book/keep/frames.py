"""Two frames for every measure: the group's own, and the arena's about its centre of mass."""

from collections.abc import Callable
from typing import Any

import xarray as xr

import janus_lib as jl
from janus_lib.analysis.profiles import Source

FIXED = "fixed_"
BY_PROCESSOR = ("steps", "evaluations", "iterations", "mass_restored", "noise_seed")
Reducer = Callable[[xr.Dataset, str], xr.Dataset]


def snapshots_of(run: xr.Dataset) -> list[xr.Dataset]:
    return [run.isel(time=[index]) for index in range(run.sizes["time"])]


def settings_of(run: xr.Dataset) -> dict[str, Any]:
    """A run's attributes, for its caption, less those that depend on the processor."""
    return {name: value for name, value in run.attrs.items() if name not in BY_PROCESSOR}


def centre(source: Source, frame: str) -> tuple[float, float]:
    return jl.group_centre(source) if frame == "group" else jl.centre_of_mass(source)


def in_both_frames(reduce: Reducer, run: xr.Dataset) -> xr.Dataset:
    """`reduce(run, frame)` in the group's frame, and under names prefixed "fixed_" the arena's."""
    fixed = {f"{FIXED}{name}": value for name, value in reduce(run, "fixed").items()}
    return reduce(run, "group").assign(fixed)


def in_arena(kept: xr.Dataset) -> xr.Dataset:
    """What was kept, with the fixed frame's values in place of the group's."""
    fixed = {str(k).removeprefix(FIXED): v for k, v in kept.items() if str(k).startswith(FIXED)}
    # Without these, `jl.classify` uses its fixed-frame rules.
    own = ["closure", "anisotropy_error", "deformation_error"]
    return kept.drop_vars(own, errors="ignore").assign(fixed)


def measures(run: xr.Dataset) -> xr.Dataset:
    """`jl.measure`, in both frames."""
    return in_both_frames(jl.measure, run).assign_attrs(settings_of(run))
