"""One time step of the PDE: explicit in space, implicit in heading.

    (1 − dt D_θ ∂θθ) ρ_new = ρ + dt (D_x Δρ − ∇·(S v0 θ̂ ρ))

Turning is the stiffest term on most grids, and here it sets no limit on dt. The step keeps ρ
positive, and its steady states are exactly those of the reference engine, whatever dt is.

The *field* is ρ in float32, indexed (y, theta, x) with a border of zeros. ρ is positive, so
the sign is free to hold S: active cells are positive and inactive ones negative.
"""

import numpy as np

from janus_lib.fast.compiling import inlined, kernel
from janus_lib.fast.lanes import (
    WIDTH,
    aligned_zeros,
    larger,
    load,
    magnitude,
    round_up,
    spread,
    store,
    with_sign,
)
from janus_lib.grid import Grid
from janus_lib.model import Array, Model
from janus_lib.pde import turning_rate

# The least value of a field whose mean is 1. Denormal numbers are slow, and zero has no sign.
FLOOR = 1e-20


def empty_field(grid: Grid) -> Array:
    return aligned_zeros(grid.nx + 2, grid.ntheta, round_up(grid.nx) + 2 * WIDTH)


def interior(field: Array, grid: Grid) -> Array:
    """A (theta, y, x) view of the field without its border."""
    return field[1:-1, :, WIDTH : WIDTH + grid.nx].transpose(1, 0, 2)


def open_faces(grid: Grid) -> Array:
    """For each column: whether it has a cell on its left, one on its right, and is one itself."""
    x = np.arange(-WIDTH, round_up(grid.nx) + WIDTH)
    faces = aligned_zeros(3, len(x))
    faces[:] = np.array([x > 0, x < grid.nx - 1, x == x]) & (x >= 0) & (x < grid.nx)
    return faces


def rates(model: Model, grid: Grid) -> tuple[Array, float, float]:
    """Per second: cells swum in x and y by heading, and the hops in space and in heading."""
    swim = model.speed / grid.h * np.stack([np.cos(grid.headings), np.sin(grid.headings)], axis=1)
    swim[np.abs(swim) < 1e-12 * model.speed / grid.h] = 0  # cos(π/2) would breed denormals
    return swim, model.diffusion / grid.h**2, turning_rate(model, grid) / 2


@kernel
def factorise(ntheta: int, hop: float) -> Array:
    """LDLᵀ of the periodic tridiagonal (−hop, 1 + 2 hop, −hop).

    Rows: the weight of the previous heading, of the last heading, 1/D, and each heading's
    weight in the last unknown. Eliminating the corner fills in L's last row and nothing else.
    """
    factors = np.zeros((4, ntheta + 1))
    last = ntheta - 1
    pivot, corner = 1 + 2 * hop, hop
    last_pivot = pivot if last else 1.0
    for k in range(last):
        if k == last - 1:
            corner += hop
        else:
            factors[0, k + 1] = hop / pivot
        factors[1, k], factors[2, k] = corner / pivot, 1 / pivot
        last_pivot -= corner**2 / pivot
        corner, pivot = corner * hop / pivot, 1 + 2 * hop - hop**2 / pivot
    factors[1, last] = 1
    for k in range(ntheta):
        if factors[1, k] < 1e-12:  # too small to matter, and it would breed denormals
            factors[1, k] = 0
        factors[3, k] = factors[1, k] / last_pivot
    return factors.astype(np.float32)


@inlined
def begin_row(y: int, ny: int, faces: Array, hop: float, work: Array) -> None:
    """`work` holds the running heading, the last heading, and the share that does not hop."""
    for x in range(WIDTH, work.shape[1] - WIDTH, WIDTH):
        neighbours = load(faces, (0, x)) + load(faces, (1, x)) + (int(y > 1) + int(y < ny))
        store(work, (0, x), spread(0))
        store(work, (1, x), spread(0))
        store(work, (2, x), 1 - hop * neighbours)


@inlined
def eliminate(value: Array, x: int, carry: Array, weight: Array, work: Array) -> Array:
    """The forward sweep of the solve in heading, for one heading that has moved in space."""
    reduced = value + carry * load(work, (0, x))
    store(work, (0, x), reduced)
    store(work, (1, x), load(work, (1, x)) + weight * reduced)
    return reduced


@inlined
def substitute(
    y: int,
    old: Array,
    new: Array,
    faces: Array,
    factors: Array,
    work: Array,
    gain: float,
    back: float,
) -> None:
    """The backward sweep, which finishes row y."""
    for k in range(old.shape[1] - 1, -1, -1):
        carry, weight = spread(factors[0, k + 1]), spread(factors[1, k])
        own = spread(factors[2, k])
        for x in range(WIDTH, old.shape[2] - WIDTH, WIDTH):
            value = own * load(new, (y, k, x)) + weight * load(work, (1, x))
            value += carry * load(work, (0, x))
            store(work, (0, x), value)
            before = load(old, (y, k, x))
            value = larger(gain * value - back * magnitude(before), FLOOR) * load(faces, (2, x))
            store(new, (y, k, x), with_sign(value, before))


@kernel
def step(
    first: int,
    last: int,
    old: Array,
    new: Array,
    faces: Array,
    swim: Array,
    hop: float,
    factors: Array,
    gain: float,
    back: float = 0.0,
) -> None:
    """Fill rows first … last − 1 of `new` with `gain` times the step's end, less `back` times its
    start. `swim` and `hop` are per step.
    """
    ny, ntheta, width = len(old) - 2, old.shape[1], old.shape[2]
    work = np.empty((3, width), np.float32)
    for y in range(first + 1, last + 1):
        begin_row(y, ny, faces, hop, work)
        for k in range(ntheta):
            dx, dy = (1 if swim[k, 0] > 0 else -1), (1 if swim[k, 1] > 0 else -1)
            along_x, along_y = spread(abs(swim[k, 0])), spread(abs(swim[k, 1]))
            leaves_y = along_y if 1 <= y + dy <= ny else spread(0)
            carry, weight = spread(factors[0, k]), spread(factors[3, k])
            for x in range(WIDTH, width - WIDTH, WIDTH):
                here = load(old, (y, k, x))
                from_x, from_y = load(old, (y, k, x - dx)), load(old, (y - dy, k, x))
                to_x, to_y = load(old, (y, k, x + dx)), load(old, (y + dy, k, x))
                around = magnitude(from_x) + magnitude(to_x) + (magnitude(from_y) + magnitude(to_y))
                leaves = along_x * load(faces, ((dx + 1) >> 1, x)) + leaves_y
                value = load(work, (2, x)) * magnitude(here) - leaves * larger(here, 0)
                value += along_x * larger(from_x, 0) + along_y * larger(from_y, 0) + hop * around
                store(new, (y, k, x), eliminate(value, x, carry, weight, work))
        substitute(y, old, new, faces, factors, work, gain, back)


@kernel
def sum_headings(first: int, last: int, field: Array, scale: float, total: Array) -> None:
    """total[y, x] = scale Σ_θ |field|."""
    for y in range(first, last):
        total[y].fill(0)
        for k in range(field.shape[1]):
            for x in range(0, total.shape[1], WIDTH):
                cells = magnitude(load(field, (y + 1, k, x + WIDTH)))
                store(total, (y, x), load(total, (y, x)) + scale * cells)


@kernel
def blend(
    first: int, last: int, field: Array, start: Array, weights: Array, scale: float, total: Array
) -> None:
    """Mix the field with its `start`, make that the next start, and `sum_headings`."""
    for y in range(first + 1, last + 1):
        for k in range(field.shape[1]):
            for x in range(WIDTH, field.shape[2] - WIDTH, WIDTH):
                now = load(field, (y, k, x))
                mixed = weights[0] * magnitude(now) + weights[1] * load(start, (y, k, x))
                store(start, (y, k, x), mixed)
                store(field, (y, k, x), with_sign(mixed, now))
        sum_headings(y - 1, y, field, scale, total)
