"""How a small perturbation ρ1(r, ψ) e^{imφ} of a round state changes: the PDE, linearised.

    ∂t ρ1 = the terms of `radial.py`, with S0 ρ1 + S1 ρ0 in place of S ρ,
            − (i m v0 sin ψ / r)(S0 ρ1 + S1 ρ0) − (D_x / r²)(m² + 2 i m ∂ψ) ρ1,

where S1 = S′(V0) V1, and V1 is the perception of the perturbation. ψ goes round the whole circle.

Mirror symmetry makes the problem real: the unknown is the part of ρ1 that is even in ψ, plus its
odd part over i.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from janus_lib import radial
from janus_lib.fast.rays import sight, wavy_rays
from janus_lib.model import Array, Model
from janus_lib.radial import whole_circle


class Operator:
    """The operator about a round `state`, which settled with its threshold smoothed by `width`."""

    def __init__(self, model: Model, shells: radial.Shells, state: Array, width: float) -> None:
        self.model, self.shells = model, shells
        self.state, density = whole_circle(state), 2 * np.pi * state.mean(axis=1)
        self.active = whole_circle(radial.active_share(density, self.shells, self.model, width))
        self.slope = radial.activation_slope(density, self.shells, self.model, width)
        self.cells = np.arange(self.state.size).reshape(self.state.shape)
        self.psi = np.append(self.shells.psi, np.pi + self.shells.psi)

    def _pick(self, cells: Array) -> Any:
        return sparse.eye_array(self.cells.size, format="csr")[cells.ravel()]

    def _each(self, factor: Any, like: Array | None = None) -> Any:
        shape = (self.cells if like is None else like).shape
        return sparse.diags_array(np.broadcast_to(factor, shape).ravel())

    @functools.cached_property
    def _round_terms(self) -> tuple[Any, Any]:
        """The derivatives of the round solver's own fluxes, by ρ and by S."""
        cells, by_state, by_activity = self.cells, 0, 0
        outward, turning = radial.faces(self.shells, self.model, self.psi)
        pairs = (cells[:-1], cells[1:], *outward), (cells, np.roll(cells, -1, axis=1), *turning)
        for before, after, swimming, conductance in pairs:
            drift = swimming * (self.active.flat[before] + self.active.flat[after]) / 2
            nudge = 1e-4 * (conductance + np.abs(drift))
            forth, back = radial.transfer(drift + np.multiply.outer([0, 1, -1], nudge), conductance)
            flux = forth * self.state.flat[before] - back * self.state.flat[after]
            gain = swimming * (flux[1] - flux[2]) / (4 * nudge)
            first, second = self._pick(before), self._pick(after)
            arrives = self._each(1 / self.shells.area[:, None]) @ (second - first).T
            by_state += arrives @ (
                self._each(forth[0], before) @ first - self._each(back[0], before) @ second
            )
            by_activity += arrives @ self._each(gain, before) @ (first + second)
        return by_state, by_activity

    def _perception(self, mode: int) -> tuple[Array, Array]:
        """The cells near the threshold, and the S1 of each for a unit density in each shell."""
        cells, rows, shells = [np.empty(0, int)], [np.empty((0, len(self.state)))], self.shells
        for i in np.flatnonzero(self.slope.any(axis=1)):
            rays = wavy_rays(shells.edges, shells.r[i], shells.psi, mode, *sight(self.model))
            near = np.flatnonzero(self.slope[i])
            seen = (
                self.slope[i, near, None] * self._cones[near] @ np.vstack([rays, rays[::-1].conj()])
            )
            cells += [self.cells[i, near], self.cells[i, -1 - near]]
            rows += [seen.real + seen.imag, seen.real - seen.imag]
        return np.concatenate(cells), np.vstack(rows)

    @functools.cached_property
    def _cones(self) -> Array:
        """The weight of each direction in the perception at each ψ."""
        return radial.over_cones(np.eye(len(self.psi)), self.shells, self.model.alpha).T

    def parts(self, mode: int) -> tuple[Any, Any, Any]:
        """The operator is local + seeing @ sums, where `sums` adds up each shell's headings."""
        model, r, dpsi = self.model, self.shells.r[:, None], np.pi / self.shells.npsi
        by_state, by_activity = self._round_terms
        mirror = self._pick(self.cells[:, ::-1])
        ahead, behind = (self._pick(np.roll(self.cells, by, axis=1)) for by in (-1, 1))
        around = -mode * model.speed * np.sin(self.psi) / r
        spreading = self._each(model.diffusion / r**2)
        imaginary = self._each(around * self.active) - mode / dpsi * spreading @ (ahead - behind)
        local = by_state - mode**2 * spreading + imaginary @ mirror
        cells, switched = self._perception(mode)
        by_activity = by_activity + self._each(around * self.state) @ mirror
        seeing = by_activity @ self._pick(cells).T @ sparse.csr_array(switched)
        return (
            local,
            seeing,
            sparse.kron(sparse.eye_array(len(r)), np.full((1, len(self.psi)), dpsi)),
        )

    def resolvent(self, mode: int, shift: float) -> Callable[[Array, str], Array]:
        """Applies (operator − shift)⁻¹ for the side "N", and its transpose for "T"."""
        local, seeing, sums = self.parts(mode)
        shifted = (local - shift * sparse.eye_array(local.shape[0])).tocsc()
        factors = splu(shifted, "MMD_AT_PLUS_A", 1e-6, options={"SymmetricMode": True})
        # Woodbury's identity keeps the seeing, which is dense for a soft response, out of the LU.
        densities = factors.solve(sums.T.toarray(order="F"), "T")
        feedback = np.linalg.inv(np.eye(sums.shape[0]) + (seeing.T @ densities).T)
        seen = seeing.T

        def apply(values: Array, side: str) -> Array:
            if side == "N":
                return factors.solve(values - seeing @ (feedback @ (values @ densities)))
            blind = factors.solve(values, "T")
            return blind - densities @ (seen @ blind @ feedback)

        return apply

    def shape(self, vector: Array) -> Array:
        """ρ1(r, ψ), from the real problem's unknown."""
        field = vector.reshape(self.state.shape)
        return ((1 + 1j) * field + (1 - 1j) * field[:, ::-1]) / 2
