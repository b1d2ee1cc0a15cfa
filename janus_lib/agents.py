"""The paper's Algorithm 1 in vectorised numpy.

This is the definition of right: the fast engine is tested against it.
"""

import json

import numpy as np
from numpy.typing import ArrayLike

from janus_lib.grid import cell_index
from janus_lib.model import Array, Model, cone_depth
from janus_lib.repulsion import Contacts

# Pairs held at once. Memory stays linear in n, and the temporaries stay in cache.
PAIRS_PER_BLOCK = 12_000
# Steps between chances to save progress.
STEPS_PER_CALL = 32
# A call's noise is drawn at once, so a large swarm takes fewer steps in each.
AGENT_STEPS_PER_CALL = 2_000_000


def perception(x: ArrayLike, y: ArrayLike, theta: ArrayLike, model: Model) -> Array:
    """Each agent's sum of the weight, by default 1/(2πd), over the agents in its cone.

    Args:
        x: The agents' places, µm.
        y: Likewise.
        theta: Their headings, rad, anticlockwise from the x axis.
        model: Sets the cone and the weight.

    Returns:
        One perception for each agent, in the weight's units: per µm for the paper's.

    Example:
        >>> seen = jl.perception([0, 10], [0, 0], [0, 0], jl.Model())  # one is behind the other
        >>> (2 * np.pi * seen).round(3).tolist()
        [0.1, 0.0]
    """
    xs, ys, headings = (np.asarray(values, dtype=float) for values in (x, y, theta))
    if xs.ndim != 1 or not xs.shape == ys.shape == headings.shape:
        shapes = f"{xs.shape}, {ys.shape} and {headings.shape}"
        raise ValueError(f"x, y and theta need one value per agent; their shapes are {shapes}")
    if not np.isfinite([xs, ys, headings]).all():
        raise ValueError("x, y and theta must be finite")
    seen = np.empty(len(xs))
    rows = max(1, PAIRS_PER_BLOCK // max(1, len(xs)))
    for start in range(0, len(xs), rows):
        block = slice(start, start + rows)
        dx, dy = xs - xs[block, None], ys - ys[block, None]
        in_cone = cone_depth(dx, dy, headings[block, None], model) >= 0
        weight = model.weigh(np.sqrt(dx * dx + dy * dy))
        seen[block] = (weight * in_cone).sum(axis=1)
    return seen


def move(swarm: Array, active: Array, noise: Array, model: Model, dt: float) -> None:
    """Advance the rows x, y and θ of `swarm` by one step; `noise` is (3, n) unit normals."""
    position, heading = swarm[:2], swarm[2]
    position += np.sqrt(2 * model.diffusion * dt) * noise[:2]
    position += active * (model.speed * dt) * np.array([np.cos(heading), np.sin(heading)])
    np.clip(position, 0, model.side, out=position)
    heading += np.sqrt(2 * model.rotational_diffusion * dt) * noise[2]
    heading %= 2 * np.pi


class ReferenceAgents:
    """Steps a swarm, and from step `count_from` on counts where inactive and active agents are."""

    def __init__(
        self,
        model: Model,
        swarm: Array,
        rng: np.random.Generator,
        dt: float,
        bins: int,
        count_from: int,
    ) -> None:
        self.model, self.swarm, self.rng, self.dt = model, swarm, rng, dt
        self.count_from, self.steps = count_from, 0
        self.steps_per_call = max(1, min(STEPS_PER_CALL, AGENT_STEPS_PER_CALL // swarm.shape[1]))
        self.counts = np.zeros((2, bins, bins), float if model.response else np.int64)
        self.contacts = Contacts(model, dt) if model.diameter else None

    @property
    def time(self) -> float:
        return self.steps * self.dt

    def activation(self) -> Array:
        x, y, heading = self.swarm
        seen = perception(x, y, heading, self.model)
        return self.model.activation(seen, self.model.threshold(len(x)))

    def advance(self, until: float) -> None:
        """Move some way towards the time `until`."""
        steps = min(round(until / self.dt) - self.steps, self.steps_per_call)
        self.take_steps(self.normals((steps, *self.swarm.shape)))

    def normals(self, shape: tuple[int, ...]) -> Array:
        return self.rng.standard_normal(shape)

    def take_steps(self, noises: Array) -> None:
        for noise in noises:
            active = self.activation()
            if self.steps >= self.count_from:
                column, row = cell_index(self.swarm[:2], self.counts.shape[1], self.model.side)
                for counts, share in zip(self.counts, (1 - active, 1 * active), strict=True):
                    np.add.at(counts, (row, column), share)
            move(self.swarm, active, noise, self.model, self.dt)
            if self.contacts:
                self.contacts.separate(self.swarm[:2])
            self.steps += 1

    def frame(self) -> dict[str, Array]:
        """Every agent now, and the share of the speed that it has in the next step."""
        swarm = self.swarm.copy()
        return {"position": swarm[:2].T, "heading": swarm[2], "active": self.activation()}

    def memory(self) -> dict[str, Array]:
        """All that `recall` needs to go on as if never stopped."""
        generator = np.frombuffer(json.dumps(self.rng.bit_generator.state).encode(), np.uint8)
        steps = np.array([self.steps])
        return {"swarm": self.swarm, "counts": self.counts, "steps": steps, "generator": generator}

    def recall(self, memory: dict[str, Array]) -> None:
        self.swarm, self.counts = memory["swarm"], memory["counts"]
        self.steps = int(memory["steps"][0])
        self.rng.bit_generator.state = json.loads(memory["generator"].tobytes())
