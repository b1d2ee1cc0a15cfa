"""A round group's fastest mode, among all the eigenvalues of the linearised PDE.

Ripples in the thin mass outside the group die so slowly that they would hide a stable group's
own rate. An eigenvalue's participation factor tells them apart: damping the group alone at a
rate κ lowers the eigenvalue by that factor times κ.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from janus_lib.checks import SolverError
from janus_lib.model import Array
from janus_lib.perturbations._linearised import Operator

STEPS = (40, 60, 90, 140, 220, 400)
CONVERGED = 1e-5
FASTEST = 10  # shifts: beyond, an estimate that has not converged is of the grid's own fast decay
# The group ends where its density is down to this share of its peak, above the arena's edge's.
GROUP_EDGE = 0.01


class Ritz(NamedTuple):
    """Estimated eigenvalues of a map. The vector of the i-th is `mixes[i] @ basis`."""

    values: Array
    converged: Array
    mixes: Array
    basis: Array

    def vector(self, index: int) -> Array:
        mix = self.mixes[index]
        return mix.real @ self.basis + 1j * (mix.imag @ self.basis)


def arnoldi(apply: Callable[[Array], Array], start: Array) -> Iterator[Ritz]:
    """Ever better estimates. ARPACK keeps only the largest, and so can miss a fast oscillation."""
    most = min(STEPS[-1], len(start) - 2)
    basis, small = np.empty((most + 1, len(start))), np.zeros((most + 1, most))
    basis[0] = start / np.linalg.norm(start)
    for size in range(1, most + 1):
        new = apply(basis[size - 1])
        for _ in range(2):  # once leaves too much rounding
            overlap = basis[:size] @ new
            small[:size, size - 1] += overlap
            new -= overlap @ basis[:size]
        small[size, size - 1] = np.linalg.norm(new)
        basis[size] = new / small[size, size - 1]
        if size in STEPS or size == most:
            values, mixes = np.linalg.eig(small[:size, :size])
            residuals = small[size, size - 1] * np.abs(mixes[-1] / values)
            yield Ritz(values, residuals < CONVERGED, mixes.T, basis[:size])


class Dent(NamedTuple):
    """A rate σ, 1/s, and its ρ1(r, ψ).

    `spread` is how far the rates that share the group's decay lie from σ. `ripple` is a growing
    mode that was passed over, for being faster than a swimmer could move the group. Where
    perception barely crosses the threshold, the grid's smeared switch makes such modes of its own.
    """

    rate: complex
    shape: Array
    spread: complex = 0
    ripple: "Dent | None" = None


def fastest_dent(problem: Operator, mode: int, has_group: bool) -> tuple[complex, Array]:
    """Its rate σ, 1/s, and its ρ1(r, ψ). With no group, it is the whole arena's."""
    return find_dent(problem, mode, has_group)[:2]


def find_dent(problem: Operator, mode: int, has_group: bool) -> Dent:
    """The fastest mode, if it grows.

    If all decay, it is the one at which the participation factors, summed from the slowest on,
    reach a half.
    """
    model, shells = problem.model, problem.shells
    density = problem.state.mean(axis=1)
    above = density - density[-1]
    last = np.flatnonzero(above >= GROUP_EDGE * above.max())[-1] if has_group else -1
    in_group = problem.cells.ravel() <= problem.cells[last, -1]
    radius, swims = shells.r[last], model.speed * problem.active.any()
    shift = 3 * swims / radius + 10 * (mode + 1) * model.diffusion / radius**2
    solve = problem.resolvent(mode, shift)
    area = np.repeat(shells.area, len(problem.psi))

    def without_mass(change: Array) -> Array:
        """Adding mass gives another steady state, which is no perturbation."""
        steady = problem.state.ravel()
        return change if mode else change - steady * (change @ area) / (steady @ area)

    def as_dent(rate: complex, vector: Array) -> Dent:
        shape = problem.shape(vector.conj() if rate.imag < 0 else vector)
        return Dent(complex(rate.real, abs(rate.imag)), shape)

    brisk = shift + mode * swims / radius
    start = in_group * np.random.default_rng(0).random(len(area))
    rights = arnoldi(lambda each: without_mass(solve(each, "N")), without_mass(solve(start, "N")))
    lefts = arnoldi(lambda weights: solve(weights, "T"), solve(start * area, "T"))
    for right in rights:
        rates, left, share, ripple = shift + 1 / right.values, None, 0.0, None
        unsure = rates[~right.converged & (np.abs(rates) < FASTEST * shift)]
        quartiles: list[int] = []  # the modes at which the share passes each quarter
        for index in (i for i in np.argsort(-rates.real) if right.converged[i]):
            vector, rate = right.vector(index), complex(rates[index])
            if len(quartiles) == 3 or (unsure.real > rate.real).any():
                break
            if rate.real > 0 and abs(rate) > brisk:
                ripple = ripple or as_dent(rate, vector)
                continue
            if abs(rate.imag) > 3 * brisk:  # the same kind of mode, where it dies
                continue
            if rate.real < 0 and not in_group.all():
                left = left or _at_least(lefts, len(right.values))
                twin = int(np.argmin(np.abs(left.values - right.values[index])))
                if not left.converged[twin]:
                    break
                taken = left.vector(twin) * vector
                share += (taken[in_group].sum() / taken.sum()).real
            else:
                share = 1
            quartiles += [index] * (min(int(4 * share), 3) - len(quartiles))
        if len(quartiles) > 1:
            dent = as_dent(rates[quartiles[1]], right.vector(quartiles[1]))
            gaps = rates[quartiles].real + 1j * abs(rates[quartiles].imag) - dent.rate
            spread = complex(abs(gaps.real).max(), abs(gaps.imag).max())
            return dent._replace(spread=spread, ripple=ripple)
    raise SolverError(f"the group's dent of mode {mode} was not found in {STEPS[-1]} steps")


def _at_least(estimates: Iterator[Ritz], steps: int) -> Ritz:
    return next(each for each in estimates if len(each.values) >= steps)
