"""How a result was made: its model, its solver's settings, what was inferred, and its warnings.

A run's record is its attributes. Whatever is made from runs keeps theirs in one attribute, case by
case. A variable would not do, since averaging and masking change those.
"""

import itertools
import json
from collections.abc import Container, Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from janus_lib.model import MODEL_FIELDS

Record = dict[str, Any]  # None stands for a value that is not known
RECORD = "janus_record"
# xarray stacks results under the first one's attributes. A measured value shows whose they are.
WITNESS = "measured_radius"
STACKED = "it looks stacked by xarray, which keeps only the first part's record; use jl.ensemble"
_OF_A_RUN = {"time", "x", "y", "theta", "agent", "axis", "r", "psi", "mode", "id", *MODEL_FIELDS}
ASSUMED = "the paper's model is assumed"
# What it means, in the files' format, for a run to leave these out.
_UNSAID = {"misalignment": 0.0, "vision_range": np.inf, "weight": "paper", "response": "paper"}

_EFFORT = {"steps", "evaluations", "iterations", "mass_restored"}  # which vary with the processor


def written(cases: list[Record | None], axes: Mapping[str, Any] | None = None) -> dict[str, str]:
    """As an attribute. `cases` run through `axes` with the last fastest, and None was not run."""
    made = [case for case in cases if case is not None]
    names = sorted({name for case in made for name in case} - _EFFORT)
    places = {name: _numbered(case.get(name) for case in made) for name in names}
    varied = [name for name in names if len(places[name]) > 1]
    table = {
        "axes": {name: _as_text(labels) for name, labels in (axes or {}).items()},
        "values": {name: list(values) for name, values in places.items()},
        "cases": [
            None if case is None else [places[name][case.get(name)] for name in varied]
            for case in cases
        ],
    }
    return {RECORD: json.dumps(table, separators=(",", ":"))}


def passed_on(result: Any, **more: Any) -> dict[str, str]:
    """The attribute for something that is made from `result`. Empty if there is nothing to say."""
    return written([record]) if (record := common(result) | more) else {}


def common(result: Any) -> Record:
    """What all its cases share."""
    return {name: each[0] if len(each) == 1 else None for name, each in read(result)[0].items()}


def has_cases(result: xr.Dataset) -> bool:
    """False once every axis of an ensemble has been selected from, or averaged over."""
    axes = json.loads(result.attrs.get(RECORD, '{"axes": []}'))["axes"]
    return bool(set(axes or result.dims) & set(result.dims))


def read(result: Any, ignored: Container[str] = ()) -> tuple[dict[str, list[Any]], list[str]]:
    """Each name's values over the cases that `result` still holds, and any cause to doubt them."""
    attrs = plain(getattr(result, "attrs", {}))
    table = json.loads(attrs.pop(RECORD, "null"))
    attrs.pop("janus_origin", None)  # the cache's notes, on their way from a worker
    stated = {name: [attrs[name]] for name in MODEL_FIELDS if name in attrs}
    if stated:
        attrs = _UNSAID | ({"scheme": "upwind"} if attrs.get("kind") == "pde" else {}) | attrs
    values = {name: [value] for name, value in attrs.items()}
    held = result if isinstance(result, xr.Dataset) else xr.Dataset()
    doubts: list[str] = []
    if table:
        values |= _selected(table, held, doubts) | stated  # an ensemble states only what is fixed
        doubts += [STACKED] * _is_another_s(held, table["axes"], values.get(WITNESS, [None]))
    elif attrs.get("kind") in ("pde", "agents", "radial"):
        labels = {name for name, each in held.coords.items() if set(each.dims) <= {name}}
        doubts += [STACKED] * bool(labels - _OF_A_RUN)
    for name in (name for name in MODEL_FIELDS if name in held.variables and name not in ignored):
        is_listed = table and "case" in table["axes"] and name in table["values"]
        if is_listed or (table and (name in table["axes"] or name in held.data_vars)):
            continue
        found = [v or _UNSAID.get(name) if v == "" else v for v in held[name].data.ravel().tolist()]
        if (found := list(_numbered(v for v in found if v == v)) or [None]) != values.get(name):
            values[name] = list(_numbered(values.get(name, []) * held[name].ndim + found))
            if name in held.coords and "solver" not in attrs:  # a sweep's labels were its values
                doubts.append(f"{name} is not recorded, and is taken from its labels")
    if any(ASSUMED in str(note) for note in values.get("notes", [])):
        doubts.append(f"{ASSUMED}, since these tracks were read without one")
    return values, doubts


def _is_another_s(held: xr.Dataset, axes: Iterable[str], recorded: list[Any]) -> bool:
    """Whether it holds a radius that none of its recorded cases had. A mean over them may."""
    if "radius" not in held or None in recorded or not all(name in held.coords for name in axes):
        return False
    found = held["radius"].to_numpy().ravel()
    return not all(np.isclose(recorded, each).any() for each in found[np.isfinite(found)])


def _selected(table: dict[str, Any], held: xr.Dataset, doubts: list[str]) -> dict[str, list[Any]]:
    kept = []
    for name, labels in table["axes"].items():
        now = set(_as_text(held[name])) if name in held.coords else set(labels)
        if not now <= set(labels):
            doubts.append(f"the labels along {name} are not those that it was run with")
            now = set(labels)
        kept.append([label in now for label in labels])
    rows = itertools.compress(table["cases"], map(all, itertools.product(*kept)))
    columns = list(zip(*(row for row in rows if row is not None), strict=True))
    varied = {name: each for name, each in table["values"].items() if len(each) > 1}
    return table["values"] | {
        name: [each[place] for place in dict.fromkeys(columns[index])] if columns else [None]
        for index, (name, each) in enumerate(varied.items())
    }


def _numbered(values: Iterable[Any]) -> dict[Any, int]:
    return {value: place for place, value in enumerate(dict.fromkeys(values))}


def _as_text(labels: Any) -> list[str]:
    return [str(label) for label in np.ravel(labels).tolist()]


def plain(settings: Mapping[Any, Any]) -> Record:
    """The words and numbers among them."""
    found = {str(k): v.item() if isinstance(v, np.generic) else v for k, v in settings.items()}
    return {k: v for k, v in found.items() if isinstance(v, str | int | float) and v == v}
