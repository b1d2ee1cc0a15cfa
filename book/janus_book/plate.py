"""A figure with its words, and phrases that say how its runs were set."""

import dataclasses
import inspect
from collections.abc import Callable
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

import janus_lib as jl
from janus_lib._record import common
from janus_lib.checks.angles import format_angle

DEFAULTS = vars(jl.Model()) | {
    name: parameter.default
    for solver in (jl.simulate_agents, jl.solve_pde)
    for name, parameter in inspect.signature(solver).parameters.items()
}
DEFAULT_T_END = DEFAULTS["t_end"]
NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
ANGLES = {"alpha": "α", "misalignment": "γ"}


@dataclasses.dataclass(frozen=True)
class Plate:
    """`alt` says what the figure shows; `caption` gives its settings and its data's source."""

    figure: Figure
    alt: str
    caption: str
    wide: bool = False  # it has more detail than the column shows at a figure's usual size
    narrow: Callable[[], Figure] | None = None  # draws it again, laid out for a phone


def first_panels(axes: Any, count: int) -> Any:
    """So many of an array of panels. The rest are hidden."""
    for spare in axes.flat[count:]:
        spare.set_visible(False)
    return axes.flat[:count]


def _phrase(name: str, value: float) -> str:
    if name in ANGLES:
        return f"{ANGLES[name]} = {format_angle(value)}"
    if isinstance(value, str):
        return f"{name} {value!r}"
    return f"P∗/Pc = {value:g}" if name == "threshold_ratio" else f"{name} = {value:.4g}"


def _phrases(result: xr.Dataset) -> list[str]:
    """The cone, the threshold and whatever else is not the paper's, less those that vary."""
    record, usual = common(result), dict(vars(jl.Model()))
    usual |= {"alpha": None, "threshold_ratio": None, "weight": "paper", "response": "paper"}
    told = {k: record[k] for k in usual if record.get(k) not in (None, usual[k])}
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


def used(result: xr.Dataset, name: str) -> Any:
    """A setting of the solver or the model. Where runs differ, that of the first which has it."""
    if name in result.data_vars:
        given = (value for value in result[name].data.ravel().tolist() if value == value)
        first = next((value for value in given if value != ""), DEFAULTS[name])
        return int(first) if name in ("nx", "ntheta", "n", "bins") else first
    return result.attrs.get(name, DEFAULTS[name])


def counted(count: int, noun: str) -> str:
    """Such as "one time", "four times" and "18 times"."""
    return f"{NUMBERS[count] if count < len(NUMBERS) else count} {noun}{'s' * (count != 1)}"


def error_bars(values: xr.DataArray) -> str:
    """Where cases differ in their seeds, it counts those of the case with the most."""
    count = int(values.count("seed").max())
    return f"with the standard error over {count} seeds" if count > 1 else "from one seed"


def resolution(result: xr.Dataset) -> str:
    scheme = used(result, "scheme")
    named = "" if scheme == "upwind" else f" ({scheme})"
    return f"{used(result, 'nx')}² × {used(result, 'ntheta')}{named}"


def start(result: xr.Dataset) -> str:
    named = {"random": "a random start", "uniform": "an even start", "disc": "an even disc"}
    return named.get(used(result, "initial"), "a given start")


def first_ring(result: xr.Dataset) -> str:
    """What a run that continues the nominal setting's began from."""
    length = result.attrs.get("continued_from", DEFAULT_T_END)
    if length == DEFAULT_T_END:
        return "the nominal ring"
    return f"the nominal run's state at {length:,.0f} s"


def end(result: xr.Dataset) -> str:
    return f"{used(result, 't_end'):,.0f} s"


def window(agents: xr.Dataset) -> str:
    """The stretch of time that an agent run's histogram covers."""
    since = used(agents, "average_from")
    return f"{used(agents, 't_end') / 2 if since is None else since:,.0f}–{end(agents)}"


def both_ends(runs: xr.Dataset, joint: str = ";") -> str:
    """When a result of both models was measured."""
    if "lengths_differ" in runs.attrs or "t_end" in runs.data_vars:
        return "Each run lasts as long as the cell sets, and is measured at its end"
    if "t_end" not in runs.attrs or "method" in runs.attrs:  # else it may be one model's alone
        return f"The PDE at {end(runs)}{joint} agents over {window(runs)}"
    since = runs.attrs.get("average_from")
    return (
        f"Runs last {end(runs)} where the cell sets that, and otherwise {DEFAULT_T_END:,.0f} s. "
        f"The PDE at its end{joint} agents "
        + ("over their second half" if since is None else f"from {since:,.0f} s on")
    )
