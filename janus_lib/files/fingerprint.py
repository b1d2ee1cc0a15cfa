"""Describes a function by all that decides its result: its code, and whatever that code reads.

This library's and the numerical stack's own functions are known by name. Any other is followed
through its defaults, its closure, its globals and the functions that it calls.
"""

import dataclasses
import dis
import functools
import hashlib
import sys
from collections.abc import Callable, Iterator
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import xarray as xr

KNOWN_BY_NAME = {"janus_lib", "numpy", "scipy", "xarray", "pandas", *sys.stdlib_module_names}
SCALARS = (type(None), bool, int, float, complex, str, bytes, range, slice, PurePath)
Spelling = Callable[[FunctionType], Any]


class FingerprintError(TypeError):
    """Something that a function reads could change without our seeing it."""


def bytecode(function: FunctionType) -> Any:
    """The code that really runs, less its names and lines. It holds for one version of Python."""
    return [sys.implementation.cache_tag, _instructions(function.__code__)]


def _instructions(code: CodeType) -> Any:
    constants = [
        _instructions(each) if isinstance(each, CodeType) else fingerprint(each, bytecode)
        for each in code.co_consts
    ]
    arguments = [code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_freevars]
    return [code.co_code.hex(), code.co_exceptiontable.hex(), constants, code.co_names, arguments]


def fingerprint(value: Any, spell: Spelling, within: tuple[int, ...] = ()) -> Any:
    """JSON-ready, and equal only for equal values. `spell` writes out a function's own code."""
    if id(value) in within:
        return ["again", within.index(id(value))]

    def part(inner: Any) -> Any:
        return fingerprint(inner, spell, (*within, id(value)))

    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.hasobject:
            return part(value.tolist())
        return [value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).hexdigest()]
    if isinstance(value, SCALARS) or value is Ellipsis:
        return repr(value)
    if _is_known_by_name(value):
        return ["named", _package(value), value.__name__]
    if isinstance(value, FunctionType):
        closure = [_held(cell) for cell in value.__closure__ or ()]
        given = [value.__defaults__, value.__kwdefaults__, closure, vars(value)]
        return [spell(value), part(given), part(_globals_read(value))]
    if type(value) in (set, frozenset):
        return ["set", sorted(str(part(item)) for item in value)]
    return [type(value).__name__, [part(item) for item in _contents(value)]]


def _held(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        raise FingerprintError("it uses a variable that has no value yet") from None


def _contents(value: Any) -> list[Any]:
    if type(value) in (list, tuple):
        return list(value)
    if type(value) is dict:
        return list(value.items())
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, xr.Variable):
        return [value.dims, value.to_numpy(), value.attrs]
    if isinstance(value, xr.DataArray):
        return [value.name, value.variable, dict(value.coords.variables)]
    if isinstance(value, xr.Dataset):
        return [dict(value.variables), value.attrs]
    if dataclasses.is_dataclass(value) and _is_known_by_name(type(value)):
        # Fields at their defaults are left out, so that adding one changes no fingerprint.
        pairs = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return [(field.name, item) for field, item in pairs if item != field.default]
    raise FingerprintError(f"it uses {_called(value)}, whose changes cannot be followed")


def _package(value: Any) -> str:
    """Not its module, which a new version may rename. Only some versions give a ufunc one."""
    module = "" if isinstance(value, np.ufunc) else getattr(value, "__module__", "")
    return module.partition(".")[0]


def _called(value: Any) -> str:
    name = getattr(value, "__name__", None)
    return repr(name) if isinstance(name, str) else f"an object of type {type(value).__name__}"


def _is_known_by_name(value: Any) -> bool:
    if isinstance(value, ModuleType):
        return value.__name__.partition(".")[0] in KNOWN_BY_NAME
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if isinstance(value, np.ufunc):  # scipy's do not say where they are from
        return "vectorized" not in value.__name__
    if not isinstance(module, str) or module.partition(".")[0] not in KNOWN_BY_NAME or not name:
        return False
    found = sys.modules.get(module)
    for word in name.split("."):
        found = getattr(found, word, None)
    return found is value


def _globals_read(function: FunctionType) -> dict[str, Any]:
    """By name, in order. A module's attribute is read as one name, such as `np.pi`."""
    read: dict[str, Any] = {}
    for code in code_within(function.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for index, step in enumerate(steps):
            name = step.argval
            if step.opname == "IMPORT_NAME" and name.partition(".")[0] not in KNOWN_BY_NAME:
                raise FingerprintError(f"it imports {name!r} as it runs")
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__:
                value = function.__globals__[name]
                for then in steps[index + 1 :]:
                    is_attribute = then.opname in ("LOAD_ATTR", "LOAD_METHOD")
                    if not (is_attribute and isinstance(value, ModuleType)):
                        break
                    name, value = f"{name}.{then.argval}", getattr(value, then.argval, None)
                read[name] = value
    return dict(sorted(read.items()))


def code_within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_within(constant)
