"""How a run's model differs from that of the run which it starts from."""

from collections.abc import Collection
from typing import Any

import xarray as xr

from janus_lib.checks._warning import warn
from janus_lib.model import CURVES, MODEL_FIELDS, Model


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
            "give the earlier model to keep it"
        )


def record(initial: object, model: Model) -> dict[str, Any]:
    """Attributes for a run: the time that lay before its own t = 0, and the model before it."""
    kept = {f"previous_{name}": value for name, value in _changes(initial, model).items()}
    if isinstance(initial, xr.Dataset) and "time" in initial:
        before = initial.attrs.get("continued_from", 0.0) + float(initial["time"].max())
        kept |= {"continued_from": before} if before else {}
    return kept
