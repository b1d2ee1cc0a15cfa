"""Optional particle size: contact forces for the agents, and their mean effect in the PDE.

The chapter on particle size derives the PDE's terms.
"""

import math
from typing import Any

import numpy as np

from janus_lib.grid import Grid
from janus_lib.model import Array, Model

# Past this packing fraction the hard-disc pressure is continued as a straight line, not a pole.
JAMMED = 0.8


class Contacts:
    """Pushes overlapping agents apart, each at stiffness × overlap, using a neighbour list."""

    def __init__(self, model: Model, dt: float) -> None:
        self.model = model
        # Six neighbours make a mode six times as stiff as one contact; Euler needs 6 k dt < 2.
        self.substeps = math.ceil(4 * model.stiffness * dt)
        self.mobility = model.stiffness * dt / self.substeps
        self.skin = model.diameter / 2
        self.listed_at: Array | None = None

    def neighbours(self, position: Array) -> Array:
        """Index pairs that include every overlapping pair, in an order free of history."""
        from scipy.spatial import KDTree

        moved = np.inf if self.listed_at is None else np.hypot(*(position - self.listed_at)).max()
        if moved > self.skin / 2:
            reach = self.model.diameter + self.skin
            pairs = KDTree(position.T).query_pairs(reach, output_type="ndarray").T
            self.pairs, self.listed_at = pairs[:, np.lexsort(pairs)], position.copy()
        return self.pairs

    def separate(self, position: Array) -> None:
        """Apply one time step's contact forces to the rows x and y."""
        n = position.shape[1]
        for _ in range(self.substeps):
            first, second = self.neighbours(position)
            apart = position.take(first, axis=1) - position.take(second, axis=1)
            distance = np.sqrt(apart[0] ** 2 + apart[1] ** 2)
            apart[0, distance == 0] = distance[distance == 0] = 1e-9  # coincident: part along x
            push = apart * (self.mobility * np.maximum(self.model.diameter / distance - 1, 0))
            for row, along in zip(position, push, strict=True):
                row += np.bincount(first, along, n) - np.bincount(second, along, n)
            np.clip(position, 0, self.model.side, out=position)


def covered_area(model: Model, n: Any) -> Any:
    """The area of n discs, µm². Times the density ρ̄, it is the local packing fraction φ."""
    return n * np.pi * model.diameter**2 / 4


def excess_pressure(packing: Array) -> tuple[Array, Array]:
    """φ(Z − 1) and its slope, for hard discs with Z = 1/(1 − φ)² (scaled-particle theory)."""
    capped = np.minimum(packing, JAMMED)
    slope = (1 + capped) / (1 - capped) ** 3 - 1
    return capped / (1 - capped) ** 2 - capped + slope * (packing - capped), slope


def crowding(state: Array, active: Array, model: Model, grid: Grid, n: int) -> tuple[Array, float]:
    """`collisions`, for the paper's upwind fluxes."""
    fluxes = []
    for axis, component in ((1, np.sin), (2, np.cos)):
        swimmers = (state * active).swapaxes(axis, 1)
        velocity = model.speed * component(grid.headings)[:, None, None]
        fluxes.append(velocity * np.where(velocity > 0, swimmers[:, :-1], swimmers[:, 1:]))
    return collisions(state, fluxes, model, grid, n)


def collisions(
    state: Array, swimming: list[Array], model: Model, grid: Grid, n: int
) -> tuple[Array, float]:
    """What collisions add to the right-hand side, and the most they add to a cell's loss rate.

    `swimming` holds the free fluxes in y and in x, each with its faces along axis 1.
    """
    unit = covered_area(model, n) * grid.dtheta
    packing = unit * np.abs(state).sum(axis=0)  # RK45 undershoots
    terms, fastest = face_terms(
        packing, [unit * swim.sum(axis=0) for swim in swimming], model, grid.h
    )
    rate = np.zeros_like(state)
    for axis, (swim, (drift, blocked)) in enumerate(zip(swimming, terms, strict=True), 1):
        rho, change = (array.swapaxes(axis, 1) for array in (state, rate))
        flux = (
            np.maximum(drift, 0) * rho[:, :-1] + np.minimum(drift, 0) * rho[:, 1:] - blocked * swim
        )
        change[:, :-1] -= flux / grid.h
        change[:, 1:] += flux / grid.h
    return rate, fastest


def face_terms(
    packing: Array, carried: list[Array], model: Model, h: float
) -> tuple[list[tuple[Array, Array]], float]:
    """For y and for x, each face's drift and blocked share; and the most they add to a loss rate.

    `carried` holds the free fluxes of packing, φ ū, each with its faces along axis 0.
    A particle's velocity u becomes (1 − φ) u + φ ū, with ū the local mean, and the hard-disc
    pressure drives all headings alike.
    """
    pressure, slope = excess_pressure(packing)
    terms, fastest = [], 4 * model.diffusion * float(slope.max()) / h**2
    for flux, phi, push in zip(carried, (packing, packing.T), (pressure, pressure.T), strict=True):
        on_face = np.maximum((phi[:-1] + phi[1:]) / 2, 1e-30)
        blocked = np.minimum(on_face, 1)
        drift = (blocked * flux - model.diffusion * np.diff(push, axis=0) / h) / on_face
        terms.append((drift, blocked))
        fastest += 2 * float(np.abs(drift).max(initial=0)) / h
    return terms, fastest
