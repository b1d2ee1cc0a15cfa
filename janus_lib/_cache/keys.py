"""The one way from any inputs to a key: results, checkpoints, seeds and workers all use it."""

import dataclasses
import hashlib
import json
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import dataset
from janus_lib._cache.fingerprint import bytecode, fingerprint, of_any_version, own_members
from janus_lib._cache.revisions import revisions
from janus_lib.model import MODEL_FIELDS, Model

# Settings that came after the first release, each with the value that older runs had.
ADDED = {
    "scheme": "upwind",
    "misalignment": 0.0,
    "vision_range": np.inf,
} | dict.fromkeys(["initial", "weight", "response"])


def as_first_released(settings: dict[str, Any]) -> dict[str, Any]:
    """Less the added settings that change nothing, so that older results keep their keys."""

    def is_idle(name: str, value: Any) -> bool:
        return name in ADDED and (value is None or np.isscalar(value)) and value == ADDED[name]

    return of_any_version({k: v for k, v in settings.items() if not is_idle(k, v)})


def values_only(settings: dict[str, Any]) -> dict[str, Any]:
    """Less the labels of any run or array among them, as in a sweep's keys and seeds."""

    def bare(value: Any) -> Any:
        if isinstance(value, xr.Dataset):
            return {name: variable.to_numpy() for name, variable in value.variables.items()}
        return value.to_numpy() if isinstance(value, xr.DataArray) else value

    return {name: bare(value) for name, value in settings.items()}


def own_rules(model: Model) -> dict[str, Any]:
    """What a model's parameters leave unsaid: a subclass's code. Empty for a plain one."""
    is_plain = not own_members(type(model)) and vars(model).keys() <= set(MODEL_FIELDS)
    return {} if is_plain else {"rules": fingerprint(model, bytecode)}


def _plain(value: Any) -> Any:
    """JSON-ready, and equal for equal inputs: 1000, 1e3 and np.int64(1000) are one value."""
    if isinstance(value, Model):
        return _plain(as_first_released(dataclasses.asdict(value)) | own_rules(value))
    if dataclasses.is_dataclass(value) and not callable(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return [type(value).__qualname__, _plain(fields)]
    if isinstance(value, xr.Dataset | xr.DataArray):
        return fingerprint(value, bytecode)
    if isinstance(value, dict):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray):
        array = np.ascontiguousarray(value)
        if array.dtype.names or (array.dtype.hasobject and array.size > 1000):
            return fingerprint(array, bytecode)
        if array.size <= 1000:
            return _plain(array.tolist())
        return [array.shape, array.dtype.str, hashlib.sha256(array.data).hexdigest()]
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, int | np.integer | np.bool_):
        return str(int(value))
    if isinstance(value, float | np.floating):  # 15 digits: k·π/24 may differ in its last bit
        return f"{value:.15g}"
    if callable(value):
        known = fingerprint(value, bytecode)
        if since := revisions(known):
            return [known, _plain(since)]
        return known[2] if known[:-1] == ["named", "janus_lib"] else known
    return value if value is None or isinstance(value, str) else fingerprint(value, bytecode)


def digest(inputs: Any) -> str:
    """A fingerprint of `inputs`."""
    return hashlib.sha256(json.dumps(_plain(inputs), sort_keys=True).encode()).hexdigest()


def result_key(inputs: Any) -> str:
    """The fingerprint of `inputs` under today's numerics."""
    return digest([inputs, dataset.NUMERICS_VERSION])


def exact_key(inputs: Any) -> str:
    """Also tells text from numbers, which the released keys write alike."""

    def texts(value: Any) -> Any:
        if dataclasses.is_dataclass(value) and not (callable(value) or isinstance(value, Model)):
            value = [getattr(value, field.name) for field in dataclasses.fields(value)]
        if isinstance(value, dict):
            return {str(name): [isinstance(name, str), texts(item)] for name, item in value.items()}
        if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
            value = value.tolist()
        if isinstance(value, list | tuple):
            found = [texts(item) for item in value]
            return found if any(found) else False
        return isinstance(value, str)

    return digest([result_key(inputs), texts(inputs)])
