"""`continue_run`: more of a run, made as its record says that it was."""

import inspect
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.model import MODEL_FIELDS
from janus_lib.running._previous import SETTINGS
from janus_lib.running.simulate import SOLVERS


def continue_run(run: xr.Dataset, t_end: float | None = None, **changes: Any) -> xr.Dataset:
    """Go on from a run's end, with its own model, rule, scheme, grid and time step.

    Args:
        run: A run of any solver. A round steady state is solved again, starting from itself.
        t_end: How much longer to run, s; by default, as long again. The clock restarts at 0.
        changes: Any parameter of the model, or argument of the solver, that is to differ.

    Returns:
        The new run. Its attribute `continued_from` is the time that had passed before it.

    Example:
        >>> first = jl.solve_pde(nx=24, ntheta=8, t_end=100, scheme="muscl")
        >>> second = jl.continue_run(first, 500, threshold_ratio=1.2)
        >>> second.attrs["scheme"], second.sizes["x"], second.attrs["continued_from"]
        ('muscl', 24, 100.0)
    """
    kind, record = dataset.kind_of(run, *SOLVERS), dataset.record_of(run)
    if dataset.is_tracks(run):
        raise ValueError("tracks do not say how to go on; give them to a solver as its initial")
    changes |= {} if t_end is None else {"t_end": t_end}
    known = inspect.signature(SOLVERS[kind]).parameters.keys() - {"model", "initial"}
    if unknown := changes.keys() - known - set(MODEL_FIELDS):
        raise TypeError(
            f"a run of kind {kind} cannot change {min(unknown)}; besides the model's parameters, "
            f"it takes {', '.join(sorted(known))}"
        )
    model = dataset.model_of(run, **{k: changes.pop(k) for k in MODEL_FIELDS if k in changes})
    kept = [*SETTINGS[kind], *{"pde": ["t_end"], "agents": ["t_end", "seed"]}.get(kind, [])]
    if lost := [name for name in kept if name not in record | changes]:
        raise ValueError(f"the run does not record its {' or '.join(lost)}; give them")
    settings = {name: record.get(name) for name in kept}
    if kind == "pde" and model.diameter:
        settings["n"] = record.get("n")
    if length := record.get("t_end"):
        t_end = checks.real("t_end", changes.get("t_end", length))
        settings |= _timing(run, length, t_end)
    return SOLVERS[kind](model, initial=run, **settings | changes)


def _timing(run: xr.Dataset, length: float, t_end: float) -> dict[str, Any]:
    """The snapshots and the start of the average, at the same shares of the new length."""
    timing: dict[str, Any] = {}
    shares, step = np.atleast_1d(run["time"]) / length, run.attrs.get("dt", 0) / length
    if shares[0] == 0 and shares[-1] == 1:
        is_even = np.allclose(shares, np.linspace(0, 1, len(shares)), atol=step + 1e-9)
        timing["times"] = len(shares) if is_even or not t_end else list(shares * t_end)
    if abs((share := run.attrs.get("average_from", length / 2) / length) - 0.5) > step:
        timing["average_from"] = share * t_end
    return timing
