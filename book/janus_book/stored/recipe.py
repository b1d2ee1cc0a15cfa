"""A run as a chapter's cell defines it, and the key that its result is filed under."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
import xarray as xr

from janus_book.keep.series import complete
from janus_lib._cache.fingerprint import FingerprintError, fingerprint
from janus_lib._cache.revisions import revisions
from janus_lib._cache.source import syntax
from janus_lib.model import Array, Model
from janus_lib.running.resuming import resuming
from janus_lib.running.simulate import SOLVERS

Definition = Callable[..., xr.Dataset]
# Keys have always held these defaults. `revisions` adds any other, once it has changed.
DEFAULTED = ("nx", "ntheta", "t_end", "dt", "seed", "initial", "tolerance", "bins", "nr", "npsi")


@dataclasses.dataclass(frozen=True)
class Recipe:
    """`compute(**inputs, work=folder)` makes the result, in `seconds` of one core at full size.

    `work` is a folder for checkpoints and finished sweep cells, or None to keep nothing.
    `identity` is all that decides the result, or the reason why that cannot be known.
    """

    compute: Callable[..., xr.Dataset]
    inputs: dict[str, Any]
    seconds: float
    identity: list[Any] | FingerprintError = dataclasses.field(default_factory=list, repr=False)


def recipe_of(
    definition: Any, model: Model, seconds: float, sizes: dict[str, Any] | None = None
) -> Recipe:
    """`sizes` take the place of the definition's own defaults."""
    # A later cell may give another value to a name that this one reads.
    frozen = FunctionType(
        definition.__code__,
        dict(definition.__globals__),
        argdefs=definition.__defaults__,
        closure=definition.__closure__,
    )
    frozen.__kwdefaults__ = definition.__kwdefaults__
    identity: list[Any] | FingerprintError
    try:
        code = fingerprint([definition, model, *(sizes or {}).items()], syntax)
        identity = [code, _solver_defaults(), *revisions(code)]
    except FingerprintError as error:
        identity = error
    inputs = {"model": model, **(sizes or {})}
    return Recipe(functools.partial(_compute, frozen), inputs, seconds, identity)


def _compute(
    definition: Definition, model: Model, work: Path | None = None, **sizes: Any
) -> xr.Dataset:
    with resuming(work):
        result = definition(model, **sizes)
    if not isinstance(result, xr.Dataset):
        name, kind = definition.__name__, type(result).__name__
        raise TypeError(f"{name} must return an xarray Dataset, such as a run, not a {kind}")
    result = complete(result)
    for label, variable in result.data_vars.items():
        if variable.dims[-2:] == ("y", "x") and variable.dtype.kind == "f" and variable.size:
            result[label] = variable.copy(data=compressible(variable.to_numpy()))
    return result


def compressible(pictures: Array) -> Array:
    """Round to 8 significant bits, and drop what is under 10⁻⁴ of each picture's largest size.

    That is finer than a colour map shows. Measures are taken before this rounding.
    """
    size = np.where(np.isfinite(pictures), np.abs(pictures), 0)
    faint = np.abs(pictures) < 1e-4 * size.max(axis=(-2, -1), keepdims=True)
    mantissa, exponent = np.frexp(np.where(faint, 0, pictures))
    return np.ldexp(np.rint(mantissa * 256) / 256, exponent).astype(np.float32)


def _solver_defaults() -> dict[str, Any]:
    return {
        f"{kind}.{name}": parameter.default
        for kind, solver in SOLVERS.items()
        for name, parameter in inspect.signature(solver).parameters.items()
        if name in DEFAULTED and parameter.default is not None
    }
