"""A function's own code as its syntax tree, for results that every version of Python must find.

A user's store spells code as `bytecode`, which needs no source, and so suits lambdas and prompts.
"""

import ast
import functools
import inspect
import sys
import textwrap
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from janus_lib._cache.fingerprint import FingerprintError, code_within


def syntax(function: FunctionType) -> Any:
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
