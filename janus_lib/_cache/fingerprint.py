"""Describes a function by all that decides its result: its code, and whatever that code reads.

This library's and the numerical stack's own functions are known by name. Any other is followed
through its defaults, its closure, its globals and the functions that it calls. So are the methods
of a subclass of `Model`.
"""

import builtins
import dataclasses
import dis
import functools
import hashlib
import importlib
import os
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import xarray as xr

from janus_lib._cache.names import (
    KNOWN_BY_NAME,
    full_name,
    is_known_by_name,
    is_known_module,
    short_name,
)

SCALARS = (type(None), bool, int, float, complex, str, bytes, range, slice, PurePath)
# These reach a value through a name that is known only as the code runs.
_BY_NAME = (globals, eval, exec, __import__, importlib.import_module, os.getenv, os.path.expandvars)
Spelling = Callable[[FunctionType], Any]


class FingerprintError(TypeError):
    """Something that a function reads could change without our seeing it."""


@dataclasses.dataclass
class _SpelledOut:
    """A value that the code names by its whole path, as in `np.fft.fft2`."""

    value: Any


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


def fingerprint(
    value: Any, spell: Spelling, within: tuple[int, ...] = (), skipped: list[Any] | None = None
) -> Any:
    """JSON-ready, and equal only for equal values. `spell` writes out a function's own code.

    Given `skipped`, what cannot be followed goes there, as do installed packages' functions, and
    the rest is described. That can show a difference, but is no key.
    """
    if id(value) in within:
        return ["again", within.index(id(value))]

    def part(inner: Any) -> Any:
        try:
            return fingerprint(inner, spell, (*within, id(value)), skipped)
        except FingerprintError:
            if skipped is None:
                raise
            skipped.append(inner)
            return None

    if isinstance(value, np.ndarray | np.generic):
        if fields := value.dtype.names:
            return ["fields", [[name, part(np.asarray(value)[name])] for name in fields]]
        if value.dtype.hasobject:
            return part(value.tolist())
        return [value.shape, value.dtype.str, hashlib.sha256(value.tobytes()).hexdigest()]
    if isinstance(value, SCALARS) or value is Ellipsis:
        return repr(value)
    if isinstance(value, _SpelledOut):
        return short_name(value.value)
    if is_known_by_name(value):
        return full_name(value)
    if isinstance(value, type) and _extends_ours(value):
        return ["class", part(own_members(value))]
    if isinstance(value, FunctionType):
        if skipped is not None and "-packages" in value.__code__.co_filename:
            raise FingerprintError(f"{_called(value)} is installed")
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
        return [dict(value.variables), of_any_version(value.attrs)]
    if _extends_ours(type(value)):
        # Fields at their defaults are left out, so that adding one changes no fingerprint.
        defaults = {field.name: field.default for field in dataclasses.fields(value)}
        given = [(name, getattr(value, name)) for name in {**defaults, **vars(value)}]
        changed = [(k, v) for k, v in given if np.any(v != defaults.get(k, dataclasses.MISSING))]
        return [*changed, *own_members(type(value))]
    raise FingerprintError(f"it uses {_called(value)}, whose changes cannot be followed")


def of_any_version(attrs: dict[str, Any]) -> dict[str, Any]:
    """A run's attributes as keys hold them. A new release alone is no reason to compute again."""
    return attrs | dict.fromkeys(attrs.keys() & {"janus_lib_version"}, "0.1.0")


def _extends_ours(kind: type) -> bool:
    """Whether it is one of the library's records, such as `Model`, or a subclass of one."""
    return any(dataclasses.is_dataclass(base) and is_known_by_name(base) for base in kind.__mro__)


def own_members(kind: type) -> list[tuple[str, Any]]:
    """What a subclass, or a patch, has added to a class that is known by name."""
    members = []
    for base in kind.__mro__:
        for name, member in sorted(vars(base).items()):
            for wrapped in ("fget", "func", "__func__"):  # by property, staticmethod and the like
                member = getattr(member, wrapped, member)
            if isinstance(member, FunctionType):
                is_own = not is_known_module(member.__globals__.get("__name__"))
            else:
                is_own = not (is_known_by_name(base) or name.startswith(("__", "_abc_")))
            members += [(name, member)] * is_own
    return members


def _called(value: Any) -> str:
    name = getattr(value, "__name__", None)
    return repr(name) if isinstance(name, str) else f"an object of type {type(value).__name__}"


def _globals_read(function: FunctionType) -> dict[str, Any]:
    """By name, in order. A module's attribute is read as one name, such as `np.pi`."""
    read: dict[str, Any] = {}
    for code in code_within(function.__code__):
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for index, step in enumerate(steps):
            name = step.argval
            if step.opname == "IMPORT_NAME" and not is_known_module(name):
                raise FingerprintError(f"it imports {name!r} as it runs")
            is_global = step.opname in ("LOAD_GLOBAL", "LOAD_NAME")
            if is_global and name not in function.__globals__:
                _refuse_if_indirect(getattr(builtins, name, None))
            elif is_global:
                value = function.__globals__[name]
                from_the_top = isinstance(value, ModuleType) and value.__name__ in KNOWN_BY_NAME
                for then in steps[index + 1 :]:
                    is_attribute = then.opname in ("LOAD_ATTR", "LOAD_METHOD")
                    if not (is_attribute and isinstance(value, ModuleType)):
                        break
                    name, value = f"{name}.{then.argval}", getattr(value, then.argval, None)
                _refuse_if_indirect(value)
                is_spelled_out = from_the_top and is_known_by_name(value)
                read[name] = _SpelledOut(value) if is_spelled_out else value
        if {"query", "eval"} & set(code.co_names):  # pandas reads "@name" from its caller
            named = re.findall(r"@(\w+)", " ".join(c for c in code.co_consts if isinstance(c, str)))
            read |= {
                name: function.__globals__[name] for name in named if name in function.__globals__
            }
    return dict(sorted(read.items()))


def _refuse_if_indirect(value: Any) -> None:
    if any(value is each for each in _BY_NAME):
        raise FingerprintError(
            f"it looks values up with {value.__name__}, which cannot be followed"
        )


def code_within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from code_within(constant)
