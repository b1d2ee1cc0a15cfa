"""The round steady state, as a problem in r and in ψ, the heading relative to outward.

    0 = −(1/r) ∂r [r (S v0 cos ψ ρ − D_x ∂r ρ)] + ∂ψ [S (v0/r) sin ψ ρ + (D_θ + D_x/r²) ∂ψ ρ]

ρ is even in ψ, so 0 ≤ ψ ≤ π is enough. For a given activation S this is linear, and S is found
by iteration. Fluxes are Scharfetter–Gummel: exact for constant drift, and always positive.
"""

import dataclasses
import itertools
from typing import Any

import numpy as np

from janus_lib.checks import SolverError
from janus_lib.model import NARROWEST, Array, Model
from janus_lib.pde import grid_threshold

MOST_ITERATIONS = 300
SETTLED = 1e-6  # the L1 change in density over one iteration
SHARP = 1e-9
# Where perception is level at P*, a sharp threshold never settles. These widths, in units of P_c,
# are then tried in turn.
SOFTER = (0.003, 0.01, 0.03)


@dataclasses.dataclass(frozen=True)
class Shells:
    """Rings between `edges`, each cut into `npsi` headings. Arrays on it are (r, psi)."""

    edges: Array
    npsi: int

    @property
    def r(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def area(self) -> Array:
        return np.pi * np.diff(self.edges**2)

    @property
    def psi(self) -> Array:
        return (np.arange(self.npsi) + 0.5) * np.pi / self.npsi


_Profile = tuple[Shells, Array]


def shells_about(rim: float, outer: float, nr: int, npsi: int) -> Shells:
    """Shells that are thinnest at `rim`, where the density changes within a micrometre."""
    scale = rim / 10
    stretched = np.linspace(np.arcsinh(-rim / scale), np.arcsinh((outer - rim) / scale), nr + 1)
    return Shells(np.maximum(rim + scale * np.sinh(stretched), 0), npsi)


def whole_circle(half: Array) -> Array:
    """An array (r, 0 < ψ < π) that is even in ψ, over 0 < ψ < 2π."""
    return np.hstack([half, half[:, ::-1]])


def over_cones(rays: Array, shells: Shells, alpha: float) -> Array:
    """From rows of values by direction, round the whole circle, their ∫dβ/2π over each ψ's cone."""
    three_turns = np.tile(rays, 3)  # directions from −2π to 4π
    swept = np.cumsum(np.pad(three_turns, ((0, 0), (1, 0))), axis=1) / (2 * shells.npsi)

    def swept_to(angle: Array) -> Array:
        index, share = np.divmod((angle / np.pi + 2) * shells.npsi, 1)
        return swept[:, index.astype(int)] * (1 - share) + swept[:, index.astype(int) + 1] * share

    return swept_to(shells.psi + alpha) - swept_to(shells.psi - alpha)


def round_perception(density: Array, shells: Shells, model: Model) -> Array:
    """V(r, ψ). It sums the density along rays, since the paper's 1/d cancels the area element."""
    from janus_lib.fast.rays import ray_integrals, sight  # numba is slow to import

    rays = ray_integrals(density, shells.edges, shells.r, shells.psi, *sight(model))
    return over_cones(whole_circle(rays), shells, model.alpha)


def _excess(density: Array, shells: Shells, model: Model, width: float) -> tuple[Array, Array]:
    """V − P*, and how much it changes across each cell."""
    excess = round_perception(density, shells, model) - model.threshold()
    return excess, np.hypot(*np.gradient(excess)) + width * model.reference_perception()


def _response(excess: Array, change: Array, model: Model) -> Array:
    scale = grid_threshold(model)
    return model.respond((excess + model.threshold()) / scale, change / scale)


def active_share(density: Array, shells: Shells, model: Model, width: float = SHARP) -> Array:
    """The share of each cell above the threshold. A 0 or 1 would pin the rim to the grid."""
    excess, change = _excess(density, shells, model, width)
    if model.response:
        return _response(excess, change, model)
    # `_response` gives this too, but its rounding moves results where a state barely settles.
    return np.clip(0.5 + excess / change, 0, 1)


def activation_slope(density: Array, shells: Shells, model: Model, width: float = SHARP) -> Array:
    """dS/dV, over one cell each way. Over less it jumps with the grid; over more it is biased."""
    excess, change = _excess(density, shells, model, width)
    change = np.maximum(change, NARROWEST * model.threshold() * bool(model.response))
    above, below = (_response(excess + side * change / 2, change, model) for side in (1, -1))
    return (above - below) / change


def faces(shells: Shells, model: Model, psi: Array) -> tuple[tuple[Array, Array], ...]:
    """A swimmer's drift, and the conductance, from each cell to the next in r; and then in ψ."""
    r, area, dpsi = shells.r[:, None], shells.area[:, None], np.pi / shells.npsi
    circle = 2 * np.pi * shells.edges[1:-1, None]
    outward = circle * model.speed * np.cos(psi), circle * model.diffusion / np.diff(r, axis=0)
    return outward, (
        -area / dpsi * model.speed / r * np.sin(psi + dpsi / 2),
        area / dpsi**2 * (model.rotational_diffusion + model.diffusion / r**2),
    )


def transfer(drift: Array, conductance: Array) -> tuple[Array, Array]:
    """The weights of the cell before and of the cell after a face in the flux through it."""
    from scipy.special import exprel

    peclet = np.abs(drift) / np.maximum(conductance, 1e-300)
    both = conductance / exprel(np.minimum(peclet, 700))
    return both + np.maximum(drift, 0), both + np.maximum(-drift, 0)


def relax(state: Array, active: Array, shells: Shells, model: Model, dt: float) -> Array:
    """One implicit Euler step of length dt at fixed activation."""
    from scipy.linalg import solve_banded

    m, area = shells.npsi, shells.area[:, None]
    (swimming, spreading), (veering, turning) = faces(shells, model, shells.psi)
    outward, inward = transfer(swimming * (active[1:] + active[:-1]) / 2, spreading)
    up, down = transfer(veering[:, :-1] * (active[:, 1:] + active[:, :-1]) / 2, turning)
    bands = np.zeros((2 * m + 1, *state.shape))  # column by column: where each cell's mass goes
    bands[2 * m, :-1], bands[0, 1:] = -outward, -inward
    bands[m + 1, :, :-1], bands[m - 1, :, 1:] = -up, -down
    bands[m] = area / dt - bands.sum(axis=0)
    source = (state * area / dt).ravel()
    solved = solve_banded((m, m), bands.reshape(2 * m + 1, -1), source, check_finite=False)
    return solved.reshape(state.shape)


def _steady_under(
    density: Array, shells: Shells, model: Model, width: float
) -> tuple[Array, Array]:
    """The steady state, times 2π, under the activation that `density` gives; and that."""
    active, forever = active_share(density, shells, model, width), 1e9 / model.rotational_diffusion
    state = relax(np.outer(density, np.ones(shells.npsi)), active, shells, model, forever)
    return state / (state.mean(axis=1) @ shells.area), active


def settle(
    density: Array, shells: Shells, model: Model, settled: float, width: float = SHARP
) -> tuple[Array, Array, int]:
    """Iterate density → activation → steady density, with Anderson mixing, to a fixed point."""
    guesses: list[Array] = []
    errors: list[Array] = []
    for iteration in range(1, MOST_ITERATIONS + 1):
        state, active = _steady_under(density, shells, model, width)
        error = state.mean(axis=1) - density
        if np.abs(error) @ shells.area < settled:
            return state / (2 * np.pi), active, iteration
        guesses, errors = [*guesses[-8:], density], [*errors[-8:], error]
        steps, changes = np.diff(guesses, axis=0), np.diff(errors, axis=0)
        mix = np.linalg.lstsq((changes * shells.area).T, error * shells.area)[0]
        density = np.maximum(density + 0.3 * error - mix @ (steps + 0.3 * changes), 0)
        density /= density @ shells.area
    raise SolverError(
        f"no round steady state was found in {MOST_ITERATIONS} iterations at alpha = "
        f"{model.alpha:.3g} and threshold_ratio = {model.threshold_ratio:g}; use solve_pde"
    )


def _rim_of(density: Array, shells: Shells) -> float:
    """The radius that holds 85% of the group, which stands above any even haze outside it."""
    group = np.maximum(density - density[density.argmax() :].min(), 0)
    if 0.05 < (mass := group @ shells.area) < 0.95:
        density = group / mass
    return float(np.interp(0.85, np.cumsum(density * shells.area), shells.edges[1:]))


def _steady_state(
    model: Model, nr: int, npsi: int, start: float | _Profile, width: float
) -> tuple[Shells, Array, Array, int]:
    """The shells, the state, its activation and the iterations.

    `start` is a density on its shells, or the radius of an even disc.
    """
    outer, stages = model.side / np.sqrt(np.pi), [(nr, npsi, SETTLED)]
    if isinstance(start, tuple):
        shells, density = start
        rim = min(_rim_of(density, shells), outer)
        stages = [(nr, npsi, 1e-3)] * 2 + stages  # the rim may be far from the start's
    else:
        rim = min(start, outer)
        shells = shells_about(rim, outer, 60, 12)
        density = (shells.r < rim) / ((shells.r < rim) @ shells.area)
        # Two coarse solutions find the rim. They do not depend on nr, so nor does the stretching.
        stages = [(60, 12, 1e-3), (60, 12, 1e-3), *stages]
    for size, headings, settled in stages:
        finer = shells_about(rim, outer, size, headings)
        density, shells = np.interp(finer.r, shells.r, density), finer
        density /= density @ shells.area
        state, active, iterations = settle(density, shells, model, settled, width)
        density = 2 * np.pi * state.mean(axis=1)
        rim = _rim_of(density, shells)
    return shells, state, active, iterations


def _first_to_settle(
    model: Model, nr: int, npsi: int, initial: _Profile | None
) -> tuple[Shells, Array, Array, dict[str, Any]]:
    """A state in which nothing swims is the last resort: the iteration can fall to it by chance."""
    compact = 0.45 * model.r0 / max(model.threshold_ratio, 1e-9)
    starts: list[Any] = [compact, 0.8 * compact, np.inf] if initial is None else [initial]
    still = None
    for width, start in itertools.product((SHARP, *SOFTER), starts):
        try:
            shells, state, active, iterations = _steady_state(model, nr, npsi, start, width)
        except SolverError as error:
            failure = error
            continue
        record: dict[str, Any] = {"iterations": iterations}
        record |= {"initial": "uniform"} if start is np.inf else {}
        record |= {"threshold_width": width} if width != SHARP else {}
        if active.any():
            return shells, state, active, record
        still = still or (shells, state, active, record)
    if still is None:
        raise failure
    return still
