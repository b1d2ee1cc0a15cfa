"""The compiled twin of `janus_lib.muscl`, and of the upwind scheme where S is a share.

The field is laid out as in `stencil`, and is all positive. S is held apart, for the face in x and
the face in y that each cell's swimmers leave by. It is zero on a wall.
"""

from typing import Any

import numpy as np

from janus_lib import muscl
from janus_lib.fast import stencil
from janus_lib.fast.compiling import inlined, kernel, split
from janus_lib.fast.crowding import Fluxes
from janus_lib.fast.lanes import WIDTH, lane_sum, larger, load, magnitude, smaller, spread, store
from janus_lib.fast.pde import FastPde
from janus_lib.fast.tables import areas, table_of, values
from janus_lib.grid import Grid
from janus_lib.model import NARROWEST, Array, Model
from janus_lib.pde import spatial_rate, vision_kernel

Shares = tuple[Array, Array]


class FastMuscl(FastPde):
    kernel = staticmethod(muscl.integrated_kernel)
    REACH = 2
    LEVEL: bool | None = None  # true if a face takes its upwind cell's own density and S

    def __init__(
        self, model: Model, grid: Grid, state: Array, tolerance: float, threads: int, n: int = 1
    ) -> None:
        self.seen = stencil.empty_field(grid)
        self.shares = stencil.empty_field(grid), stencil.empty_field(grid)
        self.response = table_of(model.response)
        super().__init__(model, grid, state, tolerance, threads, n)

    def _loss_rate(self) -> float:
        """A face may hold twice its cell's density."""
        return spatial_rate(self.model.replace(speed=2 * self.model.speed), self.grid)

    def _look(self, density: Array) -> float:
        self.vision(self.seen, density, signs=False)
        switched, fields = np.zeros(self.grid.nx), (self.field, self.seen, self.shares)
        rest = (self.faces, self.swim, switched, self.response, self.LEVEL)
        split(_share, self.grid.nx, self.threads, *fields, *rest)
        return float(switched.sum())

    def _step_rows(self, first: int, last: int, *arguments: Any) -> None:
        step(first, last, self.shares, *arguments, self.LEVEL)

    def _free_fluxes(self, fluxes: Fluxes) -> None:
        arrays = (self.field, self.shares, self.swim, fluxes)
        split(_fluxes, self.grid.nx, self.threads, *arrays, self.LEVEL)

    def _active_now(self) -> Array:
        self.vision(self.seen, self.density, signs=False)
        seen, cells = (stencil.interior(each, self.grid) for each in (self.seen, self.field))
        return cells * (
            self.model.respond(seen) if self.LEVEL else muscl.cell_shares(seen, self.model)
        )

    def memory(self) -> dict[str, Array]:
        return super().memory() | dict(zip(("in_x", "in_y"), self.shares, strict=True))

    def recall(self, memory: dict[str, Array]) -> None:
        super().recall(memory)
        self.shares[0][:], self.shares[1][:] = memory["in_x"], memory["in_y"]


class FastShares(FastMuscl):
    """The upwind scheme under a response of one's own, whose S does not fit in a sign."""

    kernel = staticmethod(vision_kernel)
    LEVEL = True
    _loss_rate = FastPde._loss_rate


@inlined
def _face_share(here: Array, there: Array, turned: Array, response: Any, level: Any) -> Array:
    """`muscl.face_shares`. `turned` is the sum of both cells' changes over two headings."""
    change = larger(magnitude(there - here), 0.25 * magnitude(turned)) + 1e-20
    middle = 0.5 * (here + there)
    if response is None:
        share = 0.5 + (middle - 1) / change
    elif level is None:
        half = 0.5 * larger(change, NARROWEST * (magnitude(middle) + NARROWEST))
        share = 0.5 * (areas(response, middle + half) - areas(response, middle - half)) / half
    else:
        share = values(response, here)
    return smaller(larger(share, 0), 1)


@kernel
def _share(
    first: int,
    last: int,
    field: Array,
    seen: Array,
    shares: Shares,
    faces: Array,
    swim: Array,
    switched: Array,
    response: Any,
    level: Any,
) -> None:
    ny, ntheta, width = len(field) - 2, field.shape[1], field.shape[2]
    in_x, in_y = shares
    for y in range(first + 1, last + 1):
        change = spread(0)
        for k in range(ntheta):
            dx, dy = (1 if swim[k, 0] > 0 else -1), (1 if swim[k, 1] > 0 else -1)
            left, right, is_open = (k + 1) % ntheta, (k - 1) % ntheta, spread(1 <= y + dy <= ny)
            for x in range(WIDTH, width - WIDTH, WIDTH):
                here = load(seen, (y, k, x))
                turned = load(seen, (y, left, x)) - load(seen, (y, right, x))
                at_x = load(seen, (y, left, x + dx)) - load(seen, (y, right, x + dx))
                at_y = load(seen, (y + dy, left, x)) - load(seen, (y + dy, right, x))
                new_x = _face_share(
                    here, load(seen, (y, k, x + dx)), turned + at_x, response, level
                )
                new_y = _face_share(
                    here, load(seen, (y + dy, k, x)), turned + at_y, response, level
                )
                new_x, new_y = new_x * load(faces, ((dx + 1) >> 1, x)), new_y * is_open
                moved = magnitude(new_x - load(in_x, (y, k, x)))
                moved += magnitude(new_y - load(in_y, (y, k, x)))
                change += moved * load(field, (y, k, x))
                store(in_x, (y, k, x), new_x)
                store(in_y, (y, k, x), new_y)
        switched[y - 1] = lane_sum(change) / 2


@inlined
def _on_face(before: Array, here: Array, after: Array, level: Any) -> Array:
    """`muscl.on_next_face`."""
    if level is not None:
        return here
    behind, ahead = here - before, after - here
    least, most = smaller(larger(behind, ahead), 0), larger(smaller(behind, ahead), 0)
    return here + smaller(larger(behind * (1 / 6) + ahead * (1 / 3), least), most)


@kernel
def _fluxes(
    first: int, last: int, field: Array, shares: Shares, swim: Array, fluxes: Fluxes, level: Any
) -> None:
    """As `crowding.upwind_fluxes`."""
    ny, (share_x, share_y), (in_y, in_x) = len(field) - 2, shares, fluxes
    for y in range(first + 1, last + 1):
        for k in range(field.shape[1]):
            dx, dy = (1 if swim[k, 0] > 0 else -1), (1 if swim[k, 1] > 0 else -1)
            along_x, along_y = spread(swim[k, 0]), spread(swim[k, 1])
            row = y + int(dy < 0)  # the one that the swimmers leave
            far = min(row - dy, ny + 1)
            for x in range(WIDTH, field.shape[2] - WIDTH, WIDTH):
                at = x + int(dx < 0)
                behind, ahead = load(field, (y, k, at - dx)), load(field, (y, k, at + dx))
                rho = _on_face(behind, load(field, (y, k, at)), ahead, level)
                store(in_x, (y, k, x), along_x * load(share_x, (y, k, at)) * rho)
                behind, ahead = load(field, (far, k, x)), load(field, (row + dy, k, x))
                rho = _on_face(behind, load(field, (row, k, x)), ahead, level)
                store(in_y, (y, k, x), along_y * load(share_y, (row, k, x)) * rho)


@kernel
def step(
    first: int,
    last: int,
    shares: Shares,
    old: Array,
    new: Array,
    faces: Array,
    swim: Array,
    hop: float,
    factors: Array,
    gain: float,
    back: float,
    level: Any = None,
) -> None:
    """As `stencil.step`."""
    ny, ntheta, width = len(old) - 2, old.shape[1], old.shape[2]
    (in_x, in_y), work = shares, np.empty((3, width), np.float32)
    for y in range(first + 1, last + 1):
        stencil.begin_row(y, ny, faces, hop, work)
        for k in range(ntheta):
            dx, dy = (1 if swim[k, 0] > 0 else -1), (1 if swim[k, 1] > 0 else -1)
            along_x, along_y = spread(abs(swim[k, 0])), spread(abs(swim[k, 1]))
            carry, weight = spread(factors[0, k]), spread(factors[3, k])
            far = min(max(y - 2 * dy, 0), ny + 1)
            for x in range(WIDTH, width - WIDTH, WIDTH):
                here = load(old, (y, k, x))
                from_x, from_y = load(old, (y, k, x - dx)), load(old, (y - dy, k, x))
                to_x, to_y = load(old, (y, k, x + dx)), load(old, (y + dy, k, x))
                far_x, far_y = load(old, (y, k, x - 2 * dx)), load(old, (far, k, x))
                net_x = load(in_x, (y, k, x - dx)) * _on_face(far_x, from_x, here, level)
                net_x -= load(in_x, (y, k, x)) * _on_face(from_x, here, to_x, level)
                net_y = load(in_y, (y - dy, k, x)) * _on_face(far_y, from_y, here, level)
                net_y -= load(in_y, (y, k, x)) * _on_face(from_y, here, to_y, level)
                value = load(work, (2, x)) * here + hop * (from_x + to_x + (from_y + to_y))
                value += along_x * net_x + along_y * net_y
                store(new, (y, k, x), stencil.eliminate(value, x, carry, weight, work))
        stencil.substitute(y, old, new, faces, factors, work, gain, back)
