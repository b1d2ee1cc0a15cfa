"""A run as a chapter's cell defines it, and the key that its result is filed under."""

import ast
import dataclasses
import functools
import inspect
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import numpy as np
import xarray as xr

from janus_book.keep.series import complete
from janus_lib.files.fingerprint import FingerprintError, code_within, fingerprint
from janus_lib.files.revisions import revisions
from janus_lib.model import Array, Model
from janus_lib.running.resuming import resuming
from janus_lib.running.sweeps import SOLVERS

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
        code = fingerprint([definition, model, *(sizes or {}).items()], _syntax)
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


def _syntax(function: FunctionType) -> Any:
    """A function's code less its layout and comments. Unlike bytecode, any Python agrees on it."""
    if function.__code__.co_name == "<lambda>":
        raise FingerprintError("it uses a lambda from outside the cell's function; use def")
    try:
        source = inspect.getsource(function.__code__)
    except OSError:
        raise FingerprintError(f"the source of {function.__name__} cannot be read") from None
    _check_unedited(function)
    node: Any = ast.parse(textwrap.dedent(source)).body[0]
    return [_tree(node.args), _tree(node.body[1:] if ast.get_docstring(node) else node.body)]


def _tree(node: Any) -> Any:
    if isinstance(node, list):
        return [_tree(item) for item in node]
    if not isinstance(node, ast.AST):
        return repr(node)
    # Empty fields are left out, since each version of Python adds some.
    fields = {name: value for name, value in ast.iter_fields(node) if value not in (None, [])}
    fields.pop("annotation", None)
    return [type(node).__name__, {name: _tree(value) for name, value in fields.items()}]


def _check_unedited(function: FunctionType) -> None:
    """Or the old code's result would be filed under the new code's key."""
    module = sys.modules.get(function.__module__)
    if type(getattr(module, "__loader__", None)).__name__ != "SourceFileLoader":
        return
    path = Path(function.__code__.co_filename)
    if path.is_file() and function.__code__ not in _compiled(path.read_bytes(), str(path)):
        raise FingerprintError(f"{path.name} has changed since it was imported; restart Python")


@functools.lru_cache(maxsize=16)
def _compiled(source: bytes, name: str) -> list[CodeType]:
    return list(code_within(compile(source, name, "exec")))
