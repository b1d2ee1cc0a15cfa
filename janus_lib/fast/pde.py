"""The fast PDE engine: it chooses the time steps, and when to look again at what cells see.

Perception costs far more than a step and changes slowly, so the activation is held for an
*interval* of several steps. It is computed from the density extrapolated to the middle of the
interval, which cancels the lag. The interval is error-controlled: the mass that switched on or
off at the last look was misplaced by up to v0 × interval, and that product is held to a target.
"""

import functools
import itertools
import math
from typing import Any

import numpy as np

from janus_lib.fast import crowding, stencil
from janus_lib.fast.compiling import split
from janus_lib.fast.lanes import aligned_zeros, round_up
from janus_lib.fast.vision import Vision
from janus_lib.grid import Grid
from janus_lib.model import Array, Model
from janus_lib.pde import spatial_rate, vision_kernel

# Below this many cells a step is shorter than the time it takes to wake a thread.
THREADED_FROM = 400_000
STEPS_PER_PASS, STEPS_PER_WEIGHING = 8, 40
# The share of a cell's mass that may leave it in one step. Up to 1, density stays positive.
POSITIVE_SHARE = 0.95
# Stretching a step further would amplify its rounding, and gain little.
LEAST_IMPLICIT = 0.2
# More mass than this lost or gained in one step is a fault, not float32 rounding.
ROUNDING_PER_STEP = 2e-6


def _time_for(amount: float, rate: float) -> float:
    return amount / rate if rate else math.inf


class FastPde:
    """The paper's upwind scheme."""

    kernel = staticmethod(vision_kernel)
    REACH = 1  # the rows on either side that a step reads

    def __init__(
        self, model: Model, grid: Grid, state: Array, tolerance: float, threads: int, n: int = 1
    ) -> None:
        self.model, self.grid, self.n = model, grid, n
        self.loss_rate = self._loss_rate()
        self.threads = threads if state.size >= THREADED_FROM else 1
        widest = grid.nx // (2 * self.REACH * STEPS_PER_PASS)
        bands = max(1, widest) if state.size >= THREADED_FROM else 1
        self.edges = [grid.nx * band // bands for band in range(bands + 1)]
        # The multiples of the tolerance were chosen against RK45: see benchmarks/accuracy.py.
        root = math.sqrt(tolerance)
        self.longest_step = min(
            _time_for(min(POSITIVE_SHARE, 95 * root), self.loss_rate),
            _time_for(12 * root, model.rotational_diffusion),
        )
        self.longest_interval = min(
            _time_for(18 * root * model.side, model.speed), 200 * self.longest_step
        )
        # Narrow cones make point-like clusters and nearly full ones a speckle. A small error can
        # pin either to other cells, so both get shorter steps while mass moves or switches.
        smoothness = min(model.alpha / (np.pi / 2), (np.pi - model.alpha) / (np.pi / 4))
        scale = root * min(max(smoothness, 1 / 3), 1)
        self.change_per_step = 0.25 * scale
        self.switched_seconds = _time_for(0.32 * scale**2 * model.side, model.speed)

        self.unit = 1 / (grid.side**2 * 2 * np.pi)  # the field is ρ over its mean
        self.field, self.spare, self.start = (stencil.empty_field(grid) for _ in range(3))
        for cells, values in zip(stencil.interior(self.field, grid), state, strict=True):
            cells[:] = np.maximum(values / self.unit, stencil.FLOOR)
        self.density, self.earlier = (aligned_zeros(grid.nx, round_up(grid.nx)) for _ in range(2))
        self.vision = Vision(model, grid, self.threads, self.kernel)
        self.faces = stencil.open_faces(grid)
        self.swim, self.hop, self.turn = stencil.rates(model, grid)
        self.time = self.steps = self.looks = self.mass_restored = self.unweighed = 0.0
        self._blend(0, 1)
        self.earlier[:] = self.density
        self._look(self.density)
        self.interval = self.last_interval = min(self.longest_step, self.longest_interval) / 10

    def advance(self, until: float) -> None:
        """Take one interval towards the time `until`."""
        remaining = until - self.time
        # Split the last stretch evenly: extrapolating from a sliver would amplify rounding.
        interval = remaining if remaining <= self.interval else min(self.interval, remaining / 2)
        lead = np.float32(min(interval / self.last_interval / 2, 1))
        change = self.density - self.earlier
        midway = self.density + lead * change
        switched = self._look(midway) / math.prod(self.grid.shape)

        self.density, self.earlier = self.earlier, self.density
        take_steps = self._crowded_steps if self.model.diameter else self._steps
        take_steps(interval, self._step_limit(change))

        # The switched mass grows with the interval, so their product goes as its square.
        allowed = math.sqrt(_time_for(self.switched_seconds * self.last_interval, switched))
        allowed = max(allowed, self.longest_step / 500)  # a cell on the threshold never settles
        self.interval = min(allowed, 1.3 * self.interval, self.longest_interval)
        self.last_interval, self.looks = interval, self.looks + 1
        self.time = until if interval == remaining else self.time + interval

    def _loss_rate(self) -> float:
        return spatial_rate(self.model, self.grid)

    def _look(self, density: Array) -> float:
        """Decide who is active, and return the sum of the field that switched."""
        return self.vision(self.field, density)

    def _step_limit(self, change: Array) -> float:
        """A step's error vanishes in a steady state, so steps are short only while mass moves."""
        moved = float(np.abs(change).sum()) * self.grid.h**2
        accurate = _time_for(self.change_per_step * self.last_interval, moved) if self.time else 0
        return min(max(accurate, self.longest_step / 8), self.longest_step)

    def _steps(self, interval: float, longest: float) -> None:
        """SSP-RK(s, 2): s Euler steps, blended with their start, are s − 1 second-order steps.

        The blend is of positive states, and keeps the steady ones.
        """
        count = max(1, math.ceil(interval / longest))
        per_step = self._per_step(interval / count)
        for done in range(0, count, STEPS_PER_WEIGHING - 1):
            stages = min(count - done + 1, STEPS_PER_WEIGHING)
            for stage in range(0, stages, STEPS_PER_PASS):
                self._pass(min(stages - stage, STEPS_PER_PASS), *per_step)
            self._blend(1 / stages, self.gain)

    def _per_step(self, dt: float) -> tuple[Array, float, Array, float]:
        """Implicit turning lags, so a step is only as implicit as positivity needs.

        A share w of implicit turning is a wholly implicit step of w dt, stretched by 1/w.
        """
        room = max(POSITIVE_SHARE - dt * self.loss_rate, 0)
        implicit = max(LEAST_IMPLICIT, 1 - _time_for(room, 2 * self.turn * dt))
        dt *= implicit
        factors = stencil.factorise(self.grid.ntheta, self.turn * dt)
        return self.swim * dt, self.hop * dt, factors, 1 / implicit

    def _crowded_steps(self, interval: float, longest: float) -> None:
        """Collisions keep changing the stable step, so these are plain Euler steps, and shorter."""
        crowd = self.crowd
        while interval > 0:
            self._free_fluxes(crowd.fluxes)
            loss = crowd.weigh(self.field)
            limit = min(_time_for(POSITIVE_SHARE, loss + self.loss_rate), longest / 3)
            dt = interval / max(1, math.ceil(interval / limit))
            turning = stencil.factorise(self.grid.ntheta, self.turn * dt)
            arrays = (self.field, self.spare, self.faces, crowd.fluxes, crowd.weights, turning)
            split(crowding.step, self.grid.nx, self.threads, *arrays, dt)
            self.field, self.spare = self.spare, self.field
            self.steps, self.unweighed, interval = self.steps + 1, self.unweighed + 1, interval - dt
        self._blend(0, self.gain)

    @functools.cached_property
    def crowd(self) -> crowding.Crowd:
        return crowding.Crowd(self.model, self.grid, self.n, self.unit, self.threads)

    def _free_fluxes(self, fluxes: crowding.Fluxes) -> None:
        arrays = (self.field, self.faces, self.swim, fluxes)
        split(crowding.upwind_fluxes, self.grid.nx, self.threads, *arrays)

    def _step_rows(self, first: int, last: int, *arguments: Any) -> None:
        stencil.step(first, last, *arguments)

    def _pass(self, steps: int, swim: Array, hop: float, factors: Array, stretch: float) -> None:
        """Take several steps on each band of rows while it is in cache.

        A band loses rows at each inner edge with every step. The wedges left between the
        bands are filled in afterwards.
        """
        nx, fields, edges = self.grid.nx, (self.field, self.spare), self.edges
        coefficients = (self.faces, swim, hop, factors, stretch, stretch - 1)

        def rows(first: int, last: int, step: int) -> None:
            self._step_rows(first, last, fields[step % 2], fields[1 - step % 2], *coefficients)

        def bands(first: int, last: int) -> None:
            for band, step in itertools.product(range(first, last), range(steps)):
                low, high = edges[band : band + 2]
                lost = self.REACH * step
                rows(low + lost * (low > 0), high - lost * (high < nx), step)

        def wedges(first: int, last: int) -> None:
            for edge, step in itertools.product(edges[first + 1 : last + 1], range(1, steps)):
                rows(edge - self.REACH * step, edge + self.REACH * step, step)

        split(bands, len(edges) - 1, self.threads)
        if steps > 1 and len(edges) > 2:
            split(wedges, len(edges) - 2, self.threads)
        self.field, self.spare = fields[steps % 2], fields[1 - steps % 2]
        self.steps += steps
        self.unweighed += steps * stretch  # which stretches the rounding too

    def _blend(self, share: float, gain: float) -> None:
        """Rounding the coefficients to float32 biases the mass; the next `gain` takes that back."""
        weights = np.array([gain * (1 - share), gain * share], np.float32)
        arrays = (self.field, self.start, weights, self.unit * self.grid.dtheta, self.density)
        split(stencil.blend, self.grid.nx, self.threads, *arrays)
        mass = float(self.density.sum(dtype=float)) * self.grid.h**2
        if not abs(mass - 1) <= ROUNDING_PER_STEP * (self.unweighed + STEPS_PER_PASS):
            raise FloatingPointError(f"the total mass became {mass:.7g}")
        self.mass_restored += gain - 1
        self.gain, self.unweighed = 1 / mass, 0

    @property
    def state(self) -> Array:
        state = np.abs(stencil.interior(self.field, self.grid), order="C")
        state *= self.unit
        return state

    def frame(self) -> dict[str, Array]:
        """The total and the active density now, per µm²."""
        density = self.density[:, : self.grid.nx].astype(float)
        active = self._active_now().sum(axis=0, dtype=float) * (self.unit * self.grid.dtheta)
        return {"density": density, "active_density": np.minimum(active, density)}

    def _active_now(self) -> Array:
        self.spare[:] = self.field  # the signs in use belong to the middle of the last interval
        self.vision(self.spare, self.density)
        return stencil.interior(np.maximum(self.spare, 0, out=self.spare), self.grid)

    def effort(self) -> dict[str, float]:
        counts = {"steps": int(self.steps), "evaluations": int(self.looks)}
        return {**counts, "mass_restored": self.mass_restored}

    _CLOCK = ("time", "steps", "looks", "mass_restored", "interval", "last_interval")

    def memory(self) -> dict[str, Array]:
        """All that `recall` needs to go on as if never stopped."""
        clock = np.array([getattr(self, name) for name in self._CLOCK])
        return {"field": self.field, "earlier": self.earlier, "clock": clock}

    def recall(self, memory: dict[str, Array]) -> None:
        self.field[:], self.earlier[:] = memory["field"], memory["earlier"]
        for name, value in zip(self._CLOCK, memory["clock"], strict=True):
            setattr(self, name, float(value))
        self._blend(0, 1)
