"""Maximises a likelihood that takes many trials at once, and gives each block's share.

`sizes` names the numbers that are free, each with its rough size.
"""

import contextlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint, minimize

from janus_lib.model import Array

Values = dict[str, float]
Likelihood = Callable[[Mapping[str, Any]], Array]
LIMITS = {  # any other is zero or more
    "alpha": (np.pi / 90, np.pi),
    "threshold_ratio": (1e-3, 1e3),
    "diffusion": (1e-9, np.inf),
    "softness": (0.02**2, 16),
    "blur": (0, 1),
}
MOST_TRIES = 12
BLOCKS = 2000  # with more, the summit is rougher, and a small gain matters less than the biases


def _limits(names: Iterable[str]) -> Array:
    return np.array([LIMITS.get(name, (0, np.inf)) for name in names]).T


def _slopes(likelihood: Likelihood, at: Values, nudges: Values) -> tuple[float, Array]:
    """The log-likelihood, and each block's slopes by (block, name)."""
    names, room = list(nudges), _limits(nudges)[1] - [at[name] for name in nudges]
    steps = np.where(room < list(nudges.values()), -1, 1) * list(nudges.values())
    moved = {
        name: at[name] + np.append(0, row) for name, row in zip(names, np.diag(steps), strict=True)
    }
    blocks = likelihood(at | moved)
    return float(blocks[0].sum()), (blocks[1:] - blocks[0]).T / steps


def information_at(likelihood: Likelihood, at: Values, sizes: Values) -> tuple[Array, Array]:
    """The slopes, and their scatter among blocks. A little is added, for names with no effect."""
    slopes = _slopes(likelihood, at, {name: size / 300 for name, size in sizes.items()})[1]
    return slopes.sum(axis=0), slopes.T @ slopes + np.diag([0.1 / k**2 for k in sizes.values()])


def climb(likelihood: Likelihood, at: Values, sizes: Values) -> Values:
    """To the greatest likelihood. The coordinates suit only a start that is near it."""
    for _ in range(5 if sizes else 0):
        at, is_there = _climb_nearby(likelihood, at, sizes)
        if is_there:
            break
    return at


def _climb_nearby(likelihood: Likelihood, at: Values, sizes: Values) -> tuple[Values, bool]:
    """In coordinates where each standard error is about 1. Also says if it has arrived."""
    information, (low, high) = information_at(likelihood, at, sizes)[1], _limits(sizes)
    axes, origin = np.linalg.inv(np.linalg.cholesky(information)).T, [at[k] for k in sizes]
    nudges = dict(zip(sizes, 0.05 / np.sqrt(np.diag(information)), strict=True))
    tried: dict[float, Values] = {}
    roughness = 1.0

    def loss(z: Array) -> tuple[float, Array]:
        nonlocal roughness
        trial = at | dict(zip(sizes, np.clip(origin + axes @ z, low, high).tolist(), strict=True))
        height, slopes = _slopes(likelihood, trial, nudges)
        roughness = max(1, len(slopes) / BLOCKS)
        is_level = abs(height - max(tried, default=np.inf)) < 0.05 * roughness
        tried[height] = trial
        if is_level or len(tried) > MOST_TRIES:  # the slopes are too rough to gain more
            raise StopIteration
        return -height, -slopes.sum(axis=0) @ axes

    unit = np.linalg.norm(axes, axis=1)
    inside = LinearConstraint(axes / unit[:, None], (low - origin) / unit, (high - origin) / unit)
    with contextlib.suppress(StopIteration):
        minimize(loss, 0 * unit, jac=True, method="SLSQP", constraints=inside, tol=0.05)
    # A short climb that has levelled off is done, but one that was cut off may still be gaining.
    gain = (max(tried) - next(iter(tried))) / roughness
    return tried[max(tried)], gain < (3 if len(tried) > MOST_TRIES else 30)
