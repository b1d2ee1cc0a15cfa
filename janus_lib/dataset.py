"""What a run looks like: an xarray Dataset with coordinates, units and its own settings."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from janus_lib.grid import Grid
from janus_lib.model import MODEL_FIELDS, Array, Model

__version__ = "0.1.0"
# Raise this whenever a change alters any computed number: it retires every stored result.
NUMERICS_VERSION = 1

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


class SolverError(RuntimeError):
    """The solver broke down. `run` holds everything up to the last good state."""

    def __init__(self, message: str, run: xr.Dataset | None = None) -> None:
        super().__init__(message)
        self.run = run


def describe(kind: str, model: Model, **settings: Any) -> dict[str, Any]:
    """The attributes of a run."""
    versions = {"janus_lib_version": __version__, "numerics_version": NUMERICS_VERSION}
    return {"kind": kind, **dataclasses.asdict(model), **settings, **versions}


def model_of(run: xr.Dataset) -> Model:
    """The model that a run was made with."""
    return Model(**{name: run.attrs[name] for name in MODEL_FIELDS if name in run.attrs})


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
        variables["histogram"] = (("y", "x"), inactive + active)
        variables["active_histogram"] = (("y", "x"), active)
        variables["inactive_histogram"] = (("y", "x"), inactive)
        coords |= {"y": grid.centres, "x": grid.centres}
    return labelled(variables, coords, attrs)


def last_swarm(run: xr.Dataset) -> Array:
    """The rows x, y and θ of the agents present in a run's last frame."""
    last = run.isel(time=-1)
    swarm = np.vstack([last["position"].transpose("axis", "agent"), last["heading"]])
    return np.ascontiguousarray(swarm[:, np.isfinite(swarm).all(axis=0)], dtype=float)
