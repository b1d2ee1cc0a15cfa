"""A figure with its words, and phrases that say how its runs were set."""

import dataclasses
import inspect

import xarray as xr
from matplotlib.figure import Figure

import janus_lib as jl
from janus_lib.checks.angles import format_angle

DEFAULT_T_END = inspect.signature(jl.solve_pde).parameters["t_end"].default
ANGLES = {"alpha": "α", "misalignment": "γ"}


@dataclasses.dataclass(frozen=True)
class Plate:
    """`alt` says what the figure shows; `caption` gives its settings and its data's source."""

    figure: Figure
    alt: str
    caption: str
    wide: bool = False  # it has more detail than the column shows at a figure's usual size


def _phrase(name: str, value: float) -> str:
    if name in ANGLES:
        return f"{ANGLES[name]} = {format_angle(value)}"
    return f"P∗/Pc = {value:g}" if name == "threshold_ratio" else f"{name} = {value:.4g}"


def _phrases(result: xr.Dataset) -> list[str]:
    """The cone, the threshold and whatever else is not the paper's, less those that vary."""
    model, usual = jl.model_of(result), jl.Model()
    changed = {name: value for name, value in vars(model).items() if value != getattr(usual, name)}
    told = {"alpha": model.alpha, "threshold_ratio": model.threshold_ratio} | changed
    return [_phrase(name, value) for name, value in told.items() if name not in result.variables]


def setting(result: xr.Dataset) -> str:
    return ", ".join(_phrases(result))


def settings(**results: xr.Dataset) -> str:
    """A caption's sentence on the model. If the runs differ in it, it says which has which."""
    groups: dict[str, list[str]] = {}
    for name, result in results.items():
        groups.setdefault(setting(result), []).append(f"`{name}`")
    parts = [
        text if len(groups) == 1 else f"{text} for {', '.join(names)}"
        for text, names in groups.items()
        if text
    ]
    return f"{'; '.join(parts)}. " if parts else ""


def resolution(result: xr.Dataset) -> str:
    scheme = result.attrs.get("scheme", "upwind")
    named = "" if scheme == "upwind" else f" ({scheme})"
    return f"{result.attrs['nx']}² × {result.attrs['ntheta']}{named}"


def start(result: xr.Dataset) -> str:
    named = {"random": "a random start", "uniform": "an even start"}
    return named.get(result.attrs.get("initial", "random"), "a given start")


def _t_end(result: xr.Dataset) -> float:
    """A sweep records only the settings that it was given."""
    return result.attrs.get("t_end", DEFAULT_T_END)


def end(result: xr.Dataset) -> str:
    return f"{_t_end(result):,.0f} s"


def window(agents: xr.Dataset) -> str:
    """The stretch of time that an agent run's histogram covers."""
    return f"{agents.attrs.get('average_from', _t_end(agents) / 2):,.0f}–{end(agents)}"
