"""Initial conditions for both models, from a name, an array or an earlier run of either."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from janus_lib.checks._warning import warn
from janus_lib.dataset import in_order, kind_of, last_swarm, reaches_its_end
from janus_lib.grid import Grid, cell_index, regrid
from janus_lib.model import Array, Model
from janus_lib.running.continuing import PLAIN_START

Initial: TypeAlias = str | Array | xr.Dataset | pd.DataFrame
# The authors start the PDE from as many point masses as the experiment had particles.
RANDOM_CELLS = 75
DEFAULT_AGENTS = 1000
NAMED = ("random", "uniform", "disc")
STATE_AXES = ("theta", "y", "x")
LIKELY_RADIANS = 3 * np.pi  # a whole turn, and an offset that was not wrapped


def as_start(initial: Initial, model: Model) -> Initial:
    """Labelled axes are put in order. A DataFrame is read by its columns' names, if it has any."""
    if isinstance(initial, xr.Dataset):
        return initial.transpose("time", "agent", *STATE_AXES, ..., missing_dims="ignore")
    if isinstance(initial, xr.DataArray) and set(initial.dims) == set(STATE_AXES):
        return _by_its_labels(initial)
    if isinstance(initial, pd.DataFrame):
        if any(isinstance(name, str) for name in initial.columns):
            from janus_lib.tracks._reading import read_start

            read = read_start(initial, model)
            return read if read["time"].any() else read.assign_attrs({PLAIN_START: 1})
        initial = initial.to_numpy(float)
    if not isinstance(initial, str) and (doubt := _doubt(np.asarray(initial, dtype=float))):
        warn(doubt)
    return initial


def _by_its_labels(state: xr.DataArray) -> xr.DataArray:
    return in_order(state.to_dataset(name="state"))["state"].transpose(*STATE_AXES)


def _doubt(bare: Array) -> str | None:
    """What an array without labels or units may have been meant as, if not what it is taken for."""
    if bare.ndim == 3:
        headings, rows, columns = bare.shape
        is_a_profile = 1 in (rows, columns) and not headings == rows > 1
        if rows != columns and not is_a_profile:
            return (
                f"initial's axes are taken in the order (theta, y, x), which gives {rows} × "
                f"{columns} cells in a square arena; transpose it, or name them in a DataArray"
            )
    elif bare.shape[1:] == (3,) and (most := np.abs(bare[:, 2]).max(initial=0)) > LIKELY_RADIANS:
        return (
            f"initial's headings reach {most:g}, so may be in degrees, but are taken as radians; "
            "convert them with np.radians, or bring them within ±2π"
        )
    return None


def starts_at_random(initial: Initial) -> bool:
    """Whether the PDE's start depends on the seed."""
    if isinstance(initial, xr.Dataset) and "position" in initial:
        return bool(np.isnan(last_swarm(initial)).any())
    return isinstance(initial, str) and initial == "random"


def pde_start(
    initial: Initial, grid: Grid, rng: np.random.Generator, r0: float = Model.r0
) -> Array:
    """A state on `grid` that integrates to 1."""
    if isinstance(initial, str):
        if initial not in NAMED:
            raise ValueError(
                f"initial must be 'random', 'uniform', 'disc', an array or a run, not {initial!r}"
            )
        state = np.ones(grid.shape)
        if initial == "random":
            state = _binned(_scattered(RANDOM_CELLS, grid.side, rng), grid)
        elif initial == "disc":
            r = np.hypot(*np.meshgrid(*[grid.centres - grid.side / 2] * 2))
            # A cell on the edge holds about its share. A disc within one cell fills that cell.
            state *= np.clip(0.5 + (max(_fitted(r0, grid.side), r.min()) - r) / grid.h, 0, 1)
    elif not isinstance(initial, xr.Dataset):
        if isinstance(initial, xr.DataArray):
            initial = _by_its_labels(initial)
        state = regrid(_checked_state(initial), grid)
    elif _run_kind(initial, grid.side) == "agents":
        state = _binned(_headed_swarm(initial, rng), grid)
    else:
        state = regrid(_run_state(initial), grid)
    state /= state.max()  # so that the sum cannot overflow
    state /= state.sum() * grid.cell_volume
    return state


def swarm_size(initial: Initial) -> int:
    """The number of agents that `initial` gives when no n is asked for."""
    if isinstance(initial, xr.Dataset):
        return last_swarm(initial).shape[1] if "position" in initial else DEFAULT_AGENTS
    return len(initial) if np.ndim(initial) else DEFAULT_AGENTS


def agent_start(initial: Initial, n: int | None, model: Model, rng: np.random.Generator) -> Array:
    """The rows x, y and θ of a swarm. A PDE run is sampled; `n` defaults to 1000."""
    if isinstance(initial, str):
        if initial not in ("random", "disc"):
            raise ValueError(
                f"initial must be 'random', 'disc', an (n, 3) array or a run, not {initial!r}"
            )
        swarm = _scattered(n or DEFAULT_AGENTS, model.side, rng)
        if initial == "disc":
            area, turn = swarm[:2] / model.side
            place = _fitted(model.r0, model.side) * np.sqrt(area) * np.exp(2j * np.pi * turn)
            swarm[:2] = model.side / 2 + np.array([place.real, place.imag])
        return swarm
    if not isinstance(initial, xr.Dataset):
        swarm = np.array(np.asarray(initial, dtype=float).T, order="C")
    elif _run_kind(initial, model.side) != "agents":
        return _sampled(_run_state(initial), n or DEFAULT_AGENTS, model.side, rng)
    else:
        swarm = _headed_swarm(initial, rng)
    if swarm.ndim != 2 or len(swarm) != 3 or not swarm.size:
        raise ValueError(
            f"initial needs a row (x, y, heading) per agent, not shape {swarm.T.shape}"
        )
    if n not in (None, swarm.shape[1]):
        raise ValueError(f"n is {n}, but initial holds {swarm.shape[1]} agents; leave n out")
    if not np.isfinite(swarm).all() or swarm[:2].min() < 0 or swarm[:2].max() > model.side:
        raise ValueError(
            f"initial must be finite, with x and y in the arena, 0 to {model.side:g} µm"
        )
    swarm[2] %= 2 * np.pi
    return swarm


def _fitted(r0: float, side: float) -> float:
    if r0 > side / 2:
        raise ValueError(f"a disc of radius r0 = {r0:g} µm does not fit a side of {side:g} µm")
    return r0


def _run_kind(run: xr.Dataset, side: float) -> str:
    kind = kind_of(run, "pde", "agents", "radial")
    if not np.isclose(run.attrs["side"], side):
        raise ValueError(f"initial has side {run.attrs['side']:g} µm, and the model {side:g} µm")
    return kind


def _headed_swarm(run: xr.Dataset, rng: np.random.Generator) -> Array:
    swarm = last_swarm(run)
    if swarm.shape[1] < run.sizes["agent"]:
        warn(
            f"initial's last frame holds only {swarm.shape[1]} of its {run.sizes['agent']} "
            "tracks, and the others are left out; slice it in time to start from another frame"
        )
    if unknown := np.isnan(swarm[2]).sum():
        warn(f"{unknown} of {swarm.shape[1]} headings are unknown, and are drawn at random")
        swarm[2, np.isnan(swarm[2])] = 2 * np.pi * rng.random(unknown)
    return swarm


def _run_state(run: xr.Dataset) -> Array:
    if "state" not in run:
        raise ValueError("initial is a reduced result with no 'state' variable to start from")
    run = in_order(run)
    if not reaches_its_end(run):
        raise ValueError(
            f"initial is sliced to {float(run['time'][-1]):g} s, but a run keeps its state by "
            f"heading only at its end, {run.attrs['t_end']:g} s; run again with that t_end"
        )
    spans = {"theta": 2 * np.pi, "psi": np.pi, "y": run.attrs["side"], "x": run.attrs["side"]}
    for name in spans.keys() & run["state"].coords.keys():
        steps = np.diff(np.atleast_1d(run[name]))
        if name not in run.dims or not np.allclose(steps * run.sizes[name], spans[name], rtol=0.05):
            raise ValueError(f"initial is cropped in {name}; a start must be a whole state")
    if run.attrs["kind"] == "radial":
        return _checked_state(revolved_state(run, Grid(192, 48, run.attrs["side"]), None))
    return _checked_state(run["state"].transpose(*STATE_AXES))


def revolved_state(run: xr.Dataset, grid: Grid, stretch: Callable[[Array], Array] | None) -> Array:
    """A round state ρ(r, ψ) as ρ(θ, y, x), about the middle of the arena.

    `stretch(x + iy)` is the factor by which the radius is changed towards each place.
    """
    from scipy.ndimage import map_coordinates

    place = (grid.centres - grid.side / 2) + 1j * (grid.centres[:, None] - grid.side / 2)
    r = np.abs(place) / (stretch(place) if stretch else 1)
    shell = np.interp(r, run["r"], np.arange(run.sizes["r"]))
    state = np.empty(grid.shape)
    for cells, heading in zip(state, grid.headings, strict=True):
        psi = np.abs(np.angle(place * np.exp(-1j * heading))) / np.pi * run.sizes["psi"] - 0.5
        cells[:] = map_coordinates(run["state"].data, [shell, psi], order=1, mode="nearest")
    return state


def _checked_state(values: object) -> Array:
    state = np.array(values, dtype=float)
    if state.ndim != 3 or not state.size:
        raise ValueError(f"initial must be a (theta, y, x) array, not one of shape {state.shape}")
    if not np.isfinite(state).all():
        raise ValueError("initial holds NaN or infinite values")
    if state.max() <= 0:
        raise ValueError("initial holds no mass")
    if state.min() < -1e-3 * state.max():  # solve_ivp may undershoot by its tolerance
        raise ValueError(f"initial holds negative densities, down to {state.min():g}")
    return np.maximum(state, 0, out=state)


def _scattered(n: int, side: float, rng: np.random.Generator) -> Array:
    return rng.random((3, n)) * np.array([[side], [side], [2 * np.pi]])


def _binned(swarm: Array, grid: Grid) -> Array:
    column, row = cell_index(swarm[:2], grid.nx, grid.side)
    state = np.zeros(grid.shape)
    np.add.at(state, (np.rint(swarm[2] / grid.dtheta).astype(int) % grid.ntheta, row, column), 1)
    return state


def _sampled(state: Array, n: int, side: float, rng: np.random.Generator) -> Array:
    cells = rng.choice(state.size, n, p=state.ravel() / state.sum())
    where = np.array(np.unravel_index(cells, state.shape)) + rng.random((3, n))
    turn, y, x = where / np.array(state.shape)[:, None]
    return np.array([x * side, y * side, 2 * np.pi * (turn - 0.5 / len(state)) % (2 * np.pi)])
