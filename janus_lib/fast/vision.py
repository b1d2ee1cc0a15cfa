"""The PDE's perception and threshold, written straight into the signs of the field."""

import numpy as np
from scipy import fft

from janus_lib.fast.compiling import kernel, split
from janus_lib.fast.fourier import empty_strips, tables, transform, turn
from janus_lib.fast.lanes import (
    WIDTH,
    aligned_zeros,
    if_above,
    lane_sum,
    load,
    magnitude,
    round_up,
    spread,
    store,
    with_sign,
)
from janus_lib.grid import Grid
from janus_lib.model import Array, Model
from janus_lib.pde import Kernel, grid_threshold, vision_kernel


class Vision:
    """Decides which cells are active.

    Opposite headings see E + O and E − O, from the even and the odd part of one kernel. The
    real multiplier Re K̂ + Im K̂ turns the density's spectrum into E − iO, so one complex
    transform serves both.
    """

    def __init__(
        self, model: Model, grid: Grid, threads: int, weights: Kernel = vision_kernel
    ) -> None:
        size = max(2 * WIDTH, 1 << (2 * grid.nx - 1).bit_length())
        views = grid.ntheta if grid.ntheta % 2 else grid.ntheta // 2
        self.threads = min(threads, views)
        self.roots, self.order = tables(size)
        self.multipliers = aligned_zeros(views, size // WIDTH, size, WIDTH)
        for multiplier, heading in zip(self.multipliers, grid.headings, strict=False):
            spectrum = fft.fft2(weights(model, grid, heading, size))
            scaled = (spectrum.real + spectrum.imag) / (size**2 * grid_threshold(model))
            multiplier[:] = scaled.reshape(-1, WIDTH, size).transpose(0, 2, 1)
        self.spectrum = empty_strips(size // WIDTH, size)
        self.strip = [empty_strips(1, size) for _ in range(self.threads)]
        self.seen = [empty_strips(round_up(grid.nx) // WIDTH, size) for _ in range(self.threads)]
        self.switched = np.zeros(views)

    def __call__(self, field: Array, density: Array, signs: bool = True) -> float:
        """Set the field's signs from `density` (per µm²); return the sum that changed sign.

        Without `signs`, fill the field with V/P* itself.
        """
        _forward(density, self.strip[0], self.spectrum, self.roots, self.order)
        split(self._look, self.threads, self.threads, field, signs)
        return float(self.switched.sum())

    def _look(self, thread: int, _last: int, field: Array, signs: bool) -> None:
        _activate(
            thread,
            self.threads,
            field,
            self.spectrum,
            self.multipliers,
            self.strip[thread],
            self.seen[thread],
            self.roots,
            self.order,
            self.switched,
            signs,
        )


@kernel
def _forward(density: Array, strip: Array, spectrum: Array, roots: Array, order: Array) -> None:
    """The conjugate of the zero-padded density's spectrum."""
    spectrum.fill(0)
    for s in range(density.shape[1] // WIDTH):
        strip.fill(0)
        for y in range(len(density)):
            store(strip, (0, order[y], 0, 0), load(density, (y, s * WIDTH)))
        transform(strip, 0, roots)
        turn(strip, s, spectrum, order)
    for s in range(len(spectrum)):
        transform(spectrum, s, roots)


@kernel
def _activate(
    first: int,
    stride: int,
    field: Array,
    spectrum: Array,
    multipliers: Array,
    strip: Array,
    seen: Array,
    roots: Array,
    order: Array,
    switched: Array,
    signs: bool,
) -> None:
    views = len(multipliers)
    for view in range(first, views, stride):
        for s in range(len(spectrum)):
            for row in range(len(roots)):
                factor, place = load(multipliers, (view, s, row, 0)), order[row]
                store(strip, (0, place, 0, 0), factor * load(spectrum, (s, row, 0, 0)))
                store(strip, (0, place, 1, 0), 0 - factor * load(spectrum, (s, row, 1, 0)))
            transform(strip, 0, roots)
            turn(strip, s, seen, order)
        for s in range(len(seen)):
            transform(seen, s, roots)
        switched[view] = _set_signs(field, view, seen, -1.0, signs)
        if views < field.shape[1]:
            switched[view] += _set_signs(field, view + views, seen, 1.0, signs)


@kernel
def _set_signs(field: Array, k: int, seen: Array, odd_sign: float, signs: bool) -> float:
    switched = spread(0)
    for y in range(len(field) - 2):
        for s in range(len(seen)):
            ratio = load(seen, (s, y, 0, 0)) + odd_sign * load(seen, (s, y, 1, 0))  # V / P*
            old = load(field, (y + 1, k, (s + 1) * WIDTH))
            new = with_sign(old, if_above(ratio, 1, 1, -1)) if signs else ratio
            store(field, (y + 1, k, (s + 1) * WIDTH), new)
            switched += magnitude(new - old)
    return lane_sum(switched) / 2
