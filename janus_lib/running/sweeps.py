"""Many runs over a grid of parameters and seeds, gathered into one labelled dataset."""

import dataclasses
import functools
import inspect
import itertools
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.analysis.regimes import classify
from janus_lib.analysis.summary import summarise, summarise_turning
from janus_lib.checks.machine import usable_cores
from janus_lib.files.atomic import PathLike
from janus_lib.files.store import as_first_released, digest
from janus_lib.model import MODEL_FIELDS, Model
from janus_lib.radial import SHARP, solve_radial
from janus_lib.running import cost
from janus_lib.running.continuing import record, warn_of_fallback
from janus_lib.running.gathering import gather
from janus_lib.running.progress import announce, progress_bar
from janus_lib.running.resuming import WORK_FOLDER, resuming
from janus_lib.running.shelf import Shelf
from janus_lib.running.simulate import IDLE_N, IDLE_SEED, simulate_agents, solve_pde
from janus_lib.running.starts import as_start, starts_at_random
from janus_lib.running.workers import Job, run_jobs

Reducer = Callable[[xr.Dataset], xr.Dataset]
SOLVERS: dict[str, Callable[..., xr.Dataset]] = {
    "pde": solve_pde,
    "agents": simulate_agents,
    "radial": solve_radial,
}
NOT_SETTINGS = {"model", "threads", "progress", "checkpoint", "on_frame"}
SAME_STREAM = {"initial", "method", "scheme", "tolerance"}
NOTES, RADIAL_NOTES = "janus_solver_notes", {"threshold_width": SHARP, "initial": "compact"}


def sweep(
    kind: str,
    grid: Mapping[str, Iterable[Any]],
    model: Model | None = None,
    *,
    reduce: Reducer = summarise,
    store: PathLike | None = None,
    workers: int | None = None,
    client: Any = None,
    independent: bool = True,
    progress: bool = True,
    **settings: Any,
) -> xr.Dataset:
    """Run every combination of the values in `grid`.

    Args:
        kind: "pde", "agents" or "radial".
        grid: Values by name, of any `Model` parameter or solver argument, `seed` included.
        model: The parameters that the grid does not vary.
        reduce: Turns each run into the dataset to keep. It runs on the worker. If any cone is
            turned, the default also keeps `angular_velocity`.
        store: A folder where each run is saved as it ends. A repeated sweep runs only what is
            missing. A run is served only to a `reduce` with the same code, that reads the same
            values. Only this process writes there.
        workers: Local processes; by default, one for each usable core.
        client: A `dask.distributed.Client` to use in their place.
        independent: Give each cell its own random stream, derived from its seed and its
            parameters. If false, cells with one seed share their start and their noise.
        progress: Show a progress bar.
        settings: Solver arguments, or model parameters, common to all runs.

    Returns:
        One dataset with a dimension for each name in `grid`. `stream` is the seed that repeats
        a cell by itself. A failed cell holds NaN, with the cause in `error`. Variables whose
        coordinates differ between cells, such as `density` when `nx` varies, are left out
        with a warning.
    """
    if kind not in SOLVERS:
        raise ValueError(f"kind must be one of {', '.join(SOLVERS)}, not {kind!r}")
    axes = {name: _axis(name, values) for name, values in grid.items()}
    _check_names(kind, axes, settings)
    if client is not None and workers is not None:
        warnings.warn("workers has no effect: the client's own do the work", stacklevel=2)
    workers = usable_cores() if workers is None else checks.whole("workers", workers)
    if model is None:
        warn_of_fallback(settings.get("initial"), Model(), [*axes, *settings])
    model = (model or Model()).replace(
        **{k: settings.pop(k) for k in MODEL_FIELDS if k in settings}
    )
    if "initial" in settings:
        settings["initial"] = as_start(settings["initial"], model)
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    cells = [_cell(kind, model, settings | point, independent) for point in points]

    if kind == "pde":
        _warn_of_idle_settings(axes, cells)
    if reduce is summarise and any(cell["model"].misalignment for cell in cells):
        reduce = summarise_turning
    shelf = Shelf(WORK_FOLDER.get() if store is None else store, kind, reduce, model)
    found = {index: shelf.get(cell) for index, cell in enumerate(cells)}
    results = {index: result for index, result in found.items() if result is not None}
    jobs: dict[int, Job] = {
        index: functools.partial(_run_cell, kind, cell, reduce)
        for index, cell in enumerate(cells)
        if index not in results
    }
    if progress and client is None and jobs:
        seconds = sum(cost.cell_seconds(kind, cells[index]) for index in jobs)
        announce(f"A sweep of {len(jobs):,} runs", seconds / min(workers, len(jobs)))
    errors, first_failure = [""] * len(cells), None
    with progress_bar(len(jobs), f"Sweeping ({kind})", "runs", progress) as bar:
        for index, outcome in run_jobs(jobs, min(workers, len(jobs)), client, [reduce, model]):
            if isinstance(outcome, BaseException):
                errors[index] = str(outcome) or type(outcome).__name__
                first_failure = first_failure or outcome
            else:
                results[index] = outcome
                shelf.put(cells[index], outcome)
            bar.update()
    _report(points, errors, first_failure)

    swept = gather(_with_solvers_notes(results), axes)
    shape = [len(values) for values in axes.values()]
    swept["error"] = (list(axes), np.reshape(errors, shape))
    if kind != "radial":
        swept["stream"] = (list(axes), np.reshape([cell["seed"] for cell in cells], shape))
    if reduce in (summarise, summarise_turning):
        swept["regime"] = classify(swept)
    given = {k: v.item() if isinstance(v, np.generic) else v for k, v in settings.items()}
    common = {k: v for k, v in given.items() if isinstance(v, str | float | int)}
    if independent and "seed" not in settings:  # a lone cell's own seed is its stream
        swept.attrs.pop("seed", None)
    for cell in cells:
        common |= record(cell.get("initial"), cell["model"])
    attrs = dataset.describe("sweep", model, solver=kind, **common)
    return swept.assign_attrs({name: value for name, value in attrs.items() if name not in axes})


def _axis(name: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"grid[{name!r}] must be a list of values, not {values!r}")
    listed = [value.item() if hasattr(value, "item") else value for value in values]
    if not listed or len(set(listed)) < len(listed):
        raise ValueError(f"grid[{name!r}] must hold at least one value, and none twice")
    return listed


def _check_names(kind: str, axes: dict[str, list[Any]], settings: dict[str, Any]) -> None:
    if not axes:
        raise ValueError("grid is empty: name at least one parameter to vary")
    known = [
        *MODEL_FIELDS,
        *sorted(inspect.signature(SOLVERS[kind]).parameters.keys() - NOT_SETTINGS),
    ]
    for name in [*axes, *settings]:
        if name not in known:
            raise ValueError(f"a {kind} sweep has no parameter {name!r}; it has {', '.join(known)}")
        if name in axes and name in settings:
            raise ValueError(f"{name} is given both in the grid and as a fixed setting")


def _cell(kind: str, model: Model, given: dict[str, Any], independent: bool) -> dict[str, Any]:
    """Every argument of one run, defaults included, so that they all enter its key."""
    parameters = inspect.signature(SOLVERS[kind]).parameters
    cell = {k: given.get(k, p.default) for k, p in parameters.items() if k not in NOT_SETTINGS}
    cell["model"] = model.replace(**{k: given[k] for k in MODEL_FIELDS if k in given})
    if independent and "seed" in cell:
        # From the cell's own values, not its place, so that a larger grid keeps the old cells.
        scalars = {k: v for k, v in cell.items() if k not in SAME_STREAM}
        scalars["model"] = as_first_released(dataclasses.asdict(cell["model"]))
        cell["seed"] = int(digest(scalars)[:13], 16)
    return cell


def _warn_of_idle_settings(axes: dict[str, list[Any]], cells: list[dict[str, Any]]) -> None:
    """For the PDE. Runs that differ only in one of these would pass for independent ones."""
    if all(cell["n"] is not None and not cell["model"].diameter for cell in cells):
        warnings.warn(IDLE_N, stacklevel=3)
    if len(axes.get("seed", [])) > 1 and not any(starts_at_random(c["initial"]) for c in cells):
        warnings.warn(IDLE_SEED, stacklevel=3)


def _run_cell(kind: str, cell: dict[str, Any], reduce: Reducer) -> xr.Dataset:
    quiet: dict[str, Any] = {} if kind == "radial" else {"threads": 1, "progress": False}
    if kind == "pde":  # these may matter in other cells, so the solver need not warn of them
        quiet |= {} if cell["model"].diameter else {"n": None}
        quiet |= {} if starts_at_random(cell["initial"]) else {"seed": 0}
    with resuming(None):  # the sweep's store keeps whole cells
        run = SOLVERS[kind](**cell | quiet)
        kept = reduce(run)
    if not isinstance(kept, xr.Dataset):
        raise TypeError(f"reduce must return an xarray Dataset, not a {type(kept).__name__}")
    if kind == "radial":
        notes = {name: run.attrs.get(name, usual) for name, usual in RADIAL_NOTES.items()}
        return kept.assign_attrs({NOTES: notes})
    return kept


def _with_solvers_notes(results: dict[int, xr.Dataset]) -> dict[int, xr.Dataset]:
    """If any round state needed a fallback, each cell says how it was reached."""
    notes = {index: result.attrs.pop(NOTES, {}) for index, result in results.items()}
    if all(each in ({}, RADIAL_NOTES) for each in notes.values()):
        return results
    return {
        index: result.assign({k: v for k, v in notes[index].items() if k not in result})
        for index, result in results.items()
    }


def _report(points: list[dict[str, Any]], errors: list[str], cause: BaseException | None) -> None:
    failed = [f"{point}: {error}" for point, error in zip(points, errors, strict=True) if error]
    if len(failed) == len(points):
        raise RuntimeError(f"every run of the sweep failed; the first, {failed[0]}") from cause
    if failed:
        message = (
            f"{len(failed)} of {len(points)} runs failed (see 'error'); the first, {failed[0]}"
        )
        warnings.warn(message, stacklevel=3)
