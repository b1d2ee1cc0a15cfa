"""`solve_radial`: from a request to the round steady state, as a dataset."""

import contextlib
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib._continuation import Path, Steady
from janus_lib.checks import SolverError
from janus_lib.checks._warning import warn
from janus_lib.checks.machine import require_memory
from janus_lib.model import Model, _checked_model, recorded
from janus_lib.radial import SHARP, _first_to_settle, active_share
from janus_lib.running import _previous
from janus_lib.running.starts import _checked_state


def _warn_of_fallbacks(record: dict[str, Any]) -> None:
    if "initial" in record:
        warn("no steady state was reached from a compact group; this one is from an even spread")
    if width := record.get("threshold_width"):
        warn(f"this state settled only with the threshold smoothed over {width:.1%} of P_c")


def _whole_round_state(initial: xr.Dataset) -> xr.Dataset:
    if dataset.kind_of(initial, "radial", "stability", "branch") != "radial":
        if "step" in initial.dims:
            raise ValueError(
                "initial is a whole branch; take one state from it, as in branch.isel(step=3)"
            )
        half = initial[["state", "area"]].sel(psi=slice(np.pi)).swap_dims(shell="r")
        half = half.assign_attrs(recorded(dataset.model_of(initial)))
        initial = half.assign(density=2 * np.pi * half["state"].mean("psi"))
    initial = dataset.in_order(initial)
    is_whole = "state" in initial and np.isclose(initial["area"].sum(), initial.attrs["side"] ** 2)
    if not is_whole or initial["state"].ndim != 2:
        raise ValueError("initial is cropped or reduced; a start must be a whole round state")
    if not (np.isfinite(initial["density"]).all() and initial["density"].min() >= 0):
        raise ValueError("initial holds negative, NaN or infinite densities")
    _checked_state(initial["state"].data[None])
    return initial


def steady_of(run: xr.Dataset) -> Steady:
    model, shells = dataset.model_of(run), dataset.shells_of(run)
    width = run.attrs.get("threshold_width", SHARP)
    active = active_share(run["density"].data, shells, model, width)
    return Steady(model, shells, run["state"].transpose("r", "psi").data, active, width)


def as_run(steady: Steady, **record: Any) -> xr.Dataset:
    shells = steady.shells
    variables = {
        "density": ("r", steady.density),
        "active_density": ("r", steady.active_density),
        "state": (("r", "psi"), steady.state),
        "area": ("r", shells.area, {"units": "um2"}),
    }
    record |= {"threshold_width": steady.width} if steady.width != SHARP else {}
    attrs = dataset.describe("radial", steady.model, nr=len(shells.r), npsi=shells.npsi, **record)
    return dataset.labelled(variables, {"r": shells.r, "psi": shells.psi}, attrs)


def check_round(model: Model, asker: str) -> None:
    if model.diameter:
        raise ValueError(f"{asker} treats point particles only: diameter must be 0")
    if model.misalignment:
        raise ValueError(f"{asker} needs mirror symmetry: misalignment must be 0; use solve_pde")
    for name in ("diffusion", "rotational_diffusion"):
        if not getattr(model, name):
            raise ValueError(f"{asker} needs {name} above 0, or the steady state is not unique")


def _iterated(model: Model, nr: int, npsi: int, known: Steady | None) -> xr.Dataset:
    start = (known.shells, known.density) if known else None
    shells, state, active, record = _first_to_settle(model, nr, npsi, start)
    width = record.get("threshold_width", SHARP)
    return as_run(Steady(model, shells, state, active, width), **record)


def _carried(model: Model, nr: int, npsi: int, known: Steady) -> xr.Dataset | str:
    path = Path(known.model, model, nr, npsi)
    found = path.carry(known) if known.active.any() else ""
    return found if isinstance(found, str) else as_run(found, iterations=path.iterations)


def _solved(model: Model, nr: int, npsi: int, known: Steady | None) -> xr.Dataset:
    if known:
        if not isinstance(found := _carried(model, nr, npsi, known), str):
            return found
        if found:
            warn(f"the branch of initial {found}; any state that is returned may lie on another")
        return _iterated(model, nr, npsi, known)
    try:
        run = _iterated(model, nr, npsi, None)
    except SolverError:
        if (ring := _from_the_usual_ring(model, nr, npsi)) is None:
            raise
        return ring
    is_still = not run["active_density"].any()
    return ring if is_still and (ring := _from_the_usual_ring(model, nr, npsi)) else run


def _from_the_usual_ring(model: Model, nr: int, npsi: int) -> xr.Dataset | None:
    """Near a fold the iteration can miss a ring. The way there is taken on a small grid."""
    small = 100, 16
    found: xr.Dataset | str = ""
    with contextlib.suppress(SolverError):
        found = _iterated(model.replace(alpha=np.pi / 2, threshold_ratio=1), *small, None)
    for grid in (small, (nr, npsi)):
        found = found if isinstance(found, str) else _carried(model, *grid, steady_of(found))
    return None if isinstance(found, str) else found


@_previous.keeps_a_record
def solve_radial(
    model: Model | None = None, nr: int = 200, npsi: int = 32, initial: xr.Dataset | None = None
) -> xr.Dataset:
    """The round steady state that a compact group settles into, with no square grid.

    The arena is a disc of the square's area, and no mass is stranded in corners. If the
    iteration finds no state that swims, it tries an even start and then a slightly smoothed
    threshold, and warns of which it took. Last, it follows the paper's ring to this model.

    Args:
        model: The parameters; the paper's by default.
        nr: Number of shells in r. They crowd around the rim.
        npsi: Number of relative headings between 0 and π.
        initial: A result of this function or of `stability`, or one step of `follow_branch`.
            Its branch is followed to `model`, stable or not. If that ends on the way, a warning
            says where. The result is then whatever state `initial` settles into, if any.

    Returns:
        A run with `density` and `active_density` (r) per µm², each shell's `area`, and `state`
        (r, psi) per µm² per rad.

    Example:
        >>> ring = jl.solve_radial()
        >>> tighter = jl.solve_radial(jl.Model(threshold_ratio=1.2), initial=ring)
        >>> round(jl.annulus(ring).radius), round(jl.annulus(tighter).radius)  # µm
        (59, 51)
    """
    initial = None if initial is None else _whole_round_state(initial)
    if model is None:
        _previous.warn_of_fallback(initial, Model())
    model = _checked_model(model)
    nr, npsi = checks.whole("nr", nr, least=8), checks.whole("npsi", npsi, least=4)
    check_round(model, "solve_radial")
    require_memory(80.0 * nr * npsi**2, f"The radial problem at {nr} × {npsi}")
    run = _solved(model, nr, npsi, None if initial is None else steady_of(initial))
    _warn_of_fallbacks(run.attrs)
    if initial is not None:
        run.attrs |= {"initial": "round state"} | _previous.record(initial, model)
    return run
