"""Perception in many recorded frames at once, pair by pair and in double precision."""

import math

import numpy as np

from janus_lib.fast.compiling import kernel
from janus_lib.model import Array


@kernel
def perceptions(
    first: int, last: int, swarms: Array, cos_alpha: float, sin_alpha: float, seen: Array
) -> None:
    """`janus_lib.agents.perception` for each of (frame, agent, x y θ). NaN is an absent agent."""
    for frame in range(first, last):
        swarm = swarms[frame]
        present = np.flatnonzero(np.isfinite(swarm[:, 0]))
        x, y, weights = swarm[present, 0], swarm[present, 1], np.empty(len(present))
        for i, viewer in enumerate(present):
            cos, sin = math.cos(swarm[viewer, 2]), math.sin(swarm[viewer, 2])
            for j in range(len(x)):
                dx, dy = x[j] - x[i], y[j] - y[i]
                depth = (dx * cos + dy * sin) * sin_alpha - abs(dy * cos - dx * sin) * cos_alpha
                distance = math.sqrt(dx * dx + dy * dy)
                weights[j] = 1 / distance if (depth >= 0) & (distance > 0) else 0.0
            seen[frame, viewer] = weights.sum() / (2 * np.pi)
