"""What the same code means now that it did not when results were first stored.

A fingerprint knows the library's functions only by name, so these go into a key beside it. There
are none for most code, whose older results therefore keep their keys.
"""

import inspect
import math
import operator
import sys
from typing import Any

import numpy as np

from janus_lib._cache.fingerprint import bytecode, fingerprint, own_members
from janus_lib.model import Model

_RUN = {"t_end": 10_000, "seed": 0, "method": "fast", "initial": "random"}
# The defaults that can change a result, as first released. Add to these, but never edit one.
RELEASED_DEFAULTS: dict[str, dict[str, Any]] = {
    "Model": {
        **{"alpha": math.pi / 2, "threshold_ratio": 1.0, "side": 250.0, "r0": 125.0},
        **{"speed": 0.2, "diffusion": 0.02, "rotational_diffusion": 1 / 110},
        **{"diameter": 0.0, "stiffness": 1.0, "misalignment": 0.0, "vision_range": math.inf},
        **{"weight": None, "response": None},
    },
    "solve_pde": {
        **_RUN,
        **{"nx": 64, "ntheta": 30, "scheme": "upwind", "times": 11, "tolerance": 1e-4, "n": None},
    },
    "simulate_agents": {
        **_RUN,
        **{"n": None, "dt": 0.5, "times": 101, "bins": 128, "average_from": None},
    },
    "solve_radial": {"nr": 200, "npsi": 32, "initial": None},
    "sweep": {"independent": True},
    "measure": {"frame": "group"},
    "summarise": {"frame": "group"},
    "density": {"part": "total"},
    "cross_sections": {"angles": 20},
    "mean_cross_section": {"angles": 20},
    "l1_distance": {"smooth": 0.0},
    "running.starts": {"DEFAULT_AGENTS": 1000, "RANDOM_CELLS": 75},
}
# Wrong results that a release gave, with the words in any code that could have met them.
MENDED = {"new noise": ("agents", "initial"), "numpy's True ends a run": ("on_frame",)}


def defaults_of(path: str) -> dict[str, Any]:
    """Today's, of a function or a module of the library."""
    holder = operator.attrgetter(path)(sys.modules["janus_lib"])
    if inspect.ismodule(holder):
        return vars(holder)
    return {name: each.default for name, each in inspect.signature(holder).parameters.items()}


def changed_defaults() -> dict[str, Any]:
    return {
        f"{path}.{name}": now
        for path, released in RELEASED_DEFAULTS.items()
        for name, now in defaults_of(path).items()
        if name in released and not np.array_equal(now, released[name])
    }


def revisions(described: Any) -> list[Any]:
    """For the code that a fingerprint describes."""
    text, changed = str(described), changed_defaults()
    if patches := own_members(Model):
        changed["Model"] = fingerprint(patches, bytecode)
    mended = [name for name, words in MENDED.items() if all(word in text for word in words)]
    return [changed] * bool(changed) + mended
