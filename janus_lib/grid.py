"""The cell-centred grid over heading and position."""

import dataclasses

import numpy as np

from janus_lib.model import Array


@dataclasses.dataclass(frozen=True)
class Grid:
    """nx × nx square cells and ntheta headings; arrays on it are indexed (theta, y, x)."""

    nx: int
    ntheta: int
    side: float

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.ntheta, self.nx, self.nx

    @property
    def h(self) -> float:
        return self.side / self.nx

    @property
    def dtheta(self) -> float:
        return 2 * np.pi / self.ntheta

    @property
    def cell_volume(self) -> float:
        return self.h**2 * self.dtheta

    @property
    def centres(self) -> Array:
        return (np.arange(self.nx) + 0.5) * self.h

    @property
    def headings(self) -> Array:
        return np.arange(self.ntheta) * self.dtheta


def cell_index(coordinate: Array, cells: int, side: float) -> Array:
    """The cell that holds each coordinate; one on the far wall belongs to the last cell."""
    return np.minimum((coordinate * (cells / side)).astype(np.intp), cells - 1)


def regrid(state: Array, grid: Grid) -> Array:
    """Share each old cell among the new cells it overlaps: mass and positivity are kept."""
    for axis, cells in enumerate(grid.shape):
        if state.shape[axis] != cells:
            weights = _overlaps(state.shape[axis], cells, periodic=axis == 0)
            state = np.moveaxis(np.tensordot(weights, state, (1, axis)), 0, axis)
    return np.ascontiguousarray(state)


def regrid_density(values: Array, shape: tuple[int, ...]) -> Array:
    """Likewise for (y, x) values, which need not cover a square."""
    rows, columns = (
        _overlaps(old, new, periodic=False) for old, new in zip(values.shape, shape, strict=True)
    )
    return rows @ values @ columns.T


def _overlaps(old: int, new: int, periodic: bool) -> Array:
    """Heading cells are centred on k/N of a turn; cells in space start at k/N of the side."""
    offset, shifts = (0.5, (-1, 0, 1)) if periodic else (0.0, (0,))
    source, target = (
        (np.arange(old + 1) - offset) / old,
        (np.arange(new + 1)[:, None] - offset) / new,
    )
    spans = [
        np.minimum(target[1:], source[1:] + shift) - np.maximum(target[:-1], source[:-1] + shift)
        for shift in shifts
    ]
    return np.maximum(spans, 0).sum(axis=0) * new
