"""Algorithm 1, compiled. It draws the same random numbers as the numpy engine."""

import math
from typing import Any

import numpy as np
from numba.typed import List

from janus_lib.agents import ReferenceAgents
from janus_lib.fast import tree
from janus_lib.fast.compiling import in_thread, kernel, split
from janus_lib.fast.contacts import FastContacts
from janus_lib.fast.tables import table_of
from janus_lib.fast.tree import TILE, Cone
from janus_lib.model import Array, Model

Motion = tuple[float, float, float, float]  # the stride, the two noises' sizes, and the side
# Below this many agents a step is shorter than the time it takes to wake a thread.
THREADED_FROM = 2000
Viewer, UNSEEN, NEAR, FAR = tree.Viewer, 0.0, 1.0, 2.0  # released names, which nothing here uses


class FastAgents(ReferenceAgents):
    """The reference engine's clock, random stream and counts, with a compiled step."""

    def __init__(
        self,
        model: Model,
        swarm: Array,
        rng: np.random.Generator,
        dt: float,
        bins: int,
        count_from: int,
        threads: int,
    ) -> None:
        super().__init__(model, swarm, rng, dt, bins, count_from)
        n = swarm.shape[1]
        self.contacts = FastContacts(model, dt, n) if model.diameter else None
        self.threads = threads if n >= THREADED_FROM else 1
        self.order, (self.tiles, self.nodes) = np.zeros(n, np.int64), tree.empty_tree(n)
        self.active, self.direction = (
            np.zeros(n, float if model.response else bool),
            np.zeros((2, n)),
        )
        self.has_own_rule = bool(model.weight or model.response)
        turn = (math.cos(model.misalignment), math.sin(model.misalignment))
        reach = (model.vision_range,) if model.vision_range < 2 * model.side else ()
        self.cone = (*model.cone_edge, 2 * np.pi * model.threshold(n), *turn, *reach)
        self.seeing = (self.order, self.tiles, self.nodes, self.cone)
        # Ctrl-C crashes numba while it takes in a generator, so that is done once, and in a
        # thread that gets no signals.
        self.held_rng = in_thread(_held, rng).result()
        spreads = np.sqrt(2 * dt * np.array([model.diffusion, model.rotational_diffusion]))
        self.motion = (model.speed * dt, float(spreads[0]), float(spreads[1]), model.side)
        # The agents are sorted once a call, which must end before the tiles have mixed.
        drift = 0.15 * model.side * math.sqrt(TILE / n)  # about a third of a tile
        steps = drift / max(math.hypot(*self.motion[:2]), drift / self.steps_per_call)
        self.steps_per_call = max(1, round(steps))

    def activation(self) -> Array:
        tree.sort(self.swarm, self.model.side, self.order)
        self._decide()
        return self.active.copy()

    def normals(self, shape: tuple[int, ...]) -> Array:
        drawn = np.empty(shape)
        _draw(self.held_rng, drawn.reshape(-1))
        return drawn

    def take_steps(self, noises: Array) -> None:
        tree.sort(self.swarm, self.model.side, self.order)
        moving = (self.swarm, self.direction, self.active, self.counts, self.motion)
        if self.threads == 1 and not self.contacts and not self.has_own_rule:
            _take_steps(noises, self.count_from - self.steps, *moving, *self.seeing)
            self.steps += len(noises)
            return
        for noise in noises:
            self._decide()
            _move(noise, self.steps >= self.count_from, *moving)
            if self.contacts:
                self.contacts.separate(self.swarm[:2])
            self.steps += 1

    def _decide(self) -> None:
        _face(self.swarm[2], self.direction)
        tree.pack(self.swarm, self.direction, *self.seeing)
        n, model = len(self.order), self.model
        if not self.has_own_rule:
            split(tree.decide, n, self.threads, *self.seeing, self.active)
            return
        unit = model.reference_perception() if model.weight else 1 / (2 * np.pi)  # fits float32
        table, seen = table_of(model.weight, 1 / unit), np.empty(n)
        split(tree.perceive, n, self.threads, self.order, self.tiles, self.cone, table, seen)
        self.active[:] = model.activation(unit * seen, model.threshold(n))


@kernel
def _held(rng: np.random.Generator) -> Any:
    return List([rng])


@kernel
def _draw(held: Any, normals: Array) -> None:
    """numpy's own numbers, which compiled code draws in under half the time."""
    rng = held[0]
    for i in range(len(normals)):
        normals[i] = rng.standard_normal()


@kernel
def _take_steps(
    noises: Array,
    count_from: int,
    swarm: Array,
    direction: Array,
    active: Array,
    counts: Array,
    motion: Motion,
    order: Array,
    tiles: Array,
    nodes: Array,
    cone: Cone,
) -> None:
    """In a small swarm, calls from Python would cost as much as the work."""
    for step in range(len(noises)):
        _face(swarm[2], direction)
        tree.pack(swarm, direction, order, tiles, nodes, cone)
        tree.decide(0, len(order), order, tiles, nodes, cone, active)
        _move(noises[step], step >= count_from, swarm, direction, active, counts, motion)


@kernel
def _face(headings: Array, direction: Array) -> None:
    """cos θ and sin θ to 1e-15, by a series that vectorises: of a quarter angle, doubled twice."""
    for agent in range(len(headings)):
        quarter = (headings[agent] - np.pi) / 4
        cos = sin = 1.0
        for power in range(16, 0, -2):
            cos = 1 - cos * (quarter * quarter * (1 / (power * (power - 1))))
            sin = 1 - sin * (quarter * quarter * (1 / (power * (power + 1))))
        cos, sin = 2 * cos * cos - 1, 2 * cos * sin * quarter
        direction[0, agent], direction[1, agent] = sin * sin - cos * cos, -2 * cos * sin


@kernel
def _move(
    noise: Array,
    counted: bool,
    swarm: Array,
    direction: Array,
    active: Array,
    counts: Array,
    motion: Motion,
) -> None:
    (stride, jitter, wobble, side), bins = motion, counts.shape[1]
    for agent in range(len(active) if counted else 0):
        column = min(int(swarm[0, agent] * (bins / side)), bins - 1)
        row = min(int(swarm[1, agent] * (bins / side)), bins - 1)
        counts[0, row, column] += 1 - active[agent]
        counts[1, row, column] += active[agent]
    for axis in range(2):
        for agent in range(len(active)):
            place = swarm[axis, agent] + jitter * noise[axis, agent]
            place += active[agent] * stride * direction[axis, agent]
            swarm[axis, agent] = min(max(place, 0.0), side)
    for agent in range(len(active)):
        heading = swarm[2, agent] + wobble * noise[2, agent]
        swarm[2, agent] = heading if 0 <= heading < 2 * np.pi else heading % (2 * np.pi)
