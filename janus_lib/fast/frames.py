"""Perception in many recorded frames at once, pair by pair and in double precision."""

import math

import numpy as np

from janus_lib.fast.compiling import kernel
from janus_lib.model import Array


@kernel
def perceptions(
    first: int, last: int, swarms: Array, sight: tuple[float, ...], seen: Array
) -> None:
    """`janus_lib.agents.perception` for each of (frame, agent, x y θ). NaN is an absent agent.

    `sight` is cos α, sin α, the misalignment and the range.
    """
    cos_alpha, sin_alpha, turn, reach = sight
    for frame in range(first, last):
        swarm = swarms[frame]
        present = np.flatnonzero(np.isfinite(swarm[:, 0]))
        x, y, weights = swarm[present, 0], swarm[present, 1], np.empty(len(present))
        for i, viewer in enumerate(present):
            cos, sin = math.cos(swarm[viewer, 2] + turn), math.sin(swarm[viewer, 2] + turn)
            for j in range(len(x)):
                dx, dy = x[j] - x[i], y[j] - y[i]
                depth = (dx * cos + dy * sin) * sin_alpha - abs(dy * cos - dx * sin) * cos_alpha
                distance = math.sqrt(dx * dx + dy * dy)
                is_seen = (depth >= 0) & (distance > 0) & (distance <= reach)
                weights[j] = 1 / distance if is_seen else 0.0
            seen[frame, viewer] = weights.sum() / (2 * np.pi)
