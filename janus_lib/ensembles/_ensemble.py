"""Any function over labelled axes: run in parallel, stored as it goes, and gathered into one."""

import copy
import dataclasses
import functools
import inspect
import itertools
import warnings
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib._cache import origins
from janus_lib._cache.cases import CallStore
from janus_lib.checks.machine import usable_cores
from janus_lib.ensembles._gathering import differing_attributes, gather
from janus_lib.ensembles._workers import Job, run_jobs
from janus_lib.files.atomic import PathLike
from janus_lib.running.progress import announce, progress_bar, quietly
from janus_lib.running.resuming import WORK_FOLDER, resuming

Cell = dict[str, Any]
Axis = Iterable[Any] | Mapping[Any, Any]
DATA = (np.ndarray, xr.Dataset, xr.DataArray, str, int, float)  # which can hold no code


def ensemble(
    function: Callable[..., xr.Dataset],
    axes: Mapping[str, Axis],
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
        function: Takes one argument by each axis's name, and returns a dataset. It chooses its
            own seeds, so make `seed` an axis to repeat a run with other noise.
        axes: For each name, a list of numbers or words, or a mapping from labels to any values,
            such as models or starts. The function gets the value, and the result the label.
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
    _check_call(function, axes, settings)
    labelled = {name: _labelled(name, axis) for name, axis in axes.items()}
    values = {name: list(axis.values()) for name, axis in labelled.items()}
    values |= {name: [value] for name, value in settings.items()}
    rules = [v for axis in values.values() for v in axis if not isinstance(v, DATA)]
    kept = CallStore(WORK_FOLDER.get() if store is None else store, function, values)
    labels = {name: list(axis) for name, axis in labelled.items()}
    cells = Cells(function, points(values), labels, kept, [function, *rules], notes=True)
    return cells.run(workers, client, progress, _skipped(skip, labels))


def _skipped(skip: Callable[..., bool] | None, labels: dict[str, list[Any]]) -> set[int]:
    if skip is None:
        return set()
    names = inspect.signature(skip).parameters if callable(skip) else ()
    if not names or not set(names) <= set(labels):
        raise TypeError(f"skip must be a function whose arguments are among {list(labels)}")
    answers = [skip(**{name: point[name] for name in names}) for point in points(labels)]
    if all(answers):
        raise ValueError("skip leaves no cell to run")
    return {index for index, answer in enumerate(answers) if answer}


def points(axes: Mapping[str, Sequence[Any]]) -> list[Cell]:
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def listed(name: str, values: Iterable[Any]) -> list[Any]:
    """The labels along an axis."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of values, not {values!r}")
    labels = [v.item() if hasattr(v, "item") and np.ndim(v) == 0 else v for v in values]
    if odd := [label for label in labels if not (label is None or np.isscalar(label))]:
        raise TypeError(
            f"a {type(odd[0]).__name__} cannot label {name}; in jl.ensemble, give each value a "
            "word or a number, as in {'ring': ring}"
        )
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(f"{name} must hold at least one value, and none twice")
    return labels


def _labelled(name: str, axis: Axis) -> dict[Any, Any]:
    labels = listed(name, axis)
    if len({isinstance(label, str) for label in labels}) > 1 or None in labels:
        raise TypeError(f"label {name} with only words or only numbers, as in {{'none': None}}")
    return dict(zip(labels, axis.values() if isinstance(axis, Mapping) else labels, strict=True))


def _check_call(function: object, axes: object, settings: dict[str, Any]) -> None:
    if not callable(function) or not isinstance(axes, Mapping):
        raise TypeError("ensemble takes a function, and then a mapping from names to values")
    if not axes or "error" in axes:
        raise ValueError("give at least one axis, and none named 'error', which holds the failures")
    if both := [name for name in settings if name in axes]:
        raise ValueError(f"{both[0]} is given both as an axis and as a fixed setting")
    try:
        inspect.signature(function).bind(**axes, **settings)
    except TypeError as error:
        given = f"the axes {list(axes)}" + f" and the settings {list(settings)}" * bool(settings)
        raise TypeError(f"the function cannot take {given}: {error}") from None


class CellStore(Protocol):
    def get(self, cell: Cell) -> xr.Dataset | None: ...
    def put(self, cell: Cell, result: xr.Dataset) -> None: ...


@dataclasses.dataclass
class Cells:
    """`function(**cell)` for each of `cells`, which run through `labels` with the last fastest.

    `code` is what a worker must hold as this process does, `seconds` estimates a cell's cost, and
    `reserved` are the names that the caller will add. With `notes`, attributes that differ between
    cells are kept as variables.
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

    def run(
        self, workers: int | None, client: Any, progress: bool, skipped: Container[int] = ()
    ) -> xr.Dataset:
        if client is not None and workers is not None:
            warnings.warn("workers has no effect: the client's own do the work", stacklevel=3)
        workers = usable_cores() if workers is None else checks.whole("workers", workers)
        wanted = {index: cell for index, cell in enumerate(self.cells) if index not in skipped}
        found = {index: self.store.get(cell) for index, cell in wanted.items()}
        results = {index: result for index, result in found.items() if result is not None}
        jobs: dict[int, Job] = {
            index: functools.partial(origins.noted, functools.partial(_call, self.function, cell))
            for index, cell in wanted.items()
            if index not in results
        }
        workers, failures = min(workers, len(jobs)), {}
        if progress and client is None and jobs:
            seconds = sum(self.seconds(self.cells[index]) for index in jobs)
            announce(f"A sweep of {len(jobs):,} runs", seconds / workers)
        with progress_bar(len(jobs), self.title, "runs", progress) as bar:
            for index, outcome in run_jobs(jobs, workers, client, self.code):
                if isinstance(outcome, BaseException):
                    failures[index] = outcome
                else:
                    self.store.put(self.cells[index], outcome)
                    results[index] = origins.without_notes(outcome)
                bar.update()
        errors = self._reported(failures, len(wanted))
        gathered = gather(results, self.labels, ("error", *self.reserved))
        gathered["error"] = self.along_axes(errors)
        if self.notes:
            differing = differing_attributes(results, self.labels)
            gathered = gathered.assign({k: v for k, v in differing.items() if _free(k, gathered)})
        shared = {k: v for k, v in gathered.attrs.items() if k not in self.labels}
        return gathered.drop_attrs(deep=False).assign_attrs(shared | dataset.stamp("sweep"))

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
            warnings.warn(message, stacklevel=4)
        return errors


def _free(name: str, gathered: xr.Dataset) -> bool:
    return name not in (*gathered.variables, *gathered.dims, *dataset.stamp("sweep"))


def _call(function: Callable[..., xr.Dataset], cell: Cell) -> xr.Dataset:
    # Copies, as a worker takes and gives, so that no cell changes another's arguments or result.
    with resuming(None), quietly():  # the store keeps whole cells, and one bar counts them
        result = function(**copy.deepcopy(cell))
    if not isinstance(result, xr.Dataset):
        raise TypeError(f"a cell must return an xarray Dataset, not a {type(result).__name__}")
    return result.copy(deep=True)
