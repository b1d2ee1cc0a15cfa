"""Many runs over a grid of parameters and seeds, gathered into one labelled dataset."""

import contextlib
import functools
import inspect
import itertools
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.analysis.measures import classify, measure
from janus_lib.analysis.profiles import density, radial_profile
from janus_lib.checks.machine import usable_cores
from janus_lib.files.atomic import PathLike, check_writable
from janus_lib.files.store import Store, digest
from janus_lib.model import MODEL_FIELDS, Model
from janus_lib.radial import solve_radial
from janus_lib.running import cost
from janus_lib.running.progress import announce, progress_bar
from janus_lib.running.resuming import WORK_FOLDER, resuming
from janus_lib.running.simulate import simulate_agents, solve_pde
from janus_lib.running.workers import Job, run_jobs

Reducer = Callable[[xr.Dataset], xr.Dataset]
SOLVERS: dict[str, Callable[..., xr.Dataset]] = {
    "pde": solve_pde,
    "agents": simulate_agents,
    "radial": solve_radial,
}
NOT_SETTINGS = {"model", "threads", "progress", "checkpoint", "on_frame"}


def summarise(run: xr.Dataset) -> xr.Dataset:
    """What a sweep keeps by default: the measures, the end densities and the radial profile."""
    r = np.linspace(0, run.attrs["side"] / 2, 251)
    profile = radial_profile(run)
    kept = measure(run).assign(profile=("r", np.interp(r, profile["r"], profile)))
    if run.attrs["kind"] != "radial":
        for name, part in (("density", "total"), ("active_density", "active")):
            kept[name] = density(run, part).astype(np.float32).reset_coords(drop=True)
    return kept.assign_coords(r=("r", r, {"units": "um"}))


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
        reduce: Turns each run into the dataset to keep. It runs on the worker.
        store: A folder where each run is saved as it ends. A repeated sweep runs only what is
            missing. Only this process writes there.
        workers: Local processes; by default, one for each usable core.
        client: A `dask.distributed.Client` to use in their place.
        independent: Give each cell its own random stream, derived from its seed and its
            parameters. If false, cells with one seed share their start and their noise.
        progress: Show a progress bar.
        settings: Solver arguments, or model parameters, common to all runs.

    Returns:
        One dataset with a dimension for each name in `grid`. `stream` is the seed that repeats
        a cell by itself. A failed cell holds NaN, with the cause in `error`. Variables whose
        coordinates differ between cells, such as `density` when `nx` varies, are left out.
    """
    if kind not in SOLVERS:
        raise ValueError(f"kind must be one of {', '.join(SOLVERS)}, not {kind!r}")
    axes = {name: _axis(name, values) for name, values in grid.items()}
    _check_names(kind, axes, settings)
    workers = usable_cores() if workers is None else checks.whole("workers", workers)
    model = (model or Model()).replace(
        **{k: settings.pop(k) for k in MODEL_FIELDS if k in settings}
    )
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    cells = [_cell(kind, model, settings | point, independent) for point in points]

    store = WORK_FOLDER.get() if store is None else store
    shelf, results = None if store is None else Store(store), {}
    recipe = [kind, reduce, _source(reduce)]
    if shelf:
        check_writable(shelf.path(kind, recipe), overwrite=True)
        found = {index: shelf.get(kind, [recipe, cell]) for index, cell in enumerate(cells)}
        results = {index: result for index, result in found.items() if result is not None}
    jobs: dict[int, Job] = {
        index: functools.partial(_run_cell, kind, cell, reduce)
        for index, cell in enumerate(cells)
        if index not in results
    }
    if progress and client is None and jobs:
        seconds = sum(cost.cell_seconds(kind, cells[index]) for index in jobs)
        announce(f"A sweep of {len(jobs):,} runs", seconds / min(workers, len(jobs)))
    errors = [""] * len(cells)
    with progress_bar(len(jobs), f"Sweeping ({kind})", "runs", progress) as bar:
        for index, outcome in run_jobs(jobs, min(workers, len(jobs)), client):
            if isinstance(outcome, BaseException):
                errors[index] = str(outcome) or type(outcome).__name__
            else:
                results[index] = outcome
                if shelf:
                    shelf.put(kind, [recipe, cells[index]], outcome)
            bar.update()
    _report(points, errors)

    swept = _gather(results, axes)
    shape = [len(values) for values in axes.values()]
    swept["error"] = (list(axes), np.reshape(errors, shape))
    if kind != "radial":
        swept["stream"] = (list(axes), np.reshape([cell["seed"] for cell in cells], shape))
    if reduce is summarise:
        swept["regime"] = classify(swept)
    common = {
        k: v for k, v in cells[0].items() if k in settings and isinstance(v, str | float | int)
    }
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
        scalars = {k: v for k, v in cell.items() if k not in ("initial", "method", "tolerance")}
        cell["seed"] = int(digest(scalars)[:13], 16)
    return cell


def _source(function: Reducer) -> Any:
    """An edited reducer must not be served its old results. NUMERICS_VERSION covers our own."""
    if isinstance(function, functools.partial):
        return [function.func, _source(function.func), function.args, function.keywords]
    if function.__module__.startswith("janus_lib."):
        return ""
    with contextlib.suppress(OSError, TypeError):
        return [inspect.getsource(function), repr(inspect.getclosurevars(function).nonlocals)]
    return [function.__code__.co_code.hex(), repr(function.__code__.co_consts)]


def _run_cell(kind: str, cell: dict[str, Any], reduce: Reducer) -> xr.Dataset:
    quiet = {} if kind == "radial" else {"threads": 1, "progress": False}
    with resuming(None):  # the sweep's store keeps whole cells
        kept = reduce(SOLVERS[kind](**cell, **quiet))
    if not isinstance(kept, xr.Dataset):
        raise TypeError(f"reduce must return an xarray Dataset, not a {type(kept).__name__}")
    return kept


def _report(points: list[dict[str, Any]], errors: list[str]) -> None:
    failed = [f"{point}: {error}" for point, error in zip(points, errors, strict=True) if error]
    if len(failed) == len(points):
        raise RuntimeError(f"every run of the sweep failed; the first, {failed[0]}")
    if failed:
        message = (
            f"{len(failed)} of {len(points)} runs failed (see 'error'); the first, {failed[0]}"
        )
        warnings.warn(message, stacklevel=3)


def _gather(results: dict[int, xr.Dataset], axes: dict[str, list[Any]]) -> xr.Dataset:
    first = results[min(results)]
    shape = tuple(len(values) for values in axes.values())
    uneven = [
        dim
        for dim in first.dims
        if not all(np.array_equal(result[dim], first[dim]) for result in results.values())
    ]
    first = first.drop_dims(uneven)
    swept = xr.Dataset(coords={**axes, **{dim: first[dim].variable for dim in first.indexes}})
    for name, like in first.data_vars.items():
        stack = np.full((np.prod(shape), *like.shape), np.nan, np.result_type(like.dtype, "f4"))
        for index, result in results.items():
            stack[index] = result.variables[name].to_numpy()
        swept[name] = ((*axes, *like.dims), stack.reshape(shape + like.shape), like.attrs)
    return swept
