"""Any function over labelled axes: run in parallel, stored as it goes, and gathered into one."""

import contextlib
import copy
import dataclasses
import functools
import inspect
import warnings
from collections.abc import Callable, Container
from typing import Any, Protocol

import numpy as np
import xarray as xr

from janus_lib import _record, checks, dataset
from janus_lib._cache import origins
from janus_lib._cache.cases import CallStore
from janus_lib.checks._warning import warn
from janus_lib.checks.machine import require_memory, usable_cores
from janus_lib.ensembles._axes import DATA, Cases, Cell, Layout, points, warn_of_shared_generators
from janus_lib.ensembles._gathering import as_dataset, differing_attributes, gather
from janus_lib.ensembles._tasks import HEARD
from janus_lib.ensembles._workers import Job, run_jobs
from janus_lib.files.atomic import PathLike
from janus_lib.running.progress import announce, progress_bar, quietly
from janus_lib.running.resuming import WORK_FOLDER, resuming


def ensemble(
    function: Callable[..., Any],
    axes: Cases,
    store: PathLike | None = None,
    workers: int | None = None,
    client: Any = None,
    progress: bool = True,
    *,
    skip: Callable[..., bool] | None = None,
    **settings: Any,
) -> xr.Dataset:
    """Call `function` with every combination of the values in `axes`, and stack the results.

    Args:
        function: Takes one argument by each axis's name, and returns a dataset, a number, a
            dict of numbers or an `Annulus`. It chooses its own seeds, so make `seed` an axis to
            repeat a run with other noise.
        axes: For each name, a list of numbers or words, or a mapping from labels to any values,
            such as models or starts. The function gets the value, and the result the label.
            Or a list of chosen cases, each a dict of arguments, which are stacked along `case`.
        store: A folder where each cell is saved as it ends. A repeated or enlarged ensemble runs
            only what is missing. A cell is served only to the same code, that reads the same
            values. Only this process writes there.
        workers: Local processes; by default, one for each usable core.
        client: A `dask.distributed.Client` to use in their place.
        progress: Show a progress bar.
        skip: Takes the labels of any of the axes, by name. Where it returns true, the cell is
            not run, and holds NaN.
        settings: Further arguments for `function`, the same in every cell.

    Returns:
        One dataset with a dimension for each axis. An attribute that all cells share stays an
        attribute, and a number or word that differs becomes a variable. A failed cell holds NaN,
        with the cause in `error`. Variables whose coordinates differ between cells are left out
        with a warning.

    Example:
        >>> def ring(alpha):
        ...     return jl.measure(jl.solve_radial(jl.Model(alpha), nr=40, npsi=8))
        >>> jl.ensemble(ring, {"alpha": {"narrow": 1.0, "wide": 2.0}}, workers=1)["radius"].dims
        ('alpha',)
    """
    if not callable(function):
        raise TypeError("ensemble takes a function, and then a mapping from names to values")
    layout = Layout.of(axes)
    _check_call(function, layout.varied, settings)
    cases = [case | settings for case in layout.values]
    warn_of_shared_generators(cases)
    values = {name: list({id(c[name]): c[name] for c in cases}.values()) for name in cases[0]}
    kept = CallStore(WORK_FOLDER.get() if store is None else store, function, values)
    cells = Cells(
        function,
        cases,
        layout.labels,
        kept,
        [function],
        notes=True,
        coordinates=layout.coordinates(),
    )
    return cells.run(workers, client, progress, _skipped(skip, layout))


def _skipped(skip: Callable[..., bool] | None, layout: Layout) -> set[int]:
    if skip is None:
        return set()
    names = inspect.signature(skip).parameters if callable(skip) else ()
    if not names or not set(names) <= set(layout.varied):
        raise TypeError(f"skip must be a function whose arguments are among {layout.varied}")
    answers = [skip(**{name: case[name] for name in names}) for case in layout.names]
    if all(answers):
        raise ValueError("skip leaves no cell to run")
    return {index for index, answer in enumerate(answers) if answer}


def _check_call(function: Callable[..., Any], axes: list[str], settings: dict[str, Any]) -> None:
    if not axes or "error" in axes:
        raise ValueError("give at least one axis, and none named 'error', which holds the failures")
    if both := [name for name in settings if name in axes]:
        raise ValueError(f"{both[0]} is given both as an axis and as a fixed setting")
    try:
        inspect.signature(function).bind(**dict.fromkeys(axes), **settings)
    except TypeError as error:
        given = f"the axes {axes}" + f" and the settings {list(settings)}" * bool(settings)
        raise TypeError(f"the function cannot take {given}: {error}") from None


class CellStore(Protocol):
    def get(self, cell: Cell) -> xr.Dataset | None: ...
    def put(self, cell: Cell, result: xr.Dataset) -> None: ...


@dataclasses.dataclass
class Cells:
    """`function(**cell)` for each of `cells`, which run through `labels` with the last fastest.

    `code` is what a worker must hold as this process does, `seconds` estimates a cell's cost, and
    `reserved` are the names that the caller will add. With `notes`, attributes that differ between
    cells are kept as variables. `record` gives what the caller knows of how a cell is made.
    """

    function: Callable[..., xr.Dataset]
    cells: list[Cell]
    labels: dict[str, list[Any]]
    store: CellStore
    code: list[Any]
    title: str = "Ensemble"
    seconds: Callable[[Cell], float] = lambda _cell: 0.0
    reserved: tuple[str, ...] = ()
    notes: bool = False
    coordinates: dict[str, Any] = dataclasses.field(default_factory=dict)
    record: Callable[[Cell], _record.Record] = lambda _cell: {}

    def run(
        self, workers: int | None, client: Any, progress: bool, skipped: Container[int] = ()
    ) -> xr.Dataset:
        if client is not None and not hasattr(client, "scheduler"):
            raise TypeError(
                f"client must be a dask.distributed.Client, not a {type(client).__name__}; "
                "for local processes, set workers"
            )
        if client is not None and workers is not None:
            warn("workers has no effect: the client's own do the work")
        workers = usable_cores() if workers is None else checks.whole("workers", workers)
        wanted = {index: cell for index, cell in enumerate(self.cells) if index not in skipped}
        results: dict[int, xr.Dataset] = {}

        def keep(index: int, result: xr.Dataset) -> None:
            if not results:  # now their size is known: each is held once alone, and once stacked
                needed = float(result.nbytes) * (len(wanted) + len(self.cells) - 1)
                require_memory(needed, f"Keeping {len(wanted):,} results like the first")
            results[index] = result

        for index, cell in wanted.items():
            if (found := self.store.get(cell)) is not None:
                keep(index, found)
        jobs: dict[int, Job] = {
            index: functools.partial(_noted_call, self.function, cell)
            for index, cell in wanted.items()
            if index not in results
        }
        workers, failures = min(workers, len(jobs)), {}
        if progress and client is None and jobs:
            seconds = sum(self.seconds(self.cells[index]) for index in jobs)
            announce(f"A sweep of {len(jobs):,} runs", seconds / workers)
        own = {i: [v for v in self.cells[i].values() if not isinstance(v, DATA)] for i in jobs}
        outcomes = contextlib.closing(run_jobs(jobs, workers, client, self.code, own))
        with progress_bar(len(jobs), self.title, "runs", progress) as bar, outcomes as ended:
            for index, outcome in ended:
                if isinstance(outcome, BaseException):
                    failures[index] = outcome
                    for message in getattr(outcome, HEARD, []):
                        warn(message)
                else:
                    self.store.put(self.cells[index], outcome)
                    keep(index, origins.without_notes(outcome))
                bar.update()
        errors = self._reported(failures, len(wanted))
        gathered = gather(results, self.labels, ("error", *self.reserved))
        gathered["error"] = self.along_axes(errors)
        gathered = gathered.assign_coords(
            {k: v for k, v in self.coordinates.items() if _free(k, gathered)}
        )
        if self.notes:
            differing = differing_attributes(results, self.labels)
            gathered = gathered.assign({k: v for k, v in differing.items() if _free(k, gathered)})
        shared = {
            k: v for k, v in gathered.attrs.items() if k not in (*self.labels, *self.coordinates)
        }
        records = [
            _joined(_record.common(results.get(i)), self.record(cell))
            or ({} if i in results else None)
            for i, cell in enumerate(self.cells)
        ]
        made = _record.written(records, {name: gathered[name] for name in self.labels})
        return gathered.drop_attrs(deep=False).assign_attrs(shared | dataset.stamp("sweep") | made)

    def along_axes(self, values: list[Any]) -> tuple[list[str], Any]:
        """One value for each cell, as a variable."""
        return list(self.labels), np.reshape(values, [len(axis) for axis in self.labels.values()])

    def _reported(self, failures: dict[int, BaseException], count: int) -> list[str]:
        errors = [""] * len(self.cells)
        for index, failure in failures.items():
            errors[index] = str(failure) or type(failure).__name__
        if failures:
            index = min(failures)
            first = f"the first, {points(self.labels)[index]}: {errors[index]}"
            if len(failures) == count:
                raise RuntimeError(f"every run of the sweep failed; {first}") from failures[index]
            message = f"{len(failures)} of {count} runs failed (see 'error'); {first}"
            warn(message)
        return errors


def _joined(own: _record.Record, asked: _record.Record) -> _record.Record:
    """What was asked for decides, but 500 keeps the type that the solver gave it."""
    return own | {name: value for name, value in asked.items() if own.get(name) != value}


def _free(name: str, gathered: xr.Dataset) -> bool:
    return name not in (*gathered.variables, *gathered.dims, *dataset.stamp("sweep"))


def _noted_call(function: Callable[..., xr.Dataset], cell: Cell) -> xr.Dataset:
    with warnings.catch_warnings(record=True) as heard:
        try:
            result = origins.noted(functools.partial(_call, function, cell))
        except Exception as error:  # they may say why, and a worker has no one to tell
            vars(error)[HEARD] = [str(each.message) for each in heard]
            raise
    raised = "\n".join(message for _, message in origins.notes_of(result)["warnings"])
    return result.assign_attrs(_record.passed_on(result, warnings=raised)) if raised else result


def _call(function: Callable[..., xr.Dataset], cell: Cell) -> xr.Dataset:
    # Copies, as a worker takes and gives, so that no cell changes another's arguments or result.
    with resuming(None), quietly():  # the store keeps whole cells, and one bar counts them
        result = function(**copy.deepcopy(cell))
    return as_dataset(result).copy(deep=True)
