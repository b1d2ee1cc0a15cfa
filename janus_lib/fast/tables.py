"""A rule's curves as tables that compiled code reads with no search.

A float32's leading bits are its place in the table, so each doubling has 1,024 cells. A cell
holds the curve's mean, and the intercept that makes `intercept + mean × x` its area from 0.
"""

import functools
from typing import Any

import numpy as np

from janus_lib.curves import Curve
from janus_lib.fast.compiling import inlined
from janus_lib.fast.lanes import gather, larger, smaller
from janus_lib.model import Array

LEAST, MOST, SPARE_BITS = 2.0**-17, 2.0**17, 13
FIRST, LAST = (int(np.float32(x).view(np.int32)) >> SPARE_BITS for x in (LEAST, MOST))


@functools.lru_cache(maxsize=8, typed=True)
def table_of(curve: Curve | None, scale: float = 1.0, dtype: Any = np.float32) -> Any:
    """The means and the intercepts, of a curve times `scale`. None stays None."""
    if curve is None:
        return None
    edges = (
        (np.arange(FIRST, LAST + 2, dtype=np.int32) << SPARE_BITS).view(np.float32).astype(float)
    )
    area = scale * curve.area(edges)
    means = np.diff(area) / np.diff(edges)
    means[np.abs(means) < 1e-30] = 0  # denormal numbers are slow
    return means.astype(dtype), (area[:-1] - means * edges[:-1]).astype(dtype)


@inlined
def values(table: Any, x: Array) -> Array:
    """The curve, at eight x."""
    return gather(table[0], smaller(larger(x, LEAST), MOST), SPARE_BITS, FIRST)


@inlined
def areas(table: Any, x: Array) -> Array:
    """Its integral from 0, at eight x."""
    within = smaller(larger(x, LEAST), MOST)
    mean = gather(table[0], within, SPARE_BITS, FIRST)
    return gather(table[1], within, SPARE_BITS, FIRST) + mean * x


@inlined
def area(table: Any, x: float) -> float:
    """The same at one x. With no table the curve is 1."""
    if table is None:
        return x
    cell = (np.float32(min(max(x, LEAST), MOST)).view(np.int32) >> SPARE_BITS) - FIRST
    return table[1][cell] + table[0][cell] * x
