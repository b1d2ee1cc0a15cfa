"""The cases of an ensemble or a sweep, from axes or from a list, as people write them."""

import collections
import dataclasses
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
import xarray as xr

from janus_lib._cache.fingerprint import bytecode, fingerprint
from janus_lib.checks._warning import warn
from janus_lib.checks.machine import require_memory
from janus_lib.ensembles._gathering import _is_mixed
from janus_lib.ensembles._tasks import GENERATORS

Cell = dict[str, Any]
Axis = Iterable[Any] | Mapping[Any, Any]
Cases = Mapping[str, Axis] | Iterable[Mapping[str, Any]]
DATA = (np.ndarray, xr.Dataset, xr.DataArray, str, int, float)  # which can hold no code
CASE, BYTES_A_CASE = "case", 2000


@dataclasses.dataclass
class Layout:
    """`labels` are the result's dimensions. Each case has its `values`, and their `names`."""

    labels: dict[str, list[Any]]
    values: list[Cell]
    names: list[Cell]

    @classmethod
    def of(cls, cases: Cases) -> Self:
        if not isinstance(cases, Mapping):
            chosen = _chosen(cases)
            return cls({CASE: list(range(len(chosen)))}, chosen, chosen)
        axes = {name: _labelled(name, axis) for name, axis in cases.items()}
        count = math.prod(map(len, axes.values()))
        require_memory(BYTES_A_CASE * float(count), f"A grid of {count:,} cases")
        for name, axis in axes.items():
            _warn_of_twins(name, axis)
        labels = {name: list(axis) for name, axis in axes.items()}
        values = {name: list(axis.values()) for name, axis in axes.items()}
        return cls(labels, points(values), points(labels))

    @property
    def varied(self) -> list[str]:
        return list(self.values[0])

    def coordinates(self) -> dict[str, Any]:
        """For a list of cases: whatever in them is a number or a word."""
        columns = {k: [case[k] for case in self.names] for k in self.varied if k not in self.labels}
        return {
            name: (CASE, [_plain(each) for each in column])
            for name, column in columns.items()
            if all(map(np.isscalar, column)) and not _is_mixed(column)
        }


def points(axes: Mapping[str, Sequence[Any]]) -> list[Cell]:
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def listed(name: str, values: Iterable[Any]) -> list[Any]:
    """The labels along an axis."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list of values, not {values!r}")
    labels = [_plain(value) for value in values]
    if odd := [label for label in labels if not (label is None or np.isscalar(label))]:
        raise TypeError(
            f"a {type(odd[0]).__name__} cannot label {name}; give each value a "
            "word or a number, as in {'ring': ring}"
        )
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(f"{name} must hold at least one value, and none twice")
    return labels


def _labelled(name: str, axis: Axis) -> dict[Any, Any]:
    labels = listed(name, axis)
    return dict(zip(labels, axis.values() if isinstance(axis, Mapping) else labels, strict=True))


def _plain(label: Any) -> Any:
    if isinstance(label, str):
        return str(label)
    return label.item() if hasattr(label, "item") and np.ndim(label) == 0 else label


def _chosen(cases: Any) -> list[Cell]:
    chosen = list(cases) if isinstance(cases, Iterable) else []
    if not chosen or not all(isinstance(case, Mapping) for case in chosen):
        raise TypeError(
            "give a mapping from names to values, as in {'alpha': [1, 2]}, or a list of cases, "
            "as in [{'alpha': 1}, {'alpha': 2}]"
        )
    for index, case in enumerate(chosen):
        if case.keys() != chosen[0].keys():
            raise ValueError(f"case {index} names {list(case)}, but case 0 names {list(chosen[0])}")
    if CASE in chosen[0]:
        raise ValueError(
            f"a list of cases is numbered along {CASE!r}, so use another name within it"
        )
    return [dict(case) for case in chosen]


def _warn_of_twins(name: str, axis: dict[Any, Any]) -> None:
    """Lambdas that are made in a loop all see the last value of its variable."""
    seen: dict[str, Any] = {}
    for label, value in axis.items():
        if getattr(value, "__code__", None) is not None:
            unknown: list[Any] = []
            described = repr([id(value.__code__), fingerprint([value], bytecode, skipped=unknown)])
            other = seen.setdefault(described + repr([id(each) for each in unknown]), label)
            if other != label and axis[other] is not value:
                return warn(
                    f"{name} has the same function under {other!r} and {label!r}; if they were "
                    "made in a loop, bind its variable, as in lambda p, k=k: ..."
                )
    return None


def warn_of_shared_generators(cases: Sequence[Cell]) -> None:
    """Each case gets a copy of its arguments, and copies of a generator draw alike."""
    given = [(name, value) for case in cases for name, value in case.items()]
    uses = collections.Counter(id(value) for _, value in given)
    for name, value in {id(value): (name, value) for name, value in given}.values():
        unknown: list[Any] = []
        if uses[id(value)] > 1 and not isinstance(value, DATA):
            fingerprint([value], bytecode, skipped=unknown)
        if not callable(value) and any(isinstance(each, GENERATORS) for each in unknown):
            warn(
                f"each case gets a copy of the random generator in {name}, so they draw the same "
                "numbers; make one from a seed within each case"
            )
