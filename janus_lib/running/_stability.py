"""Whether a round group keeps its shape: how fast each small perturbation of it grows."""

import contextlib
import itertools
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    from janus_lib.perturbations._spectrum import Dent

MODES = (0, 2, 3, 4, 5, 6)
# The errors from the shells and from the headings often cancel, so each is measured alone.
COARSER = ((1 / 2, 1), (1, 1 / 2))
SAME_RATE = 0.1
NOT_GROUPS = ("no group", "wall-bound")
RIPPLES = (
    "perception is almost level at the threshold, and ripples grow there at rates that depend on "
    "the grid; more shells may settle it, and a run of solve_pde will"
)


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
    mass outside the group are passed over. So is a fast ripple that grows on this grid, but not
    with twice the shells. If it grows on both at different rates, the mode's rate is NaN, with a
    warning. If the state is no group, a warning says so, and the rates are the whole arena's.

    Args:
        model: Any that `solve_radial` takes; the paper's by default.
        modes: Whole numbers from 0 up to `npsi` / 2.
        nr: Number of shells in r, 24 or more.
        npsi: Number of relative headings between 0 and π, 12 or more.
        initial: A round state to start from, as in `solve_radial`.

    Returns:
        A dataset that holds these.

        - Over `mode`, the fastest perturbation's `growth_rate`, 1/s, and `frequency`, rad/s.
          `growth_rate_error` and `frequency_error` come from the changes with half the shells
          and with half the headings, and from the spread of the rates that share a decay. They
          are NaN if a coarser grid does not hold the state.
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
    dents = confirmed(steady, modes, is_group)
    rates = np.array([dent.rate for dent in dents])
    if unknown := ", ".join(str(mode) for mode in np.array(modes)[np.isnan(rates)]):
        warn(f"the rate is unknown for m = {unknown}: {RIPPLES}")
    errors = _errors(steady, modes, is_group, rates) + [dent.spread for dent in dents]
    shells, state = shells_of(steady), steady["state"].data
    waves = np.array([_as_waves(dent.shape, shells.r, shells.area) for dent in dents])
    per_second, turning = {"units": "s-1"}, {"units": "rad s-1"}
    variables = {
        "growth_rate": ("mode", rates.real, per_second),
        "growth_rate_error": ("mode", errors.real, per_second),
        "frequency": ("mode", rates.imag, turning),
        "frequency_error": ("mode", errors.imag, turning),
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


def confirmed(steady: xr.Dataset, modes: list[int], is_group: bool) -> list["Dent"]:
    """Each mode's fastest, once twice the shells have said whose any ripple is."""
    dents = dict(zip(modes, _fastest(steady, modes, is_group), strict=True))
    ripples = {mode: dent.ripple for mode, dent in dents.items() if dent.ripple}
    finer = _on_another_grid(steady, (2, 1), list(ripples), is_group) if ripples else []
    for (mode, ripple), again in itertools.zip_longest(ripples.items(), finer):
        if again and again.ripple and abs(again.ripple.rate / ripple.rate - 1) < SAME_RATE:
            dents[mode] = max(dents[mode], ripple, key=lambda dent: dent.rate.real)
        elif not again or again.ripple:
            dents[mode] = dents[mode]._replace(rate=complex(np.nan, np.nan))
    return list(dents.values())


def _fastest(steady: xr.Dataset, modes: list[int], is_group: bool) -> list["Dent"]:
    # scipy.sparse and numba are slow to import
    from janus_lib.perturbations._spectrum import find_dent
    from janus_lib.running._linearised import Linearised

    problem = Linearised(steady)
    return [find_dent(problem, mode, is_group) for mode in modes]


def _on_another_grid(
    steady: xr.Dataset, shares: tuple[float, float], modes: list[int], is_group: bool
) -> list["Dent"]:
    """Empty if that grid does not hold the state."""
    nr, npsi = np.rint(np.multiply(shares, steady["state"].shape)).astype(int)
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(SolverError):
        other = solve_radial(dataset.model_of(steady), nr, npsi, steady)
        if (annulus(other).regime not in NOT_GROUPS) == is_group:
            return _fastest(other, modes, is_group)
    return []


def _errors(steady: xr.Dataset, modes: list[int], is_group: bool, rates: Array) -> Array:
    """The most that any parts of the coarser grids' changes add up to, in growth + i frequency."""
    each = []
    for shares in COARSER:
        coarse = _on_another_grid(steady, shares, modes, is_group)
        both = [[dent.rate, (dent.ripple or dent).rate] for dent in coarse] or complex(
            np.nan, np.nan
        )
        each.append([min(pair, key=abs) for pair in both - rates[:, None]])
    changes = np.vstack([each, np.sum(each, axis=0)])
    return abs(changes.real).max(axis=0) + 1j * abs(changes.imag).max(axis=0)


def _as_waves(shape: Array, r: Array, area: Array) -> Array:
    outward = shape.mean(axis=1) @ (area * r**2)
    shape = (
        shape * np.exp(-1j * np.angle(outward)) / (2 * np.pi * np.abs(shape).mean(axis=1) @ area)
    )
    return np.array([shape.real, -shape.imag])
