"""Line integrals through a round density."""

import math
from typing import Any

import numpy as np

from janus_lib.fast.compiling import kernel
from janus_lib.fast.tables import area, table_of
from janus_lib.model import Array, Model


def sight(model: Model) -> tuple[float, Any]:
    """The last two arguments of the kernels below."""
    return model.vision_range, table_of(model.weight, 2 * np.pi, np.float64)


@kernel
def ray_integrals(
    density: Array,
    edges: Array,
    r: Array,
    angles: Array,
    reach: float = math.inf,
    weight: Any = None,
) -> Array:
    """∫ρ̄ along the ray that leaves each r at each angle from outward, as far as `reach`.

    A density that is constant in shells is a stack of uniform discs, so this is a sum of chords.
    `weight` is a table of what each µm counts for, if that is not 1.
    """
    total = np.zeros((len(r), len(angles)))
    cos, sin = np.cos(angles), np.sin(angles)
    for i in range(len(r)):
        along, miss, row = r[i] * cos, (r[i] * sin) ** 2, total[i]
        for disc in range(len(density)):
            height = density[disc] - (density[disc + 1] if disc + 1 < len(density) else 0.0)
            squared = edges[disc + 1] ** 2
            for j in range(len(angles)):
                half = math.sqrt(max(squared - miss[j], 0.0))
                enters, leaves = max(-half - along[j], 0.0), max(half - along[j], 0.0)
                row[j] += height * (
                    area(weight, min(leaves, reach)) - area(weight, min(enters, reach))
                )
    return total


@kernel
def wavy_rays(
    edges: Array, r: float, angles: Array, mode: int, reach: float = math.inf, weight: Any = None
) -> Array:
    """∫ e^{imφ} ds through each shell, along each ray that leaves r: an array (angle, shell).

    φ is the polar angle from the viewer's own, taken at the middle of each crossing.
    """
    total = np.zeros((len(angles), len(edges) - 1), np.complex128)
    for j in range(len(angles)):
        direction = complex(math.cos(angles[j]), math.sin(angles[j]))
        nearest, miss, inner = -r * direction.real, (r * direction.imag) ** 2, 0.0
        for shell in range(len(edges) - 1):
            outer = math.sqrt(max(edges[shell + 1] ** 2 - miss, 0.0))
            for before, after in ((-outer, -inner), (inner, outer)):
                enters, leaves = max(nearest + before, 0.0), min(nearest + after, reach)
                if leaves > enters:
                    place = r + direction * (enters + leaves) / 2
                    turn = place * (1 / math.sqrt(place.real**2 + place.imag**2))
                    wave = complex(area(weight, leaves) - area(weight, enters))
                    for _ in range(mode):
                        wave *= turn
                    total[j, shell] += wave
            inner = outer
    return total
