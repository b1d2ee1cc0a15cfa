"""A power-of-two FFT of eight columns at once.

A *strip* holds the columns as (row, real or imaginary, lane). A stack of strips holds a
two-dimensional array. Working strip by strip keeps the data in cache and lets the caller skip
the padding, which a library FFT cannot do.
"""

import numpy as np

from janus_lib.fast.compiling import kernel
from janus_lib.fast.lanes import WIDTH, aligned_zeros, load, store, transpose
from janus_lib.model import Array


def tables(size: int) -> tuple[Array, Array]:
    """The roots of unity as (cos, sin) rows, and the bit-reversed order of `size` rows."""
    angles = 2 * np.pi * np.arange(size) / size
    bits = size.bit_length() - 1
    order = np.array([int(f"{row:0{bits}b}"[::-1], 2) for row in range(size)], np.uint32)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1).astype(np.float32), order


def empty_strips(count: int, size: int) -> Array:
    """The spare row keeps equal rows of different strips out of the same cache set."""
    return aligned_zeros(count, size + 1, 2, WIDTH)


@kernel
def _rotated(strips: Array, s: int, row: int, roots: Array, power: int) -> tuple[Array, Array]:
    re, im = load(strips, (s, row, 0, 0)), load(strips, (s, row, 1, 0))
    cos, sin = roots[np.uint64(power), 0], roots[np.uint64(power), 1]
    return re * cos - im * sin, re * sin + im * cos


@kernel
def _put(strips: Array, s: int, row: int, re: Array, im: Array) -> None:
    store(strips, (s, row, 0, 0), re)
    store(strips, (s, row, 1, 0), im)


@kernel
def transform(strips: Array, s: int, roots: Array) -> None:
    """Replace strip s, given in bit-reversed order, by Σ_j z_j exp(+2πi jk/size)."""
    size, span = len(roots), 1
    if size & 0x2AAAAAAA:  # an odd power of two needs one radix-2 pass
        for i in range(0, size, 2):
            ar, ai = load(strips, (s, i, 0, 0)), load(strips, (s, i, 1, 0))
            br, bi = load(strips, (s, i + 1, 0, 0)), load(strips, (s, i + 1, 1, 0))
            _put(strips, s, i, ar + br, ai + bi)
            _put(strips, s, i + 1, ar - br, ai - bi)
        span = 2
    while span < size:
        groups = size // (4 * span)
        for group in range(groups):
            for j in range(span):
                i, power = 4 * span * group + j, j * groups
                ar, ai = load(strips, (s, i, 0, 0)), load(strips, (s, i, 1, 0))
                br, bi = _rotated(strips, s, i + span, roots, 2 * power)
                cr, ci = _rotated(strips, s, i + 2 * span, roots, power)
                dr, di = _rotated(strips, s, i + 3 * span, roots, 3 * power)
                ar, ai, br, bi = ar + br, ai + bi, ar - br, ai - bi
                cr, ci, dr, di = cr + dr, ci + di, cr - dr, ci - di
                _put(strips, s, i, ar + cr, ai + ci)
                _put(strips, s, i + span, br - di, bi + dr)
                _put(strips, s, i + 2 * span, ar - cr, ai - ci)
                _put(strips, s, i + 3 * span, br + di, bi - dr)
        span *= 4


@kernel
def turn(strip: Array, s: int, target: Array, order: Array) -> None:
    """Copy strip[0], which is strip s of its array, into that array's transpose `target`.

    Rows that `target` has no strips for are dropped, and it is left in bit-reversed order.
    """
    for t in range(len(target)):
        for part in range(2):
            r = t * WIDTH
            block = transpose(
                (
                    load(strip, (0, r, part, 0)),
                    load(strip, (0, r + 1, part, 0)),
                    load(strip, (0, r + 2, part, 0)),
                    load(strip, (0, r + 3, part, 0)),
                    load(strip, (0, r + 4, part, 0)),
                    load(strip, (0, r + 5, part, 0)),
                    load(strip, (0, r + 6, part, 0)),
                    load(strip, (0, r + 7, part, 0)),
                )
            )
            for lane in range(WIDTH):
                store(target, (t, order[np.uint64(s * WIDTH + lane)], part, 0), block[lane])
