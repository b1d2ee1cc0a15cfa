"""The ensemble of one solver over a grid of its parameters and seeds."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any

import xarray as xr

from janus_lib import _record, dataset
from janus_lib._cache.cases import Shelf
from janus_lib._cache.keys import as_first_released, digest, values_only
from janus_lib.analysis.regimes import classify
from janus_lib.analysis.summary import summarise, summarise_turning
from janus_lib.checks._warning import warn
from janus_lib.ensembles._axes import Cases, Layout
from janus_lib.ensembles._ensemble import Cells
from janus_lib.ensembles._gathering import as_dataset
from janus_lib.files.atomic import PathLike
from janus_lib.model import MODEL_FIELDS, Model, recorded
from janus_lib.radial import SHARP
from janus_lib.running import cost
from janus_lib.running._previous import record, warn_of_fallback, warn_of_resets
from janus_lib.running.resuming import WORK_FOLDER
from janus_lib.running.simulate import IDLE_N, IDLE_SEED, SOLVERS
from janus_lib.running.starts import as_start, starts_at_random

Reducer = Callable[[xr.Dataset], Any]
NOT_SETTINGS = {"model", "threads", "progress", "checkpoint", "on_frame"}
SAME_STREAM = {"initial", "method", "scheme", "tolerance"}
_RANGES = ("side", "vision_range", "r0")  # these decide how far a weight is needed
NOTE, RADIAL_NOTES = "solver_note_", {"threshold_width": SHARP, "initial": "compact"}


def sweep(
    kind: str,
    grid: Cases,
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
            As in `ensemble`, they may be labelled, or the grid may be a list of chosen cases.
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

    Example:
        >>> rings = jl.sweep("radial", {"threshold_ratio": [0.8, 1.2]}, nr=60, npsi=12, workers=1)
        >>> rings["regime"].data.tolist()
        ['annulus', 'annulus']
    """
    if kind not in SOLVERS:
        raise ValueError(f"kind must be one of {', '.join(SOLVERS)}, not {kind!r}")
    layout = Layout.of(grid)
    axes = layout.varied
    _check_names(kind, axes, settings)
    starts = [(settings | case).get("initial") for case in layout.values]
    for start in {id(each): each for each in starts}.values():
        warn_of_resets(SOLVERS[kind], start, [*axes, *settings])
        if model is None:
            warn_of_fallback(start, Model(), [*axes, *settings])
    fixed = {k: settings.pop(k) for k in MODEL_FIELDS if k in settings}
    own = {}
    if "weight" in fixed and (ranges := {k: layout.values[0][k] for k in _RANGES if k in axes}):
        fixed |= ranges
        own = {"weight": fixed["weight"]}  # as it was given, for each case to sample
    model = (model or Model()).replace(**fixed)
    if "initial" in settings:
        settings["initial"] = as_start(settings["initial"], model)
    cells = [_cell(kind, model, settings | own | point, independent) for point in layout.values]
    if "initial" in axes and kind != "radial":
        cells = [cell | {"initial": as_start(cell["initial"], cell["model"])} for cell in cells]
    if kind == "pde":
        _warn_of_idle_settings(layout, cells)
    if reduce is summarise and any(cell["model"].misalignment for cell in cells):
        reduce = summarise_turning

    runs = Cells(
        functools.partial(_run_cell, kind, reduce),
        cells,
        layout.labels,
        Shelf(WORK_FOLDER.get() if store is None else store, kind, reduce, model),
        code=[reduce],
        title=f"Sweeping ({kind})",
        seconds=functools.partial(cost.cell_seconds, kind),
        reserved=("stream",),
        coordinates=layout.coordinates(),
        record=functools.partial(_record_of_case, kind),
    )
    swept = _with_solvers_notes(runs.run(workers, client, progress))
    if kind != "radial":
        swept["stream"] = runs.along_axes([cell["seed"] for cell in cells])
    if reduce in (summarise, summarise_turning):
        swept["regime"] = classify(swept)
    if independent and "seed" not in settings:  # a lone cell's own seed is its stream
        swept.attrs.pop("seed", None)
    attrs = dataset.describe("sweep", model, solver=kind, **_recorded(settings, cells))
    fixed = {name: value for name, value in attrs.items() if name not in (*axes, *own)}
    return swept.assign_attrs(fixed)


def _recorded(settings: dict[str, Any], cells: list[dict[str, Any]]) -> dict[str, Any]:
    kept = _record.plain(settings)
    for cell in cells:
        kept |= record(cell.get("initial"), cell["model"])
    return kept


def _record_of_case(kind: str, cell: dict[str, Any]) -> _record.Record:
    """From its arguments, since `reduce` need not keep the run's own."""
    rule = {"weight": "paper", "response": "paper"}
    return {"kind": kind, **rule, **recorded(cell["model"]), **_record.plain(cell)}


def _check_names(kind: str, axes: list[str], settings: dict[str, Any]) -> None:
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
        cell["seed"] = int(digest(values_only(scalars))[:13], 16)
    return cell


def _warn_of_idle_settings(layout: Layout, cells: list[dict[str, Any]]) -> None:
    """For the PDE. Runs that differ only in one of these would pass for independent ones."""
    if all(cell["n"] is not None and not cell["model"].diameter for cell in cells):
        warn(IDLE_N)
    seeds = {case.get("seed") for case in layout.values}
    if len(seeds) > 1 and not any(starts_at_random(c["initial"]) for c in cells):
        warn(IDLE_SEED)


def _run_cell(kind: str, reduce: Reducer, **cell: Any) -> xr.Dataset:
    if kind != "radial":
        cell["threads"] = 1
    if kind == "pde":  # these may matter in other cells, so the solver need not warn of them
        cell |= {} if cell["model"].diameter else {"n": None}
        cell |= {} if starts_at_random(cell["initial"]) else {"seed": 0}
    run = SOLVERS[kind](**cell)
    kept = as_dataset(reduce(run))
    if kind == "radial":
        return kept.assign({NOTE + k: run.attrs.get(k, v) for k, v in RADIAL_NOTES.items()})
    return kept


def _with_solvers_notes(swept: xr.Dataset) -> xr.Dataset:
    """If any round state needed a fallback, each cell says how it was reached."""
    notes = {name: swept[NOTE + name] for name in RADIAL_NOTES if NOTE + name in swept}
    swept = swept.drop_vars([NOTE + name for name in notes])
    if notes and (notes["initial"].isin("uniform") | (notes["threshold_width"] > SHARP)).any():
        return swept.assign({name: note for name, note in notes.items() if name not in swept})
    return swept
