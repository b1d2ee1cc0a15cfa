"""Whether a round group keeps its shape: how fast each small perturbation of it grows."""

import contextlib
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.analysis.regimes import annulus
from janus_lib.checks import SolverError
from janus_lib.checks._warning import warn
from janus_lib.checks.machine import require_memory
from janus_lib.dataset import shells_of
from janus_lib.model import Array, Model
from janus_lib.radial import whole_circle
from janus_lib.running._previous import keeps_a_record
from janus_lib.running._round import solve_radial

MODES = (0, 2, 3, 4, 5, 6)
# The error jumps about with the grid, so one coarser grid may agree by chance.
COARSER = (5 / 8, 1 / 2)
NOT_GROUPS = ("no group", "wall-bound")


@keeps_a_record
def stability(
    model: Model | None = None,
    modes: Iterable[int] = MODES,
    nr: int = 200,
    npsi: int = 32,
    initial: xr.Dataset | None = None,
) -> xr.Dataset:
    """How fast small perturbations of the round steady state grow, by linear stability.

    A perturbation of mode m has m bumps. Mode 0 swells and shrinks the group. Mode 1 shifts it, so
    its rate is zero but for the grid's error and the wall's pull. The slow ripples of the thin
    mass outside the group are passed over. If the state is no group, a warning says so, and the
    rates are those of the whole arena.

    Args:
        model: Any that `solve_radial` takes; the paper's by default.
        modes: Whole numbers from 0 up to `npsi` / 2.
        nr: Number of shells in r, 24 or more.
        npsi: Number of relative headings between 0 and π, 12 or more.
        initial: A round state to start from, as in `solve_radial`.

    Returns:
        A dataset that holds these.

        - Over `mode`, the fastest perturbation's `growth_rate`, 1/s, and `frequency`, rad/s.
          `growth_rate_error` and `frequency_error` estimate the grid's error from two coarser
          grids, and are NaN if neither holds the state.
        - `group`, which is true if the state is one; its `radius`, µm; and the `state` itself
          (shell, psi), per µm² per rad, with each shell's `r` and `area`.
        - `dent` (mode, wave, shell, psi), which is that perturbation's shape. Its two waves
          multiply cos mφ and sin mφ. It is scaled so that its amplitude integrates to 1, and has
          a bump at φ = 0.

    Example:
        >>> dents = jl.stability(jl.Model(alpha=np.pi / 4), modes=[2, 4], nr=100, npsi=16)
        >>> (dents["growth_rate"] > 0).data.tolist()  # it turns oval, but not square
        [True, False]
    """
    nr, npsi = checks.whole("nr", nr, least=24), checks.whole("npsi", npsi, least=12)
    modes = _checked_modes(modes, npsi)
    require_memory(8e3 * nr * npsi + 120.0 * nr * npsi * (nr + npsi), f"Stability at {nr} × {npsi}")
    steady = solve_radial(model, nr, npsi, initial)
    ring = annulus(steady)
    if not (is_group := ring.regime not in NOT_GROUPS):
        warn(f"there is no group to dent ({ring.reason}), so the rates are the whole arena's")
    rates, shapes = _fastest(steady, modes, is_group)
    changes = _errors(steady, modes, is_group, rates) or [rates * np.nan]
    shells, state = shells_of(steady), steady["state"].data
    waves = np.array([_as_waves(shape, shells.r, shells.area) for shape in shapes])
    per_second, turning = {"units": "s-1"}, {"units": "rad s-1"}
    variables = {
        "growth_rate": ("mode", rates.real, per_second),
        "growth_rate_error": ("mode", np.abs(np.real(changes)).max(axis=0), per_second),
        "frequency": ("mode", rates.imag, turning),
        "frequency_error": ("mode", np.abs(np.imag(changes)).max(axis=0), turning),
        "group": is_group,
        "radius": ((), ring.radius, {"units": "um"}),
        "dent": (("mode", "wave", "shell", "psi"), waves, {"units": "um-2 rad-1"}),
        "state": (("shell", "psi"), whole_circle(state)),
        "area": ("shell", shells.area, {"units": "um2"}),
    }
    # Each model has its own radii, so they label no dimension, and an ensemble can stack them.
    coords = {"mode": modes, "wave": ["cos", "sin"], "r": ("shell", shells.r)}
    coords["psi"] = np.append(shells.psi, np.pi + shells.psi)
    return dataset.labelled(variables, coords, steady.attrs | dataset.stamp("stability"))


def verdict(dents: xr.Dataset) -> str:
    """One line on a result of `stability`. Mode 1 is a shift, and no dent."""
    if not dents["group"]:
        return "no group: these rates are the whole arena's"
    dents = dents.drop_sel(mode=1, errors="ignore")
    rate, error = dents["growth_rate"], dents["growth_rate_error"]
    kinds = {
        "grows": rate > error,
        "unresolved on this grid": ~(abs(rate) > error),
        "dies": rate < -error,
    }
    listed = {name: ", ".join(map(str, dents["mode"].data[is_so])) for name, is_so in kinds.items()}
    return "; ".join(f"{name}: m = {modes}" for name, modes in listed.items() if modes) or "a shift"


def _checked_modes(modes: Any, npsi: int) -> list[int]:
    if isinstance(modes, str) or not isinstance(modes, Iterable):
        raise TypeError(f"modes must be a list of whole numbers, such as [2, 3], not {modes!r}")
    listed = [checks.whole("a mode", mode, least=0) for mode in modes]
    if not listed or len(set(listed)) < len(listed):
        raise ValueError("modes must hold at least one mode, and none twice")
    if max(listed) > npsi / 2:
        raise ValueError(f"mode {max(listed)} needs npsi of at least {2 * max(listed)}, not {npsi}")
    return listed


def _fastest(steady: xr.Dataset, modes: list[int], is_group: bool) -> tuple[Array, list[Array]]:
    # scipy.sparse and numba are slow to import
    from janus_lib.perturbations._spectrum import fastest_dent
    from janus_lib.running._linearised import Linearised

    problem = Linearised(steady)
    rates, shapes = zip(*(fastest_dent(problem, mode, is_group) for mode in modes), strict=True)
    return np.array(rates), list(shapes)


def _errors(steady: xr.Dataset, modes: list[int], is_group: bool, rates: Array) -> list[Array]:
    """The change on each coarser grid that holds the state."""
    found = []
    for share in COARSER:
        nr, npsi = (round(share * steady.sizes[name]) for name in ("r", "psi"))
        with warnings.catch_warnings(action="ignore"), contextlib.suppress(SolverError):
            coarse = solve_radial(dataset.model_of(steady), nr, npsi, steady)
            if (annulus(coarse).regime not in NOT_GROUPS) == is_group:
                found.append(_fastest(coarse, modes, is_group)[0] - rates)
    return found


def _as_waves(shape: Array, r: Array, area: Array) -> Array:
    outward = shape.mean(axis=1) @ (area * r**2)
    shape = (
        shape * np.exp(-1j * np.angle(outward)) / (2 * np.pi * np.abs(shape).mean(axis=1) @ area)
    )
    return np.array([shape.real, -shape.imag])
