"""Line integrals through a round density."""

import math

import numpy as np

from janus_lib.fast.compiling import kernel
from janus_lib.model import Array


@kernel
def ray_integrals(
    density: Array, edges: Array, r: Array, angles: Array, reach: float = math.inf
) -> Array:
    """∫ρ̄ along the ray that leaves each r at each angle from outward, as far as `reach`.

    A density that is constant in shells is a stack of uniform discs, so this is a sum of chords.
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
                row[j] += height * (min(leaves, reach) - min(enters, reach))
    return total
