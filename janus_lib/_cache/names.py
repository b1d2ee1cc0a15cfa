"""Which functions, classes and modules a name is enough for, and that name."""

import inspect
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from janus_lib._moved import last_released_path

KNOWN_BY_NAME = {"janus_lib", "numpy", "scipy", "xarray", "pandas", *sys.stdlib_module_names}
# Outside these no two of the library's names are the same, so it is free to move them.
# These are the paths as released, which keys hold wherever the code is now.
REUSED_NAMES = ("janus_lib.fast.", "janus_lib.cli.", "janus_lib.files.tracks.")
_STANDARD_LIBRARY = str(Path(inspect.__file__).parent)


def is_known_module(name: object) -> bool:
    package = str(name).partition(".")[0]
    if package in sys.stdlib_module_names:  # a user's own profile.py hides Python's
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        return not file.endswith(".py") or file.startswith(_STANDARD_LIBRARY)
    return package in KNOWN_BY_NAME


def is_known_by_name(value: Any) -> bool:
    if isinstance(value, ModuleType):
        return is_known_module(value.__name__)
    if isinstance(value, np.ufunc):  # scipy's do not say where they are from
        return "vectorized" not in value.__name__
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not isinstance(module, str) or not is_known_module(module) or not name:
        return False
    found = sys.modules.get(module)
    for word in name.split("."):
        found = getattr(found, word, None)
    return found is value


def short_name(value: Any) -> list[str]:
    """Without its module, which a new version may rename. Only some versions give a ufunc one."""
    module = "" if isinstance(value, np.ufunc) else getattr(value, "__module__", "")
    return ["named", module.partition(".")[0], value.__name__]


def full_name(value: Any) -> list[str]:
    """The short name, and wherever that could also mean something else, the whole path."""
    short = short_name(value)
    if isinstance(value, ModuleType):
        return short
    if isinstance(value, np.ufunc):
        return short if getattr(np, value.__name__, None) is value else [*short, "not numpy's"]
    _, package, name = short
    path = f"{last_released_path(value.__module__)}.{value.__qualname__}"
    if package == "janus_lib":
        is_enough = value.__qualname__ == name and not path.startswith(REUSED_NAMES)
    else:
        is_enough = vars(sys.modules[package]).get(name) is value
    return short if is_enough else [*short, path]
