"""What a run looks like: an xarray Dataset with coordinates, units and its own settings."""

# xarray's first dataset imports Dask, and Dask this, which fails once the main thread has ended.
import concurrent.futures.process  # noqa: F401
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import _record, checks
from janus_lib.checks._warning import warn
from janus_lib.grid import Grid
from janus_lib.model import MODEL_FIELDS, Array, Model, recorded
from janus_lib.radial import Shells

__version__ = "0.2.0"
# Raise this when a change moves a result by more than the solvers' own error: it retires every
# stored result and checkpoint.
NUMERICS_VERSION = 1

SNAPSHOTS = ("density", "active_density", "position", "heading", "active", "id")
UNITS = {
    "time": "s",
    "x": "um",
    "y": "um",
    "r": "um",
    "theta": "rad",
    "psi": "rad",
    "position": "um",
    "heading": "rad",
    "density": "um-2",
    "active_density": "um-2",
    "histogram": "um-2",
    "active_histogram": "um-2",
    "inactive_histogram": "um-2",
    "state": "um-2 rad-1",
    "initial_state": "um-2 rad-1",
}


def describe(kind: str, model: Model, **settings: Any) -> dict[str, Any]:
    """The attributes of a run."""
    return {"kind": kind, **recorded(model), **settings, **stamp(kind)}


def stamp(kind: str) -> dict[str, Any]:
    return {"kind": kind, "janus_lib_version": __version__, "numerics_version": NUMERICS_VERSION}


def record_of(result: Any) -> dict[str, Any]:
    """How a result was made: its model, its solver's settings, what was inferred, its `warnings`.

    Args:
        result: A run, its measures or its `Annulus`, or any selection from a sweep or an ensemble.

    Returns:
        Each value by its name. Where the cases differ, it is a list of their values.

    Example:
        >>> jl.record_of(jl.measure(jl.solve_radial(nr=60, npsi=12)))["npsi"]
        12
    """
    values, doubts = _record.read(result)
    if doubts:
        warn("; ".join(doubts))
    values.pop(_record.WITNESS, None)
    known = {name: [each for each in values[name] if each is not None] for name in values}
    return {k: each if len(values[k]) > 1 else each[0] for k, each in known.items() if each}


def model_of(run: Any, **changes: Any) -> Model:
    """The model that a result was made with. It is an error if the result does not record it.

    Args:
        run: A run, its measures or its `Annulus`, or a case of a sweep or an ensemble. For
            several cases with different models, it is the first case's, with a warning.
        changes: Parameters to use in place of the recorded ones.

    Returns:
        Its `Model`, in µm, s and rad.

    Example:
        >>> jl.model_of(jl.solve_radial(jl.Model(speed=0.3))).speed
        0.3
    """
    values, doubts = _record.read(run, ignored=changes)
    wanted = {name: values.get(name, [None]) for name in MODEL_FIELDS if name not in changes}
    if unknown := [name for name, each in wanted.items() if None in each]:
        lost = "its model" if "speed" in unknown else ", ".join(unknown)
        raise ValueError(
            f"this result does not record {lost}; runs do, and so do results of measure, "
            "annulus and sweep, and ensembles of those"
        )
    if varied := ", ".join(name for name, each in wanted.items() if len(each) > 1):
        if not _record.has_cases(run):
            raise ValueError(f"this result comes from cases that differ in {varied}")
        doubts.append(
            f"these cases differ in {varied}, so this is the first one's model; select a case "
            "with .sel, or pass the values that you want"
        )
    if doubts:
        warn("; ".join(doubts))
    return Model(**{name: each[0] for name, each in wanted.items()} | changes)


def kind_of(run: object, *accepted: str) -> str:
    """A run's kind, which must be one of `accepted`."""
    kind = run.attrs.get("kind") if isinstance(run, xr.Dataset) else None
    if kind not in accepted:
        found = f"a dataset of kind {kind!r}" if kind else type(run).__name__
        raise TypeError(f"expected a run of kind {' or '.join(accepted)}, not {found}")
    return str(kind)


def labelled(
    variables: dict[str, Any], coords: dict[str, Any], attrs: dict[str, Any]
) -> xr.Dataset:
    run = xr.Dataset(variables, coords, attrs)
    for name in UNITS.keys() & run.variables.keys():
        run[name].attrs["units"] = UNITS[name]
    return run


def pde_run(
    frames: dict[str, Array], state: Array, grid: Grid, attrs: dict[str, Any]
) -> xr.Dataset:
    fields = {name: (("time", "y", "x"), frames[name]) for name in ("density", "active_density")}
    coords = {"time": frames["time"], "theta": grid.headings, "y": grid.centres, "x": grid.centres}
    return labelled({**fields, "state": (("theta", "y", "x"), state)}, coords, attrs)


def agent_run(frames: dict[str, Array], counts: Array | None, attrs: dict[str, Any]) -> xr.Dataset:
    """`counts` holds the visits of inactive and of active agents to each bin."""
    variables: dict[str, Any] = {
        "position": (("time", "agent", "axis"), frames["position"]),
        "heading": (("time", "agent"), frames["heading"]),
        "active": (("time", "agent"), frames["active"]),
    }
    agents = np.arange(frames["heading"].shape[1])
    coords = {"time": frames["time"], "agent": agents, "axis": ["x", "y"]}
    if counts is not None and counts.any():
        grid = Grid(counts.shape[1], 1, attrs["side"])
        inactive, active = counts / (counts.sum() * grid.h**2)
        variables["histogram"] = (("y", "x"), inactive + active, {"snapshots": len(frames["time"])})
        variables["active_histogram"] = (("y", "x"), active)
        variables["inactive_histogram"] = (("y", "x"), inactive)
        coords |= {"y": grid.centres, "x": grid.centres}
    return labelled(variables, coords, attrs)


def shells_of(run: xr.Dataset) -> Shells:
    return Shells(np.sqrt(np.cumsum(np.append(0, run["area"])) / np.pi), run.sizes["psi"])


def in_order(run: xr.Dataset) -> xr.Dataset:
    """A run however it was indexed: with a dimension of time, and every coordinate rising."""
    if "time" in run.coords and "time" not in run.dims:
        timed = [name for name in SNAPSHOTS if name in run]
        run = run.drop_vars("time").assign({name: run[name].expand_dims("time") for name in timed})
    for name in ("time", "theta", "y", "x", "r"):
        if run.sizes.get(name) == 0:
            raise ValueError(f"the run holds nothing along {name}")
        if name in run.indexes and not run.indexes[name].is_monotonic_increasing:
            run = run.sortby(name)
    return run


def reaches_its_end(run: xr.Dataset) -> bool:
    """False once a slice has cut off the moment that `state` and the histograms belong to."""
    return "time" not in run.coords or bool(
        np.isclose(run["time"].max(), run.attrs.get("t_end", np.nan))
    )


def has_histogram(run: xr.Dataset) -> bool:
    """Whether an agent run has histograms, and no slice has made them another run's."""
    if "histogram" not in run or "time" not in run.dims or not reaches_its_end(run):
        return False
    snapshots = run["histogram"].attrs.get("snapshots", run.sizes["time"])
    return (snapshots, run.attrs["n"]) == (run.sizes["time"], run.sizes.get("agent"))


def during(run: xr.Dataset, start: float, end: float | None = None) -> xr.Dataset:
    """A stretch of a run, which every measure and picture then takes whole.

    For the PDE they take the mean of its snapshots, so give one time twice to see one moment.

    Args:
        run: A run of the PDE or of agents, or tracks.
        start: The first time, s.
        end: The last time, s; by default, the run's end.

    Returns:
        The snapshots from `start` to `end`, without the histograms or the state by heading.

    Example:
        >>> run = jl.solve_pde(nx=32, ntheta=16, initial="uniform")
        >>> jl.annulus(jl.during(run, 0, 0)).regime, jl.annulus(jl.during(run, 8000)).regime
        ('no group', 'annulus')
    """
    kind_of(run, "pde", "agents")
    time = (run := in_order(run))["time"].to_numpy()
    start = checks.real("start", start, signed=True)
    end = time[-1] if end is None else checks.real("end", end, signed=True)
    inside = ((time >= start) | np.isclose(time, start)) & ((time <= end) | np.isclose(time, end))
    if not inside.any():
        raise ValueError(
            f"there is no snapshot from {start:g} to {end:g} s; the run has {len(time)}, from "
            f"{time[0]:g} to {time[-1]:g} s"
        )
    stretch = run.isel(time=inside)[[name for name in SNAPSHOTS if name in run]]
    return stretch.assign_attrs(
        measured_from=float(time[inside][0]), measured_to=float(time[inside][-1])
    )


def late_frames(run: xr.Dataset) -> xr.Dataset:
    """The snapshots to measure: from `average_from` on, or in a slice or a file the second half."""
    frames = in_order(run)
    frames = frames.isel(time=frames["position"].notnull().any(["agent", "axis"]).to_numpy())
    time = frames["time"].to_numpy()
    if not len(time):
        raise ValueError("the run holds no particles")
    start = run.attrs.get("average_from", np.inf) if reaches_its_end(run) else np.inf
    start = run.attrs.get("measured_from", start)
    return frames.isel(time=time >= (start if start <= time[-1] else (time[0] + time[-1]) / 2))


def looks(run: xr.Dataset, span: float) -> float:
    """A particle counts anew after swimming a third of the side, about a group's width."""
    return 1 + 3 * span * run.attrs["speed"] / run.attrs["side"]


def histogram_is_richer(run: xr.Dataset) -> bool:
    """Whether a run kept so few snapshots that they hold under a quarter of what it saw."""
    if not has_histogram(run):
        return False
    span = run.attrs["t_end"] - run.attrs["average_from"]
    return looks(run, span) > 4 * late_frames(run).sizes["time"]


def knows_activity(run: xr.Dataset) -> bool:
    return "active" not in run or bool(run["active"].notnull().any())


def activity_was_seen(run: xr.Dataset) -> bool:
    """False if it is unknown, or if a model inferred it from the tracks."""
    return run.attrs.get("active_from") in (None, "file")


def is_tracks(run: object) -> bool:
    """Whether a run was read from a particle file, so that its model did not make it."""
    return isinstance(run, xr.Dataset) and "position" in run and "source" in run.attrs


def last_swarm(run: xr.Dataset) -> Array:
    """The rows x, y and θ of the agents present in a run's last frame; θ is NaN if unknown."""
    last = in_order(run).isel(time=-1)
    swarm = np.vstack([last["position"].transpose("axis", "agent"), last["heading"]])
    return np.ascontiguousarray(swarm[:, np.isfinite(swarm[:2]).all(axis=0)], dtype=float)
