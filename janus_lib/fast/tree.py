"""Decides which agents see more than P*, exactly, without summing most pairs.

Neighbours are packed into tiles, and tiles into a tree with eight children to a node. What a node
adds to a view lies between two bounds. A viewer opens the nodes whose bounds are furthest apart,
and only until P* falls outside the bounds of the total. An opened tile is summed pair by pair.

Nodes are numbered from the tiles upwards, and stored eight to a block. The parent of block b is
node b + the number of tiles.
"""

from typing import Any

import numpy as np

from janus_lib.fast.compiling import inlined, kernel
from janus_lib.fast.lanes import (
    WIDTH,
    aligned_zeros,
    if_above,
    inverse_root,
    lane_max,
    lane_sum,
    lanes_above,
    larger,
    load,
    round_up,
    smaller,
    spread,
    store,
    with_sign,
)
from janus_lib.fast.tables import values
from janus_lib.model import Array

TILE = 32
TOP = 100  # the most nodes that every viewer starts from
DIRECT = 320  # up to this many agents, every pair costs less than the bounds
NARROWING = 0.3  # from round to round, of the widest gap between bounds that stays closed
UNBOUNDED = 1e30
GRID = 2**15 - 1  # places are rounded to this many steps, for sorting only
# cos α, sin α, the threshold on the sum of 1/d, cos γ, sin γ, and the range only if there is one.
# A tuple's length is known when it is compiled, so unlimited sight costs nothing.
Cone = tuple[float, ...]
Viewer = tuple[Array, Array, Array, Array]  # x, y, and the cosine and sine of the cone's axis
# For each set of lanes as bits: the lanes in it first, and their number.
LANES_IN = np.array(
    [np.argsort(-(bits >> np.arange(WIDTH) & 1), kind="stable") for bits in range(256)], np.float32
)
COUNT_IN = np.array([bits.bit_count() for bits in range(256)], np.uint64)


def empty_tree(n: int) -> tuple[Array, Array]:
    """Tiles, with the four rows of a viewer; and blocks, with x, y, radius, variance, count."""
    top, levels = round_up(n, TILE) // TILE, 1
    while top > TOP:
        top, levels = round_up(top) // WIDTH, levels + 1
    blocks = [round_up(top) // WIDTH * WIDTH**level for level in range(levels)]
    tiles = aligned_zeros(4, TILE * WIDTH * blocks[-1])
    tiles[:] = np.nan  # an empty slot fails every comparison
    return tiles, aligned_zeros(sum(blocks), 5, WIDTH)


@kernel
def sort(swarm: Array, side: float, order: Array) -> None:
    """Order the agents by halving them across the longer side, again and again, down to tiles."""
    n, scale = swarm.shape[1], GRID / side
    keys = np.empty(n, np.int64)  # 15 bits of each coordinate, and then the agent
    for agent in range(n):
        keys[agent] = (
            int(swarm[0, agent] * scale) << 47 | int(swarm[1, agent] * scale) << 32 | agent
        )
    half = TILE
    while 2 * half < n:
        half *= 2
    while half >= TILE:
        for start in range(0, n - half, 2 * half):
            _halve(keys[start : start + 2 * half], half)
        half //= 2
    for i in range(n):
        order[i] = keys[i] & 0xFFFFFFFF


@inlined
def _halve(keys: Array, half: int) -> None:
    """Put the longer side's coordinate first in the keys, and the `half` lowest keys first."""
    left, right, bottom, top = GRID, 0, GRID, 0
    for i in range(len(keys)):
        x, y = keys[i] >> 47, keys[i] >> 32 & GRID
        left, right, bottom, top = min(left, x), max(right, x), min(bottom, y), max(top, y)
    if top - bottom > right - left:
        for i in range(len(keys)):
            keys[i] = (keys[i] >> 32 & GRID) << 47 | keys[i] >> 47 << 32 | keys[i] & 0xFFFFFFFF
    low, high = 0, len(keys)
    while high - low > 1:  # quickselect, without the branch that would be mispredicted
        part = keys[low:high]
        a, b, c = part[0], part[len(part) // 2], part[len(part) - 1]
        pivot, below = max(min(a, b), min(max(a, b), c)), np.uint64(0)
        for i in range(len(part)):
            key = part[i]
            part[i], part[below] = part[below], key
            below += np.uint64(key < pivot)
        cut = low + max(int(np.int64(below)), 1)
        low, high = (cut, high) if cut <= half else (low, cut)


@kernel
def pack(
    swarm: Array, direction: Array, order: Array, tiles: Array, nodes: Array, cone: Cone
) -> None:
    """Fill the tiles, and put each node's agents inside a circle about their centroid."""
    n = len(order)
    for i in range(n):
        agent = np.uint64(order[i])
        tiles[0, i], tiles[1, i] = swarm[0, agent], swarm[1, agent]
        cos, sin = direction[0, agent], direction[1, agent]
        tiles[2, i], tiles[3, i] = cos * cone[3] - sin * cone[4], sin * cone[3] + cos * cone[4]
    first, size = 0, TILE
    while first < WIDTH * len(nodes) and n > DIRECT:
        for start in range(0, n, size):
            block, lane = divmod(first + start // size, WIDTH)
            _enclose(tiles, start, min(start + size, n), nodes[block], lane)
        first, size = first + tiles.shape[1] // size, size * WIDTH


@inlined
def _enclose(tiles: Array, first: int, last: int, block: Array, lane: int) -> None:
    x, y, members = tiles[0, first], tiles[1, first], last - first
    in_x, in_y, total, reach = spread(0), spread(0), spread(0), spread(0)
    for i in range(first, last, WIDTH):
        dx, dy = load(tiles, (0, i)) - x, load(tiles, (1, i)) - y
        in_x, in_y = in_x + if_above(UNBOUNDED, dx, dx, 0), in_y + if_above(UNBOUNDED, dy, dy, 0)
    x, y = x + lane_sum(in_x) / members, y + lane_sum(in_y) / members
    for i in range(first, last, WIDTH):
        dx, dy = load(tiles, (0, i)) - x, load(tiles, (1, i)) - y
        squared = larger(dx * dx + dy * dy, 0)
        total, reach = total + squared, larger(reach, squared)
    block[0, lane], block[1, lane] = x, y
    block[2, lane] = np.sqrt(lane_max(reach)) + 1e-6 * (x + y) + 1e-6  # a margin for rounding
    block[3, lane], block[4, lane] = lane_sum(total) / members, members


@inlined
def _sides(dx: Array, dy: Array, squared: Array, viewer: Viewer, cone: Cone) -> tuple[Array, Array]:
    """The two terms of `cone_depth`. Ties go to the first, unless the distance is zero."""
    cos, sin = viewer[2], viewer[3]
    along = dx * (cos * cone[1]) + (dy * (sin * cone[1]) + 1e-20 * squared)
    return along, with_sign(dy * (cos * cone[0]) - dx * (sin * cone[0]), cone[0])


@inlined
def _sum_pairs(
    tiles: Array, first: int, count: int, viewer: Viewer, cone: Cone, table: Any
) -> Array:
    """`table` holds d times the weight, if that is not 1."""
    seen = spread(0)
    for slot in range(0, count, WIDTH):
        dx = load(tiles, (0, first + slot)) - viewer[0]
        dy = load(tiles, (1, first + slot)) - viewer[1]
        squared = dx * dx + dy * dy
        along, across = _sides(dx, dy, squared, viewer, cone)
        weight = inverse_root(squared)
        if table is not None:
            weight *= values(table, squared * weight)
        weight = if_above(along, across, weight, 0)
        seen += if_above(squared, cone[-1] * cone[-1], 0, weight) if len(cone) > 5 else weight
    return seen


@inlined
def _bounds(nodes: Array, block: int, viewer: Viewer, cone: Cone) -> tuple[Array, Array]:
    """The least that each node of a block adds to the view, and how much more it could.

    In the Legendre series of the mean of 1/d about the centroid, the first-order term is zero.
    """
    dx, dy = load(nodes, (block, 0, 0)) - viewer[0], load(nodes, (block, 1, 0)) - viewer[1]
    radius, squared = load(nodes, (block, 2, 0)), dx * dx + (dy * dy + 1e-12)
    along, across = _sides(dx, dy, squared, viewer, cone)
    inverse, depth = inverse_root(squared), along - across  # never more than the way to the edge
    if len(cone) > 5:
        depth = smaller(depth, cone[-1] - squared * inverse)
    whole, nearness = load(nodes, (block, 4, 0)) * inverse, radius * inverse
    second = whole * inverse * (inverse * load(nodes, (block, 3, 0)))
    least = if_above(depth, radius, whole - 0.5 * second, 0)
    most = if_above(nearness, 0.75, UNBOUNDED, whole + second * (1 + 4 * nearness))
    return least, if_above(0, depth + radius, 0, most - least)


@inlined
def _open(
    known: int, widest: float, bounds: Array, blocks: Array, opened: Array
) -> tuple[Any, Any, Array, Array]:
    """List the children of the nodes with a gap over `widest`, and total the others' bounds.

    `blocks` grows from `known` entries, and tiles go in `opened`. Both counts are returned.
    """
    listed, count, least, slack = known, np.uint64(0), spread(0), spread(0)
    tiles = np.float32(len(opened) - WIDTH)
    for b in range(known):  # without a branch, which would be mispredicted
        gap, node = load(bounds, (b, 1, 0)), np.float32(WIDTH) * blocks[b]
        bits, are_tiles = lanes_above(gap, widest), np.uint64(node < tiles)
        chosen = load(LANES_IN, (bits, 0)) + node
        store(opened, (count,), chosen)
        store(blocks, (listed,), chosen - tiles)
        count += COUNT_IN[bits] * are_tiles
        listed += COUNT_IN[bits] * (np.uint64(1) - are_tiles)
        low = if_above(gap, widest, 0, load(bounds, (b, 0, 0)))
        gap = if_above(gap, widest, 0, gap)
        store(bounds, (b, 0, 0), low)
        store(bounds, (b, 1, 0), gap)
        least, slack = least + low, slack + gap
    return listed, count, least, slack


@kernel
def perceive(
    first: int, last: int, order: Array, tiles: Array, cone: Cone, table: Any, seen: Array
) -> None:
    """The perceptions themselves, pair by pair: another rule has no bounds, or needs the value."""
    for i in range(first, last):
        own = tiles[:, np.uint64(i)]
        viewer = (spread(own[0]), spread(own[1]), spread(own[2]), spread(own[3]))
        seen[order[i]] = lane_sum(_sum_pairs(tiles, 0, len(order), viewer, cone, table))


@kernel
def decide(
    first: int, last: int, order: Array, tiles: Array, nodes: Array, cone: Cone, active: Array
) -> None:
    """Set `active` for the agents order[first:last]."""
    threshold, top = cone[2], WIDTH * len(nodes) - tiles.shape[1] // TILE
    bounds = np.empty((len(nodes), 2, WIDTH), np.float32)
    blocks = np.empty(len(nodes) + WIDTH, np.float32)
    opened = np.empty(tiles.shape[1] // TILE + WIDTH, np.float32)
    for i in range(first, last):
        own = tiles[:, np.uint64(i)]
        viewer = (spread(own[0]), spread(own[1]), spread(own[2]), spread(own[3]))
        if len(order) <= DIRECT:
            active[order[i]] = (
                lane_sum(_sum_pairs(tiles, 0, len(order), viewer, cone, None)) > threshold
            )
            continue
        exact, least, slack = spread(0), spread(0), spread(0)
        known, listed = np.uint64(0), np.uint64(len(nodes) - top)
        widest = np.float32(min(NARROWING * threshold, UNBOUNDED / 2))
        for b in range(listed):
            blocks[b] = top + b
        while True:
            for b in range(known, listed):
                low, gap = _bounds(nodes, np.int32(blocks[b]), viewer, cone)
                store(bounds, (b, 0, 0), low)
                store(bounds, (b, 1, 0), gap)
                least, slack = least + low, slack + gap
            total = lane_sum(least + exact)
            if not total <= threshold < total + lane_sum(slack):
                break
            known = listed
            listed, count, least, slack = _open(known, widest, bounds, blocks, opened)
            for t in range(count):
                exact += _sum_pairs(tiles, TILE * np.int32(opened[t]), TILE, viewer, cone, None)
            widest *= np.float32(NARROWING)
        active[order[i]] = total > threshold
