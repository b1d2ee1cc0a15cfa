"""The compiled step of the PDE with a diameter.

Collisions act through sums over all headings, so a step has three parts. The scheme gives each
heading's free flux, `repulsion.face_terms` turns their sums into three weights on each face, and
`step` moves the mass. A face is indexed as the cell before it, and rates are per second.
"""

import numpy as np

from janus_lib.fast import stencil
from janus_lib.fast.compiling import inlined, kernel, split
from janus_lib.fast.lanes import WIDTH, aligned_zeros, larger, load, magnitude, spread, store
from janus_lib.grid import Grid
from janus_lib.model import Array, Model
from janus_lib.repulsion import covered_area, face_terms

Fluxes = tuple[Array, Array]  # in y and in x, laid out as the field


class Crowd:
    def __init__(self, model: Model, grid: Grid, n: int, unit: float, threads: int) -> None:
        self.model, self.grid, self.threads = model, grid, threads
        self.packing_unit = covered_area(model, n) * grid.dtheta * unit
        self.fluxes = stencil.empty_field(grid), stencil.empty_field(grid)
        rows, _, width = self.fluxes[0].shape
        # The mass and both fluxes; and for each axis the weights of the cell before a face, the
        # cell after it, and the free flux. A wall's stay zero.
        self.sums, self.weights = aligned_zeros(3, rows, width), aligned_zeros(2, 3, rows, width)

    def weigh(self, field: Array) -> float:
        """Set the weights from `fluxes`. Gives the most that collisions add to a loss rate."""
        nx, h = self.grid.nx, self.grid.h
        split(_sum_headings, nx, self.threads, field, self.fluxes, self.sums)
        inside = (..., slice(1, -1), slice(WIDTH, WIDTH + nx))
        packing, in_y, in_x = self.sums[inside].astype(float) * self.packing_unit
        terms, fastest = face_terms(packing, [h * in_y[:-1], h * in_x.T[:-1]], self.model, h)
        across_y, across_x = self.weights[inside]
        hop = self.model.diffusion / h**2
        for weights, (drift, blocked) in zip(
            (across_y, across_x.swapaxes(1, 2)), terms, strict=True
        ):
            weights[0, :-1] = hop + np.maximum(drift, 0) / h
            weights[1, :-1] = np.minimum(drift, 0) / h - hop
            weights[2, :-1] = 1 - blocked
        return fastest


@kernel
def upwind_fluxes(
    first: int, last: int, field: Array, faces: Array, swim: Array, fluxes: Fluxes
) -> None:
    ny, (in_y, in_x) = len(field) - 2, fluxes
    for y in range(first + 1, last + 1):
        for k in range(field.shape[1]):
            from_x, from_y = int(swim[k, 0] < 0), y + int(swim[k, 1] < 0)
            along_x, along_y = spread(swim[k, 0]), spread(swim[k, 1] * (y < ny))
            for x in range(WIDTH, field.shape[2] - WIDTH, WIDTH):
                swimmers = larger(load(field, (y, k, x + from_x)), 0)
                store(in_x, (y, k, x), along_x * swimmers * load(faces, (1, x)))
                store(in_y, (y, k, x), along_y * larger(load(field, (from_y, k, x)), 0))


@kernel
def _sum_headings(first: int, last: int, field: Array, fluxes: Fluxes, sums: Array) -> None:
    in_y, in_x = fluxes
    for y in range(first + 1, last + 1):
        for x in range(WIDTH, field.shape[2] - WIDTH, WIDTH):
            mass = up = along = spread(0)
            for k in range(field.shape[1]):
                mass = mass + magnitude(load(field, (y, k, x)))
                up, along = up + load(in_y, (y, k, x)), along + load(in_x, (y, k, x))
            store(sums, (0, y, x), mass)
            store(sums, (1, y, x), up)
            store(sums, (2, y, x), along)


@inlined
def _through(
    weights: Array, axis: int, y: int, x: int, before: Array, after: Array, free: Array
) -> Array:
    flux = load(weights, (axis, 0, y, x)) * before + load(weights, (axis, 1, y, x)) * after
    return flux + load(weights, (axis, 2, y, x)) * free


@kernel
def step(
    first: int,
    last: int,
    old: Array,
    new: Array,
    faces: Array,
    fluxes: Fluxes,
    weights: Array,
    factors: Array,
    dt: float,
) -> None:
    """As `stencil.step`: explicit in space, and implicit in heading."""
    ny, ntheta, width = len(old) - 2, old.shape[1], old.shape[2]
    (in_y, in_x), work = fluxes, np.empty((3, width), np.float32)
    for y in range(first + 1, last + 1):
        stencil.begin_row(y, ny, faces, 0.0, work)
        for k in range(ntheta):
            carry, weight = spread(factors[0, k]), spread(factors[3, k])
            for x in range(WIDTH, width - WIDTH, WIDTH):
                here = magnitude(load(old, (y, k, x)))
                below = magnitude(load(old, (y - 1, k, x)))
                above = magnitude(load(old, (y + 1, k, x)))
                left = magnitude(load(old, (y, k, x - 1)))
                right = magnitude(load(old, (y, k, x + 1)))
                net = _through(weights, 0, y - 1, x, below, here, load(in_y, (y - 1, k, x)))
                net -= _through(weights, 0, y, x, here, above, load(in_y, (y, k, x)))
                net += _through(weights, 1, y, x - 1, left, here, load(in_x, (y, k, x - 1)))
                net -= _through(weights, 1, y, x, here, right, load(in_x, (y, k, x)))
                store(new, (y, k, x), stencil.eliminate(here + dt * net, x, carry, weight, work))
        stencil.substitute(y, old, new, faces, factors, work, 1.0, 0.0)
