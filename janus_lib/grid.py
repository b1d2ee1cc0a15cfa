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
