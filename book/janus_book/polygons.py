"""The numbers of the polygons' chapter: how fast dents grow, and what shapes they end in."""

import functools
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from janus_book.needs import need, pick
from janus_lib.analysis.profiles import cell_size

SETTLED = 300  # s: by then the rim has fitted itself to the dent
BLUR, TIP = 2.5, 8.0  # µm
APART = 32  # µm: nearer corners are one blunt tip, such as one that a wall cuts off
OUTLINE = 3e-5  # µm⁻²: about twice an even spread in the paper's arena
TURN = 45  # degrees: the least by which the outline turns at a corner


def growth_rates(dent: xr.DataArray) -> xr.DataArray:
    """The slope of log(dent) against time, per 1,000 s. NaN where the dent is lost in noise."""
    late = pick(dent, "a dent's growth rate", time=slice(SETTLED, None))
    need(late, f"from {SETTLED} s on, a dent's growth rate", time=2)
    time = (late["time"] - late["time"].mean()) / 1000
    logs: Any = np.log(late.where(late > 0))
    return (logs * time).sum("time", skipna=False) / (time**2).sum()


def swarm_rates(dent: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """The rates of the mean over seeds, and their standard errors by the jackknife."""
    count = dent.sizes["seed"]
    without = growth_rates((dent.sum("seed") - dent) / (count - 1))
    return growth_rates(dent.mean("seed")), without.std("seed", skipna=False) * np.sqrt(count - 1)


def in_step(census: xr.Dataset) -> xr.Dataset:
    """The agents' snapshots at the PDE's times, from which rounding to a step may part them."""
    if census["wall_mass"].notnull().all():
        return census  # the pictures are too large to copy for nothing
    cases = [census.sel(case=[case]).dropna("time", how="all") for case in census["case"].data]
    return xr.concat(
        [each.reindex(time=cases[-1]["time"], method="nearest") for each in cases], "case"
    )


@functools.cache
def _zooming(count: int) -> Any:
    """Interpolates along one axis onto four times the cells, far sooner than `zoom` does on two."""
    from scipy.ndimage import zoom
    from scipy.sparse import csr_array

    return csr_array(zoom(np.eye(count), (4, 1), order=1))


def corners(field: xr.DataArray) -> int:
    """How many tips the group has: small spots, each its farthest point over a wide angle."""
    from scipy.ndimage import binary_erosion, gaussian_filter

    # On whole cells, a small circle would itself be a polygon.
    rows, columns = map(_zooming, field.shape)
    fine = rows @ (columns @ gaussian_filter(field.data, BLUR / cell_size(field)).T).T
    inside = fine > OUTLINE
    if fine[inside].sum() < fine.sum() / 2:
        return 0
    # Only the outline can be farthest, and the whole inside would not fit in Binder's memory.
    places = np.argwhere(inside & ~binary_erosion(inside)) @ [1j, 1] * cell_size(field) / 4
    directions = np.exp(-1j * np.radians(np.arange(360) + 0.5))
    farthest = places[np.outer(directions, places).real.argmax(axis=1)]
    near, count = np.abs(farthest - farthest[:, None]) <= TIP, 0
    while (degrees := near.sum(axis=1)).max() >= TURN:
        tip = farthest[degrees.argmax()]
        near[:, np.abs(farthest - tip) <= APART] = False
        count += 1
    return count


def corners_of_each(pictures: xr.DataArray) -> xr.DataArray:
    blank = pictures.isel({dim: 0 for dim in pictures.dims if dim not in ("y", "x")}, drop=True)
    return xr.apply_ufunc(
        lambda values: corners(blank.copy(data=values)),
        pictures,
        input_core_dims=[["y", "x"]],
        vectorize=True,
    )


def lens_lifetimes(oval: xr.DataArray, least: float) -> xr.DataArray:
    """When mode 2 is first under `least`, s: infinite if it never is, and NaN if it was not run."""
    first = oval["time"].where(oval < least).min("time")
    return first.fillna(np.inf).where(oval.notnull().any("time"))


def share_in_squares(field: xr.DataArray, at_corners: bool = True) -> xr.DataArray:
    """Of the mass, in four squares a tenth of the side across: in the corners, or at mid-wall."""
    side = cell_size(field) * field.sizes["x"]
    x, y = (abs(field[axis] / side - 0.5) for axis in "xy")
    inside = (
        (x > 0.4) & (y > 0.4) if at_corners else (x > 0.4) & (y < 0.05) | (y > 0.4) & (x < 0.05)
    )
    return field.where(inside).sum(["y", "x"]) / field.sum(["y", "x"])


def tally(counts: xr.DataArray) -> str:
    """Such as "4 (75%), 3 (25%)", the commonest first."""
    common = Counter(counts.data.ravel().tolist()).most_common()
    return ", ".join(f"{value} ({times / counts.size:.0%})" for value, times in common)
