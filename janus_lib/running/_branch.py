"""`follow_branch`: from a request to a branch of round states, as a dataset."""

import functools
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib._continuation import WIDTH, Path, Steady
from janus_lib.analysis.regimes import LEAST_CONTRAST
from janus_lib.analysis.rim import peak_of
from janus_lib.checks import SolverError
from janus_lib.checks._warning import warn
from janus_lib.model import Model, _checked_model
from janus_lib.running._previous import keeps_a_record
from janus_lib.running._round import as_run, check_round, solve_radial, steady_of
from janus_lib.running._stability import RIPPLES, confirmed

PARAMETERS = {
    "threshold_ratio": "1",
    "alpha": "rad",
    "speed": "um s-1",
    "diffusion": "um2 s-1",
    "rotational_diffusion": "rad2 s-1",
    "side": "um",
    "r0": "um",
    "vision_range": "um",
}
ENDS = {
    "arrived": "it reaches {}",
    "returned": "it comes back to {}",
    "dissolved": "the group has all but dissolved at {}",
    "lost": "it could not be followed past {}",
}
STRIDE = 4  # steps between tests of stability, which cost more than the steps do


@keeps_a_record
def follow_branch(
    model: Model | None,
    parameter: str,
    to: float,
    nr: int = 100,
    npsi: int = 16,
    initial: xr.Dataset | None = None,
) -> xr.Dataset:
    """Follow the round steady state as one number of the model changes, through any fold.

    At a *fold* the branch turns back, so that there is no such state beyond it. The steps are
    chosen by the branch's own bends. It ends at `to`, or back at the first value, or where the
    group has all but dissolved. If it is lost before that, a warning says where. The threshold is
    smoothed over 0.3% of P_c.

    Args:
        model: Where to start: any that `solve_radial` takes, and in which something swims.
        parameter: The name of the number to change, such as "threshold_ratio" or "alpha".
        to: The value to head for, in its own units.
        nr: Number of shells in r, 24 or more.
        npsi: Number of relative headings between 0 and π, 12 or more.
        initial: A round state to start from, as in `solve_radial`.

    Returns:
        A dataset over `step`. Any one step can be the `initial` of `solve_radial`. It holds these.

        - The parameter, under its own name, and `fold`, which is true at each fold.
        - `radius`, `width`, `contrast` and `active_fraction`, as in `Annulus`; and `haze`, the
          density of the parked particles at the wall, over the arena's mean.
        - `stable`, which is true if every round perturbation dies. It is false at a fold, and
          where `resolved` is false because the grid cannot tell. `stability` tests other shapes.
        - Each `state` (shell, psi), per µm² per rad, with each shell's `r` and `area`.

    Example:
        >>> branch = jl.follow_branch(jl.Model(threshold_ratio=3.4), "threshold_ratio", to=5)
        >>> branch["threshold_ratio"][branch["fold"]].data.round(1).tolist()
        [3.8]
    """
    model = _checked_model(model)
    if not isinstance(parameter, str) or parameter not in PARAMETERS:
        raise ValueError(f"parameter must be one of {', '.join(PARAMETERS)}, not {parameter!r}")
    if (last := model.replace(**{parameter: to})) == model:
        raise ValueError(f"to must differ from the model's own {parameter}, which is {to:g}")
    for each in (model, last):
        check_round(each, "follow_branch")
    nr, npsi = checks.whole("nr", nr, least=24), checks.whole("npsi", npsi, least=12)
    if isinstance(initial, xr.Dataset) and "step" not in initial.dims and initial.get("fold"):
        raise ValueError("initial is a fold, which has two ways out; take a step on one side")
    first = solve_radial(model, nr, npsi, initial)
    if not first["active_density"].any():
        raise ValueError("nothing swims in the model's round state; start where there is a group")
    path = Path(model, last, nr, npsi)
    if (start := path.near(steady_of(first))) is None:
        raise SolverError(f"Newton's method found no state to start from; try another {parameter}")
    points, folds, end = path.follow(start)
    states = [path.steady(point) for point in points]
    values = np.array([getattr(steady.model, parameter) for steady in states])
    ending = ENDS[end].format(f"{parameter} = {values[-1]:.4g}")
    if end == "lost":
        warn(f"the branch is not whole: {ending}")
    fates, steps = np.full(len(states), "grows", object), np.arange(len(states))
    for stretch in np.split(steps, folds)[path.is_saddle(start) :: 2]:
        stretch = np.setdiff1d(stretch, folds)
        fates[stretch] = _fates([states[step] for step in stretch])
    if unknown := values[fates == "unknown"].tolist():
        span = f"{parameter} = {min(unknown):.4g} to {max(unknown):.4g}"
        warn(f"stability is unknown from {span}: {RIPPLES}")
    radius, width, contrast = np.transpose([_ring_of(steady) for steady in states])
    micrometres = {"units": "um"}
    variables = {
        parameter: ("step", values, {"units": PARAMETERS[parameter]}),
        "radius": ("step", radius, micrometres),
        "width": ("step", width, micrometres),
        "contrast": ("step", contrast),
        "active_fraction": ("step", [s.active_density @ s.shells.area for s in states]),
        "haze": ("step", [steady.haze for steady in states]),
        "stable": ("step", fates == "dies"),
        "resolved": ("step", fates != "unknown"),
        "fold": ("step", np.isin(steps, folds)),
        "state": (("step", "shell", "psi"), [steady.state for steady in states]),
        "area": (("step", "shell"), [steady.shells.area for steady in states], {"units": "um2"}),
    }
    coords: dict[str, Any] = {"step": steps, "psi": first["psi"]}
    coords["r"] = ("step", "shell"), [steady.shells.r for steady in states]
    said = {"parameter": parameter, "to": getattr(last, parameter), "end": ending}
    attrs = dataset.describe("branch", model, nr=nr, npsi=npsi, threshold_width=WIDTH, **said)
    del attrs[parameter]
    return dataset.labelled(variables, coords, attrs)


def _ring_of(steady: Steady) -> list[float]:
    """As `annulus` would find it, but near the swimmers: in a haze, a small ring would be lost."""
    near = steady.shells.r < 2 * steady.rim
    peak = peak_of(steady.shells.r[near], steady.density[near])
    is_ring = peak["contrast"] >= LEAST_CONTRAST and np.isfinite(peak["width"])
    return [peak[name] if is_ring else np.nan for name in ("radius", "width", "contrast")]


def _fates(states: list[Steady]) -> list[str]:
    """Whether the fastest round perturbation of each "grows", "dies", or is "unknown".

    It is computed every few steps, and then wherever it changes. None of these may be a saddle.
    """

    @functools.cache
    def fate(step: int) -> str:
        model = states[step].model
        try:
            rate = confirmed(as_run(states[step]), [0], True)[0].rate
        except SolverError:
            return "unknown"
        # The rate that is zero at a fold is no faster than diffusion across the arena, and is
        # known too roughly to give its sign. Short of the fold, it is negative.
        least = 0 if rate.imag else 50 * model.diffusion / model.side**2
        return "unknown" if np.isnan(rate) else "grows" if rate.real > least else "dies"

    def before(first: int, last: int) -> list[str]:
        if last - first > STRIDE or (last - first > 1 and fate(first) != fate(last)):
            return before(first, (first + last) // 2) + before((first + last) // 2, last)
        return [fate(first)] * (last - first)

    return [*before(0, len(states) - 1), fate(len(states) - 1)] if states else []


def summary(branch: xr.Dataset) -> str:
    """One line on a result of `follow_branch`."""
    name = branch.attrs["parameter"]
    folds = " and ".join(f"{value:.4g}" for value in branch[name].data[branch["fold"].data == 1])
    found = (
        f"{'folds' if ' and ' in folds else 'a fold'} at {name} = {folds}" if folds else "no fold"
    )
    return f"{found}; {branch.attrs['end']}"
