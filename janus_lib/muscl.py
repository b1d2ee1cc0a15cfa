"""A second-order scheme for the same PDE, by scipy.fft and solve_ivp.

It removes the three first-order errors of the paper's scheme. The kernel is integrated over each
cell, the viewer's own included. S is the active share of each face, and not a cell's 0 or 1. The
density on a face comes from a limited slope, and not from the middle of the upwind cell.
"""

import functools
import itertools

import numpy as np

from janus_lib.grid import Grid
from janus_lib.model import Array, Model, cone_depth
from janus_lib.pde import ReferencePde, grid_threshold, transport
from janus_lib.repulsion import collisions

PAPERS = Model()
PIECES = 8  # to a cell's side


def integrated_kernel(model: Model, grid: Grid, heading: float, size: int) -> Array:
    """`vision_kernel`, with the weight integrated exactly over the part of each cell in the cone.

    The weight is the divergence of a radial vector of length `weigh_ray`/d, which runs along the
    cone's edges. So only its flux through the cell's own sides counts.
    """
    sides = (np.arange(size + 1) - size // 2 - 0.5) * grid.h
    axis, straight = heading + model.misalignment, model.replace(misalignment=0)
    flux = _side_flux(sides, axis, straight).T + _side_flux(sides, np.pi / 2 - axis, straight)
    cells = np.diff(np.diff(flux, axis=0), axis=1) / (2 * np.pi)
    return np.roll(np.fft.ifftshift(cells)[::-1, ::-1], 1, axis=(0, 1))


def _side_flux(sides: Array, axis: float, model: Model) -> Array:
    """That flux within the cone, along each line x = sides[i] and up to each y = sides[j]."""
    x, reach = sides[:, None], min(model.vision_range, -2 * sides[0])  # past the furthest corner
    in_range = np.sqrt(np.maximum(reach**2 - x**2, 0))

    def flux_to(y: Array) -> Array:
        if model.weight:
            return _summed_flux(model, sides, y)
        near, far = np.clip(y, -in_range, in_range) / np.abs(x), y / np.abs(x)
        beyond = reach * (np.arctan(far) - np.arctan(near)) if reach == model.vision_range else 0
        return np.abs(x) * np.arcsinh(near) + beyond

    # The cone's edges cut each line into three pieces, each wholly inside or outside.
    cuts = np.sort(x * np.tan([axis - model.alpha, axis + model.alpha]), axis=1)
    ends = np.clip(
        np.pad(cuts, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf)), *sides[[0, -1]]
    )
    whole, seen = flux_to(sides), np.zeros((len(sides), len(sides)))
    for low, high in itertools.pairwise(ends.T[:, :, None]):
        inside = cone_depth(x, (low + high) / 2, axis, model) >= 0
        seen += inside * np.clip(whole, flux_to(low), flux_to(high))
    return np.sign(x) * seen


def _flux_between(model: Model, x: Array, low: Array, high: Array) -> Array:
    turned = np.arctan2(x * (high - low), x**2 + low * high)
    return 2 * np.pi * model.weigh_ray(np.hypot(x, (low + high) / 2)) * turned


@functools.lru_cache(maxsize=1)
def _running_flux(model: Model, sides: tuple[float, ...]) -> tuple[Array, Array]:
    y = np.arange(-PIECES * sides[0] / (sides[1] - sides[0]) + 2) * (sides[1] - sides[0]) / PIECES
    pieces = _flux_between(model, np.abs(sides)[:, None], y[:-1], y[1:])
    return y, np.cumsum(np.pad(pieces, ((0, 0), (1, 0))), axis=1)


def _summed_flux(model: Model, sides: Array, y: Array) -> Array:
    """From 0 to y along each line, for a weight with no formula: in short pieces."""
    steps, running = _running_flux(model, tuple(sides))
    y = np.broadcast_to(y, (len(sides), y.shape[-1]))
    last = np.rint(np.abs(y) / steps[1]).astype(int)
    rest = _flux_between(model, np.abs(sides)[:, None], steps[last], np.abs(y))
    return np.sign(y) * (np.take_along_axis(running, last, 1) + rest)


def face_shares(seen: Array, model: Model = PAPERS) -> Array:
    """S on the faces across axis 1, the walls' included, from V/P* in the cells.

    A face stands for the line between two cells' centres, and for a range of headings. V is taken
    as linear along whichever of the two changes it more.
    """
    seen = np.pad(seen, ((0, 0), (1, 1), (0, 0)), "edge")
    on_face = (seen[:, 1:] + seen[:, :-1]) / 2
    by_heading = (np.roll(on_face, 1, axis=0) - np.roll(on_face, -1, axis=0)) / 2
    change = np.maximum(np.abs(np.diff(seen, axis=1)), np.abs(by_heading))
    return model.respond(on_face, change + 1e-20)


def cell_shares(seen: Array, model: Model = PAPERS) -> Array:
    """The active share of each cell: the mean over its four faces."""
    in_y, in_x = face_shares(seen, model), face_shares(seen.swapaxes(1, 2), model).swapaxes(1, 2)
    return (in_y[:, 1:] + in_y[:, :-1] + in_x[:, :, 1:] + in_x[:, :, :-1]) / 4


def on_next_face(rho: Array) -> Array:
    """ρ on the face after each cell but the last, along axis 0, by Koren's limiter.

    It is third order where ρ is smooth, and never outside its neighbours' range. Nothing swims
    out of a wall, so the density behind the first cell is zero.
    """
    steps = np.diff(rho, axis=0, prepend=0)
    behind, ahead = steps[:-1], steps[1:]
    least = np.minimum(np.maximum(behind, ahead), 0)
    most = np.maximum(np.minimum(behind, ahead), 0)
    return rho[:-1] + np.clip(behind / 6 + ahead / 3, least, most)


def swimming(state: Array, seen: Array, velocities: Array, model: Model = PAPERS) -> Array:
    """The flux S u ρ through the inner faces across axis 1."""
    flux = velocities[:, None, None] * face_shares(seen, model)[:, 1:-1]
    for through, rho, velocity in zip(flux, state, velocities, strict=True):
        through *= on_next_face(rho) if velocity > 0 else on_next_face(rho[::-1])[::-1]
    return flux


def rate_of_change(
    state: Array, seen: Array, model: Model, grid: Grid, n: int
) -> tuple[Array, float]:
    """The right-hand side for a given V/P*, and the most that collisions add to a loss rate."""
    rate, fluxes = transport(state, np.zeros(grid.ntheta), model, grid), []  # the diffusions alone
    for axis, component in ((1, np.sin), (2, np.cos)):
        rho, view, change = (array.swapaxes(axis, 1) for array in (state, seen, rate))
        fluxes.append(swimming(rho, view, model.speed * component(grid.headings), model))
        change[:, :-1] -= fluxes[-1] / grid.h
        change[:, 1:] += fluxes[-1] / grid.h
    crowded, loss = collisions(state, fluxes, model, grid, n) if model.diameter else (0, 0.0)
    return rate + crowded, loss


class ReferenceMuscl(ReferencePde):
    """The method of lines, as in `ReferencePde`."""

    kernel = staticmethod(integrated_kernel)

    def seen(self, state: Array) -> Array:
        return self.perception(state.sum(axis=0) * self.grid.dtheta) / grid_threshold(self.model)

    def activation(self, state: Array) -> Array:
        return cell_shares(self.seen(state), self.model)

    def right_hand_side(self, _time: float, flat: Array) -> Array:
        state = flat.reshape(self.grid.shape)
        return rate_of_change(state, self.seen(state), self.model, self.grid, self.n)[0].ravel()
