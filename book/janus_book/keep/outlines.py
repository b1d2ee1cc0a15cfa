"""The outline of a group, for the claims about its shape."""

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.keep.frames import in_both_frames, settings_of
from janus_book.keep.rim import section
from janus_lib.analysis.groups import group_in
from janus_lib.analysis.profiles import offsets
from janus_lib.analysis.shapes import MODES, modes_of

FOOTPRINT = 2  # times the density of an even spread


def solidity(field: xr.DataArray) -> float:
    """The share of its convex hull that the group's footprint fills: 1 if it is convex.

    NaN if there is no footprint, or it is only a line of cells.
    """
    from scipy.ndimage import binary_fill_holes, label
    from scipy.spatial import ConvexHull, QhullError

    patches, count = label(field.data > FOOTPRINT * field.data.mean(), np.ones((3, 3)))
    if not count:
        return np.nan
    largest = 1 + np.bincount(patches.ravel())[1:].argmax()
    cells = np.argwhere(binary_fill_holes(patches == largest))
    try:
        sides = ConvexHull(cells).equations
    except QhullError:
        return np.nan
    every = np.argwhere(np.ones(field.shape))
    return len(cells) / (every @ sides[:, :2].T + sides[:, 2] <= 1e-9).all(axis=1).sum()


def _outline(run: xr.Dataset, frame: str) -> xr.Dataset:
    field = jl.density(run)
    if frame == "group":  # or what is stranded in the arena's corners would look fourfold
        place, group = group_in(field)
        place, mass = place - group.centre, group.members
    else:
        place, mass = offsets(field).reshape(1, -1), field.data.clip(0).reshape(1, -1)
    fourfold, cut = modes_of(place, mass)[MODES == 4].item(), section(run, frame)
    return jl.measure(run, frame).assign(
        fourfold_cosine=fourfold.real,
        fourfold_sine=fourfold.imag,
        band=(cut["high"] - cut["low"]).max() / cut["section"].max(),
    )


def outline(run: xr.Dataset) -> xr.Dataset:
    """The measures, the fourfold mode, the cross-sections' widest band, and the footprint."""
    from scipy.ndimage import label

    field = jl.density(run)
    patches = label(field > field.max() / 2)[1]
    kept = in_both_frames(_outline, run).assign(solidity=solidity(field), patches=patches)
    return kept.assign_attrs(settings_of(run))
