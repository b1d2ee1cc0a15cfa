"""A figure with its words."""

import dataclasses

import xarray as xr
from matplotlib.figure import Figure

from janus_lib.checks.angles import format_angle


@dataclasses.dataclass(frozen=True)
class Plate:
    """`alt` says what the figure shows; `caption` gives its settings and its data's source."""

    figure: Figure
    alt: str
    caption: str


def setting(result: xr.Dataset) -> str:
    values = result.attrs
    return f"α = {format_angle(values['alpha'])}, P∗/Pc = {values['threshold_ratio']:g}"


def resolution(result: xr.Dataset) -> str:
    return f"{result.attrs['nx']}² × {result.attrs['ntheta']}"
