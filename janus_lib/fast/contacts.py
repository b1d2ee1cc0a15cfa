"""The compiled twin of `repulsion.Contacts`. It adds in the same order, to the same bits."""

import numpy as np

from janus_lib.fast.compiling import kernel
from janus_lib.model import Array, Model
from janus_lib.repulsion import Contacts


class FastContacts(Contacts):
    def __init__(self, model: Model, dt: float, n: int) -> None:
        super().__init__(model, dt)
        self.pairs, self.listed_at = np.zeros((0, 2), np.int64), np.full((2, n), np.inf)
        self.sizes = (model.diameter, self.skin, self.mobility, model.side)

    def separate(self, position: Array) -> None:
        self.pairs = _separate(position, self.listed_at, self.pairs, self.substeps, *self.sizes)


@kernel
def near_pairs(position: Array, reach: float, side: float) -> Array:
    """Rows (i, j) with i < j, of all within `reach`, sorted by j and then by i."""
    (x, y), n = (position[0], position[1]), position.shape[1]
    cells = max(1, int(min(side / reach, 2 * np.sqrt(n))))
    # Each cell chains the agents so far, from its latest back.
    latest, earlier = np.full((cells, cells), -1), np.empty(n, np.int64)
    pairs, count = np.empty((4 * n, 2), np.int64), 0
    for j in range(n):
        if count + j > len(pairs):
            pairs = np.concatenate((pairs, pairs))
        column, row = (
            min(int(x[j] / side * cells), cells - 1),
            min(int(y[j] / side * cells), cells - 1),
        )
        start = count
        for near_row in range(max(row - 1, 0), min(row + 2, cells)):
            for near_column in range(max(column - 1, 0), min(column + 2, cells)):
                i = latest[near_row, near_column]
                while i >= 0:
                    if (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 <= reach**2:
                        place, pairs[count, 1] = count, j
                        while place > start and pairs[place - 1, 0] > i:
                            pairs[place, 0] = pairs[place - 1, 0]
                            place -= 1
                        pairs[place, 0], count = i, count + 1
                    i = earlier[i]
        earlier[j], latest[row, column] = latest[row, column], j
    return pairs[:count]


@kernel
def _separate(
    position: Array,
    listed_at: Array,
    pairs: Array,
    substeps: int,
    diameter: float,
    skin: float,
    mobility: float,
    side: float,
) -> Array:
    n = position.shape[1]
    pushes = np.empty((2, 2, n))  # by axis, as the first and as the second of a pair
    for _ in range(substeps):
        for i in range(n):
            dx, dy = position[0, i] - listed_at[0, i], position[1, i] - listed_at[1, i]
            if dx * dx + dy * dy > (skin / 2) ** 2:
                pairs = near_pairs(position, diameter + skin, side)
                for j in range(n):  # assigning a slice takes numba seconds to compile
                    listed_at[0, j], listed_at[1, j] = position[0, j], position[1, j]
                break
        pushes.fill(0)
        for pair in range(len(pairs)):
            i, j = pairs[pair, 0], pairs[pair, 1]
            dx, dy = position[0, i] - position[0, j], position[1, i] - position[1, j]
            distance = np.sqrt(dx * dx + dy * dy)
            if distance == 0:
                dx = distance = 1e-9
            if distance < diameter:
                share = mobility * (diameter / distance - 1)
                for axis, push in enumerate((dx * share, dy * share)):
                    pushes[axis, 0, i] += push
                    pushes[axis, 1, j] += push
        for axis in range(2):
            for i in range(n):
                place = position[axis, i] + (pushes[axis, 0, i] - pushes[axis, 1, i])
                position[axis, i] = min(max(place, 0.0), side)
    return pairs
