"""The PDE ρ_t = D_x Δρ − ∇·(S v0 θ̂ ρ) + D_θ ρ_θθ, by scipy.fft and solve_ivp.

This is the definition of right: the fast engine is tested against it.
"""

import gc
from collections.abc import Callable

import numpy as np
from scipy import fft

from janus_lib.grid import Grid
from janus_lib.model import Array, Model, cone_depth
from janus_lib.repulsion import crowding

# The authors ran ode45 with these tolerances, on cell masses that sum to 75.
RTOL, ATOL_PER_CELL_MASS = 1e-4, 1e-5 / 75
# Each solve_ivp call covers this many stability limits; progress is saved between calls.
STEPS_PER_CALL = 100
Kernel = Callable[[Model, Grid, float, int], Array]


def vision_kernel(model: Model, grid: Grid, heading: float, size: int) -> Array:
    """K_θ(s) = w(0, −s) times the cell area, on a size × size grid in FFT order."""
    offsets = -fft.fftfreq(size, 1 / size) * grid.h
    dx, dy = offsets[None, :], offsets[:, None]
    distance = np.sqrt(dx**2 + dy**2)
    depth = cone_depth(dx, dy, heading, model)
    # Whole rows can lie on the cone's edge, where rounding would pick a side: count them half.
    share = np.where(np.abs(depth) < 1e-9 * distance, 0.5, depth > 0)
    weight = model.weigh(distance)
    return weight * grid.h**2 * (1.0 if model.alpha == np.pi else share)


def sampling_error(model: Model, grid: Grid) -> float:
    """The share by which `vision_kernel`'s sum over a disc is off: it misses its own cell."""
    offsets = np.arange(-grid.nx, grid.nx + 1) * grid.h
    distance, reach = np.hypot(offsets, offsets[:, None]), min(model.r0, grid.side - grid.h)
    within = np.clip(0.5 + (reach - distance) / grid.h, 0, 1)
    whole = 2 * np.pi * model.weigh_ray(np.array(reach))
    return float((model.weigh(distance) * within).sum() * grid.h**2 / whole - 1) if whole else 0.0


def grid_threshold(model: Model) -> float:
    """P*, kept above FFT rounding so that an empty view is inactive even at zero threshold."""
    return max(model.threshold(), 1e-5 * model.reference_perception())


class Perception:
    """V_θ = K_θ * ρ̄ for every heading, zero-padded so that nothing is seen through a wall."""

    def __init__(
        self,
        model: Model,
        grid: Grid,
        headings: Array | None = None,
        kernel: Kernel = vision_kernel,
    ) -> None:
        self.nx, self.size = grid.nx, fft.next_fast_len(2 * grid.nx - 1, real=True)
        headings = grid.headings if headings is None else headings
        self.spectra = [fft.rfft2(kernel(model, grid, at, self.size)) for at in headings]

    def __call__(self, density: Array) -> Array:
        padded = (self.size, self.size)
        spectrum = fft.rfft2(density, padded)
        seen = np.empty((len(self.spectra), self.nx, self.nx))
        for k, kernel in enumerate(self.spectra):  # one heading at a time stays in cache
            seen[k] = fft.irfft2(kernel * spectrum, padded)[: self.nx, : self.nx]
        return seen


def transport(state: Array, active: Array, model: Model, grid: Grid) -> Array:
    """The right-hand side for a given activation, as fluxes between neighbouring cells."""
    rate = np.roll(state, 1, axis=0) + np.roll(state, -1, axis=0) - 2 * state
    rate *= model.rotational_diffusion / grid.dtheta**2
    for heading, rho, on, change in zip(grid.headings, state, active, rate, strict=True):
        swimmers = rho * on
        add_flux(change, rho, swimmers, model.speed * np.sin(heading), model, grid)
        add_flux(change.T, rho.T, swimmers.T, model.speed * np.cos(heading), model, grid)
    return rate


def add_flux(
    change: Array, rho: Array, swimmers: Array, velocity: float, model: Model, grid: Grid
) -> None:
    """Move mass along axis 0. Only inner faces carry a flux, so none crosses a wall."""
    upwind = swimmers[:-1] if velocity > 0 else swimmers[1:]
    flux = (velocity / grid.h) * upwind - (model.diffusion / grid.h**2) * (rho[1:] - rho[:-1])
    change[:-1] -= flux
    change[1:] += flux


def spatial_rate(model: Model, grid: Grid) -> float:
    """The fastest rate at which swimming and diffusion empty a cell, 1/s."""
    diagonal = np.max(np.abs(np.cos(grid.headings)) + np.abs(np.sin(grid.headings)))
    return float(model.speed * diagonal / grid.h + 4 * model.diffusion / grid.h**2)


def turning_rate(model: Model, grid: Grid) -> float:
    """The rate at which mass leaves a heading for its two neighbours, 1/s."""
    return 2 * model.rotational_diffusion / grid.dtheta**2


class ReferencePde:
    """The method of lines: the discrete right-hand side, handed to solve_ivp."""

    kernel = staticmethod(vision_kernel)

    def __init__(
        self, model: Model, grid: Grid, state: Array, method: str, rtol: float, n: int = 1
    ) -> None:
        self.model, self.grid, self.method, self.rtol, self.n = model, grid, method, rtol, n
        self.state, self.time, self.evaluations = state, 0.0, 0
        self.perception = Perception(model, grid, kernel=self.kernel)

    def activation(self, state: Array) -> Array:
        """S: by the paper's rule, true where a heading sees more than P*."""
        density = state.sum(axis=0) * self.grid.dtheta
        return self.model.activation(self.perception(density), grid_threshold(self.model))

    def right_hand_side(self, _time: float, flat: Array) -> Array:
        state = flat.reshape(self.grid.shape)
        active = self.activation(state)
        rate = transport(state, active, self.model, self.grid)
        if self.model.diameter:
            rate += crowding(state, active, self.model, self.grid, self.n)[0]
        return rate.ravel()

    def advance(self, until: float) -> None:
        """Move some way towards the time `until`."""
        from scipy.integrate import solve_ivp  # slow to import, and the fast path never needs it

        rate = spatial_rate(self.model, self.grid) + turning_rate(self.model, self.grid)
        stop = min(until, self.time + STEPS_PER_CALL / rate) if rate else until
        solution = solve_ivp(
            self.right_hand_side,
            (self.time, stop),
            self.state.ravel(),
            method=self.method,
            t_eval=[stop],  # without this, every step's state would be kept
            rtol=self.rtol,
            atol=ATOL_PER_CELL_MASS / self.grid.cell_volume * (self.rtol / RTOL),
        )
        if not solution.success or not np.isfinite(solution.y).all():
            raise FloatingPointError(f"{self.method} failed: {solution.message}")
        self.state, self.time = solution.y[:, -1].reshape(self.grid.shape), stop
        self.evaluations += solution.nfev
        gc.collect(1)  # the solver refers to itself, so its dozen arrays would linger

    def frame(self) -> dict[str, Array]:
        """The total and the active density now, per µm²."""
        active = self.state * self.activation(self.state)
        return {
            "density": self.state.sum(axis=0) * self.grid.dtheta,
            "active_density": active.sum(axis=0) * self.grid.dtheta,
        }

    def effort(self) -> dict[str, float]:
        return {"evaluations": self.evaluations}

    def memory(self) -> dict[str, Array]:
        """All that `recall` needs to go on as if never stopped."""
        return {"state": self.state, "clock": np.array([self.time, self.evaluations])}

    def recall(self, memory: dict[str, Array]) -> None:
        self.state = memory["state"]
        self.time, self.evaluations = float(memory["clock"][0]), int(memory["clock"][1])
