"""Algorithm 1, compiled. It draws the same random numbers as the numpy engine.

An agent needs to know only whether its perception is above P*, so most pairs are skipped with
no loss of exactness. Neighbours are packed into tiles, each inside a known circle. Tiles outside
the cone are ignored. Those far inside it are bounded above and below, and summed pair by pair
only when the bounds leave the answer open.
"""

import math

import numpy as np

from janus_lib.agents import ReferenceAgents
from janus_lib.fast.compiling import kernel, split
from janus_lib.fast.lanes import (
    WIDTH,
    aligned_zeros,
    if_above,
    inverse_root,
    lane_sum,
    load,
    magnitude,
    round_up,
    spread,
    store,
)
from janus_lib.model import Array, Model

TILE = 32
UNSEEN, NEAR, FAR = 0.0, 1.0, 2.0  # a near tile is close by, or on the cone's edge
Cone = tuple[float, float, float]  # cos α, sin α, and the threshold on the sum of 1/d
Viewer = tuple[Array, Array, Array, Array]  # x, y, cos θ, sin θ
# Below this many agents a step is shorter than the time it takes to wake a thread.
THREADED_FROM = 2000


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
        tiles = round_up(n, TILE) // TILE
        self.threads = threads if n >= THREADED_FROM else 1
        self.packed = aligned_zeros(tiles, 3, TILE)  # x, y, and 1 for a slot in use
        self.circles = aligned_zeros(5, round_up(tiles))  # x, y, radius, variance, agents
        self.circles[3] = 1  # unused tiles must not divide by zero
        self.order, self.active = np.arange(n), np.zeros(n, np.bool_)
        self.direction = np.zeros((2, n))
        self.cone = (*model.cone_edge, 2 * np.pi * model.threshold(n))
        spreads = np.sqrt(2 * dt * np.array([model.diffusion, model.rotational_diffusion]))
        self.motion = (model.speed * dt, float(spreads[0]), float(spreads[1]), model.side)

    def activation(self) -> Array:
        self._sort()
        self._decide()
        return self.active.copy()

    def take_steps(self, noises: Array) -> None:
        self._sort()
        for noise in noises:
            self._decide()
            if self.steps >= self.count_from:
                _count(self.swarm, self.active, self.counts, self.model.side)
            _move(self.swarm, self.direction, self.active, noise, *self.motion)
            if self.contacts:
                self.contacts.separate(self.swarm[:2])
            self.steps += 1

    def _sort(self) -> None:
        """Order the agents by y within strips of x, so that each tile is compact."""
        x, y, _ = self.swarm
        self.order = np.argsort(x)
        strip = TILE * math.ceil(math.sqrt(len(self.packed)))
        rank = np.arange(len(x)) // strip * (2 * self.model.side) + y[self.order]
        self.order = self.order[np.argsort(rank)]

    def _decide(self) -> None:
        _pack(self.swarm, self.order, self.packed, self.circles)
        split(
            _decide,
            len(self.active),
            self.threads,
            self.swarm,
            self.packed,
            self.circles,
            self.cone,
            self.direction,
            self.active,
        )


@kernel
def _pack(swarm: Array, order: Array, packed: Array, circles: Array) -> None:
    for tile in range(len(packed)):
        members = min(TILE, len(order) - tile * TILE)
        x = y = reach = variance = 0.0
        for slot in range(members):
            agent = np.uint64(order[tile * TILE + slot])
            packed[tile, 0, slot], packed[tile, 1, slot] = swarm[0, agent], swarm[1, agent]
            packed[tile, 2, slot] = 1
            x, y = x + swarm[0, agent], y + swarm[1, agent]
        x, y = x / members, y / members
        for slot in range(members):
            squared = (packed[tile, 0, slot] - x) ** 2 + (packed[tile, 1, slot] - y) ** 2
            reach, variance = max(reach, squared), variance + squared
        circles[0, tile], circles[1, tile] = x, y
        circles[3, tile], circles[4, tile] = variance / members + 1e-12, members
        circles[2, tile] = math.sqrt(reach) + 1e-5 * (x + y) + 1e-6  # a margin for rounding


@kernel
def _depth(dx: Array, dy: Array, viewer: Viewer, cone: Cone) -> Array:
    """`cone_depth`. Its size never exceeds the distance to the cone's edge."""
    cos, sin = viewer[2], viewer[3]
    return (dx * cos + dy * sin) * cone[1] - magnitude(dy * cos - dx * sin) * cone[0]


@kernel
def _sum_tiles(
    packed: Array, kinds: Array, kind: float, listed: Array, viewer: Viewer, cone: Cone
) -> float:
    """The exact sum of 1/d over the agents in the cone, in the tiles of one kind."""
    count = 0
    for tile in range(len(packed)):  # without a branch, which would be mispredicted
        listed[np.uint64(count)] = tile
        count += kinds[tile] == kind
    seen = spread(0)
    for i in range(count):
        tile = listed[np.uint64(i)]
        for slot in range(0, TILE, WIDTH):
            dx = load(packed, (tile, 0, slot)) - viewer[0]
            dy = load(packed, (tile, 1, slot)) - viewer[1]
            squared = dx * dx + dy * dy
            weight = if_above(squared, 1e-30, inverse_root(squared), 0)
            weight = if_above(0, _depth(dx, dy, viewer, cone), 0, weight)
            seen += weight * load(packed, (tile, 2, slot))
    return lane_sum(seen)


@kernel
def _decide(
    first: int,
    last: int,
    swarm: Array,
    packed: Array,
    circles: Array,
    cone: Cone,
    direction: Array,
    active: Array,
) -> None:
    threshold = cone[2]
    kinds, listed = np.empty(circles.shape[1], np.float32), np.empty(len(packed), np.uint32)
    for agent in range(first, last):
        cos, sin = math.cos(swarm[2, agent]), math.sin(swarm[2, agent])
        direction[0, agent], direction[1, agent] = cos, sin
        viewer = (spread(swarm[0, agent]), spread(swarm[1, agent]), spread(cos), spread(sin))
        least, slack = spread(0), spread(0)
        for t in range(0, circles.shape[1], WIDTH):
            dx, dy = load(circles, (0, t)) - viewer[0], load(circles, (1, t)) - viewer[1]
            radius, variance = load(circles, (2, t)), load(circles, (3, t))
            squared, depth = dx * dx + dy * dy, _depth(dx, dy, viewer, cone)
            kind = if_above(depth, radius, if_above(squared, 4 * radius * radius, FAR, NEAR), NEAR)
            store(kinds, (t,), if_above(0, depth + radius, UNSEEN, kind))
            # With u = 1/√(mean d²), the mean of 1/d is at least u (Jensen), and beyond two
            # radii at most u (1 + 3.5 u² variance) (Taylor, about the centroid).
            u = inverse_root(squared + variance)
            bound = if_above(kind, NEAR, load(circles, (4, t)) * u, 0)
            least += bound
            slack += bound * (3.5 * variance * u * u)
        far = lane_sum(least)
        near = 0.0 if far > threshold else _sum_tiles(packed, kinds, NEAR, listed, viewer, cone)
        if threshold - lane_sum(slack) < near + far <= threshold:
            far = _sum_tiles(packed, kinds, FAR, listed, viewer, cone)
        active[agent] = near + far > threshold


@kernel
def _count(swarm: Array, active: Array, counts: Array, side: float) -> None:
    bins = counts.shape[1]
    for agent in range(len(active)):
        column = min(int(swarm[0, agent] * (bins / side)), bins - 1)
        row = min(int(swarm[1, agent] * (bins / side)), bins - 1)
        counts[int(active[agent]), row, column] += 1


@kernel
def _move(
    swarm: Array,
    direction: Array,
    active: Array,
    noise: Array,
    stride: float,
    jitter: float,
    wobble: float,
    side: float,
) -> None:
    for agent in range(len(active)):
        for axis in range(2):
            place = swarm[axis, agent] + jitter * noise[axis, agent]
            place += active[agent] * stride * direction[axis, agent]
            swarm[axis, agent] = min(max(place, 0.0), side)
        heading = swarm[2, agent] + wobble * noise[2, agent]
        swarm[2, agent] = heading if 0 <= heading < 2 * np.pi else heading % (2 * np.pi)
