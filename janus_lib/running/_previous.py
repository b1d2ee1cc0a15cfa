"""What a solver adds to a run's record: its warnings, and how it differs from its start."""

import functools
import inspect
from collections.abc import Callable, Collection
from typing import Any, ParamSpec

import xarray as xr

from janus_lib import _record
from janus_lib.checks._warning import RAISED, warn
from janus_lib.checks.context import set_to
from janus_lib.model import CURVES, MODEL_FIELDS, Model

Arguments = ParamSpec("Arguments")
# The settings that make a run what it is, whatever its length.
SETTINGS = {
    "pde": ("scheme", "nx", "ntheta", "method", "tolerance"),
    "agents": ("dt", "bins", "method"),
    "radial": ("nr", "npsi"),
}
REMEDY = "give those, or use continue_run (janus continue), to keep them"


def keeps_a_record(solver: Callable[Arguments, xr.Dataset]) -> Callable[Arguments, xr.Dataset]:
    """Only from outside can a setting that was left out be told from one that was chosen."""

    @functools.wraps(solver)
    def solve(*arguments: Arguments.args, **named: Arguments.kwargs) -> xr.Dataset:
        given = dict(zip(inspect.signature(solver).parameters, arguments, strict=False)) | named
        raised: list[str] = []
        with set_to(RAISED, raised):
            warn_of_resets(solver, given.get("initial"), given)
            _warn_of_a_lost_rule(given.get("initial"), given.get("model"))
            run = solver(*arguments, **named)
        if raised := [*run.attrs.get("warnings", "").splitlines(), *raised]:
            run.attrs["warnings"] = "\n".join(dict.fromkeys(raised))
        return run

    solve.__kwdefaults__ = solver.__kwdefaults__  # type: ignore[attr-defined]
    return solve


def warn_of_resets(solver: Callable[..., Any], initial: object, chosen: Collection[str]) -> None:
    """Of settings left to their defaults, where this solver's earlier run had others."""
    earlier = _record.common(initial) if isinstance(initial, xr.Dataset) else {}
    names = SETTINGS.get("radial" if "npsi" in earlier else str(earlier.get("kind")), ())
    takes = inspect.signature(solver).parameters
    lost = [
        f"{name} goes from {earlier[name]} to {takes[name].default}"
        for name in (names if takes.keys() >= set(names) else ())
        if name not in chosen and earlier.get(name) not in (None, takes[name].default)
    ]
    if lost:
        changes = ", ".join(lost)
        warn(f"the settings have changed, since initial gives only its state: {changes}; {REMEDY}")


def _changes(initial: object, model: Model) -> dict[str, Any]:
    """The parameters in which an earlier run differs from `model`, with its values."""
    if not isinstance(initial, xr.Dataset):
        return {}
    earlier = {name: initial.attrs[name] for name in MODEL_FIELDS if name in initial.attrs}
    if "alpha" in earlier:  # a run that names no rule had the paper's
        earlier = dict.fromkeys(CURVES) | earlier
    changed = {name: value for name, value in earlier.items() if value != getattr(model, name)}
    return {name: "paper" if value is None else value for name, value in changed.items()}


def _told(name: str, value: Any) -> str:
    if name not in CURVES:
        return f"{value:g}"
    return "the paper's" if value in (None, "paper") else repr(CURVES[name](value))


def warn_of_fallback(initial: object, model: Model, chosen: Collection[str] = ()) -> None:
    """For a model of which only `chosen` were given, and the rest left to their defaults."""
    lost = [
        f"{name} goes from {_told(name, value)} to {_told(name, getattr(model, name))}"
        for name, value in _changes(initial, model).items()
        if name not in chosen
    ]
    if lost:
        warn(
            f"the model has changed, since initial gives only its state: {', '.join(lost)}; "
            f"{REMEDY}"
        )


def _warn_of_a_lost_rule(initial: object, model: object) -> None:
    """A model's numbers are taken as meant, but a fresh model may just have left the rule out."""
    if isinstance(model, Model):
        meant = [name for name in MODEL_FIELDS if getattr(model, name) is not None]
        warn_of_fallback(initial, model, meant)


def record(initial: object, model: Model) -> dict[str, Any]:
    """Attributes for a run: the time that lay before its own t = 0, and the model before it."""
    kept = {f"previous_{name}": value for name, value in _changes(initial, model).items()}
    if isinstance(initial, xr.Dataset) and "time" in initial:
        before = initial.attrs.get("continued_from", 0.0) + float(initial["time"].max())
        kept |= {"continued_from": before} if before else {}
    return kept
