"""The ring's profile from two moments of the PDE and one assumption, with nothing fitted.

At each radius, the headings within an angle c of outward are parked. The assumption is that the
rest have exp[b (cos ψ − cos c)] times a parked heading's density. The book derives the formulas.
"""

import functools

import numpy as np

from janus_lib.checks import SolverError
from janus_lib.model import Array, Model
from janus_lib.radial import Shells, round_perception

# At a right angle no swimmer heads outward, and b is infinite.
ANGLES = np.radians(np.arange(90))


def moments(c: float) -> tuple[float, float, float, float, float]:
    """The tilt b, the pile-up H, the drain Γ, the bend G and the parked share, at one c."""
    from scipy.optimize import brentq

    psi, step = c + (np.arange(2000) + 0.5) * (np.pi - c) / 2000, (np.pi - c) / 2000
    cos = np.cos(psi)
    b = brentq(lambda b: np.exp(b * (cos - np.cos(c))) @ cos, -1, 100)  # no net flow
    swimmers = step * np.exp(b * (cos - np.cos(c)))
    everyone, q = c + swimmers.sum(), 2 * swimmers @ cos**2
    return b, everyone / q, 2 * np.sin(c) / q, 1 - 2 * swimmers @ (1 - cos**2) / q, c / everyone


@functools.cache
def table() -> Array:
    return np.transpose([moments(c) for c in ANGLES])


def parking_angle(density: Array, shells: Shells, model: Model) -> Array:
    """c(r): the heading at which the view just reaches the threshold."""
    seen = round_perception(density, shells, model)
    outward = (9 * seen[:, :1] - seen[:, 1:2]) / 8  # by a parabola, since V is even in ψ
    rising, psi = np.maximum.accumulate(np.hstack([outward, seen]), axis=1), [0, *shells.psi]
    return np.array([np.interp(model.threshold(), row, psi, right=np.pi) for row in rising])


def densities(c: Array, shells: Shells, model: Model) -> Array:
    """The swimmers' density and the parked particles', given c(r)."""
    from scipy.special import exprel

    r, area, length = shells.r, shells.area, model.speed / model.rotational_diffusion
    _, pile_up, drain, bend, parked = (np.interp(c, ANGLES, each) for each in table())
    by_swimmers = 1 / (1 + 2 * pile_up * model.diffusion / (model.speed * length))
    fall = by_swimmers * (drain / length + bend / r) * np.diff(shells.edges)
    pressure = np.exp(fall - np.cumsum(fall)) * exprel(-fall)  # its mean over each shell
    density = pile_up * by_swimmers * pressure
    density /= density @ area
    jiggle = np.sqrt(model.diffusion / model.rotational_diffusion) + 1e-9
    blur = np.exp(-abs(r - r[:, None]) / jiggle)
    return np.array([density * (1 - parked), blur @ (density * parked * area / (blur @ area))])


def solve(density: Array, shells: Shells, model: Model, settled: float) -> tuple[Array, Array]:
    """Go round from the density to who is parked, and back, until the two agree."""
    share, before = 0.2, np.zeros(len(density))
    for _ in range(500):
        c = parking_angle(density, shells, model)
        change = (parts := densities(c, shells, model)).sum(axis=0) - density
        if abs(change) @ shells.area < settled:
            return c, parts
        overshot = (change * before) @ shells.area < 0
        share = share / 2 if overshot else min(1.1 * share, 0.2)
        density, before = density + share * change, change
    raise SolverError(
        "the theory's profile does not settle, as happens where the ring would be smaller than the "
        "persistence length, or would leak away; use solve_radial"
    )
