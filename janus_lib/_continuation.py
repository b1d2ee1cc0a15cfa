"""Follows a round steady state from one model to another: Newton's method, with arclength.

A *point* is a vector: each shell's mass, the log of the radius that the shells crowd around, and
how far the model has gone. The shells move with the rim, or the rim would catch on each in turn.
"""

import itertools
from typing import NamedTuple

import numpy as np

from janus_lib import radial
from janus_lib.model import CURVES, MODEL_FIELDS, Array, Model

# Where perception is level at P*, a sharp threshold leaves Newton's method no slope to follow.
WIDTH = radial.SOFTER[0]
LONGEST, SHORTEST, MOST_POINTS = 0.12, 0.004, 400
NEWTON_STEPS, NUDGE = 10, 1e-6
ROUGHNESS = 50  # over nr²: the share of the parameter by which the grid can make a branch turn back
# With this much haze the group is as good as gone, and with the second it is not followed further.
MUCH_HAZE, MOST_HAZE = 0.9, 0.96


class Steady(NamedTuple):
    """A round state (r, psi), per µm² per rad, with the threshold smoothed by `width`."""

    model: Model
    shells: radial.Shells
    state: Array
    active: Array
    width: float

    @property
    def density(self) -> Array:
        return 2 * np.pi * self.state.mean(axis=1)

    @property
    def active_density(self) -> Array:
        return 2 * np.pi * (self.state * self.active).mean(axis=1)

    @property
    def rim(self) -> float:
        """From the swimmers alone, since a haze is parked. For an even disc, 1.8 would be 2."""
        swimmers = self.active_density * self.shells.area
        return float(np.sqrt(1.8 * (swimmers @ self.shells.r**2) / swimmers.sum()))

    @property
    def haze(self) -> float:
        """The parked density at the wall, over the arena's mean; NaN if anything swims there."""
        at_wall = self.density[-1] * self.shells.area.sum()
        return np.nan if self.active[-1].any() else float(at_wall)


class Branch(NamedTuple):
    """`end` is "arrived", "returned" to the first model, "dissolved" into haze, or "lost"."""

    points: list[Array]
    folds: list[int]
    end: str


class Path:
    """The round problems on the way from one model to another, all with the rule of the last."""

    def __init__(self, first: Model, last: Model, nr: int, npsi: int) -> None:
        self.last, self.nr, self.npsi, self.width, self.iterations = last, nr, npsi, WIDTH, 0
        numbers = {name: getattr(first, name) for name in MODEL_FIELDS if name not in CURVES}
        self.changed = [name for name in numbers if numbers[name] != getattr(last, name)]
        self.first = last.replace(**numbers)
        ends = np.array([[getattr(each, name) for name in self.changed] for each in (first, last)])
        # An endless range is as good as one that spans the arena.
        across = np.maximum(1.2 * max(first.side, last.side), 1.01 * ends.min(axis=0))
        ends = np.where(np.isinf(ends), across, ends)
        # A step changes a number by a share of itself, and near zero by a share of this.
        self._floor = 0.1 * ends.max(axis=0) * (ends.min(axis=0) == 0)
        self._start, end = np.log(ends + self._floor)
        self.length = float(np.linalg.norm(end - self._start))
        self._way = (end - self._start) / (self.length or 1)

    def model(self, gone: float) -> Model:
        if gone in (0, self.length):
            return self.last if gone else self.first
        numbers = np.maximum(np.exp(self._start + gone * self._way) - self._floor, 0)
        changes = dict(zip(self.changed, numbers, strict=True))
        changes["alpha"] = min(changes.get("alpha", self.last.alpha), np.pi)
        return self.last.replace(**changes)

    def _shells(self, rim: float, model: Model) -> radial.Shells:
        return radial.shells_about(rim, model.side / np.sqrt(np.pi), self.nr, self.npsi)

    def steady(self, point: Array) -> Steady:
        """The state that settles under the activation which the point's masses give."""
        model = self.model(point[-1])
        shells = self._shells(np.exp(point[-2]), model)
        state, active = radial._steady_under(point[:-2] / shells.area, shells, model, self.width)
        return Steady(model, shells, state / (2 * np.pi), active, self.width)

    def near(self, known: Steady, gone: float = 0) -> Array | None:
        """The solution that a state on any shells leads to, if there is one close by."""
        shells = self._shells(known.rim, self.model(gone))
        masses = np.interp(shells.r, known.shells.r, known.density) * shells.area
        return self._corrected(np.append(masses / masses.sum(), [np.log(known.rim), gone]))

    def _residual(self, point: Array) -> Array:
        steady = self.steady(point)
        with np.errstate(all="ignore"):  # where nothing swims there is no rim
            return np.append(steady.density * steady.shells.area, np.log(steady.rim)) - point[:-1]

    def _move(self, point: Array, here: Array, normal: Array, wanted: Array, rtol: float) -> Array:
        """The one that changes the residual, and its own part along `normal`, by `wanted`.

        Few directions matter, so GMRES needs far fewer differences than the whole Jacobian would.
        """
        from scipy.sparse.linalg import LinearOperator, gmres

        def change(move: Array) -> Array:
            nudge = NUDGE / (np.linalg.norm(move) or 1)
            moved = (self._residual(point + nudge * move) - here) / nudge
            return np.append(np.nan_to_num(moved), normal @ move)

        jacobian = LinearOperator((len(point),) * 2, change, dtype=float)
        return gmres(jacobian, wanted, rtol=rtol, restart=40, maxiter=1)[0]

    def _corrected(self, point: Array, normal: Array | None = None) -> Array | None:
        """The solution in a plane through `point`; by default, the plane of the same model."""
        is_held, here = normal is None, self._residual(point)
        normal = _onward(point) if normal is None else normal
        for self.iterations in range(NEWTON_STEPS):
            if not np.abs(here).sum() > radial.SETTLED:
                break
            move = self._move(point, here, normal, np.append(-here, 0), 0.05)
            move[-1] *= not is_held
            move *= min(1, 2 * LONGEST / (np.linalg.norm(move) or 1))
            for share in (1, 0.5, 0.2, 0.05):
                there = self._residual(point + share * move)
                if np.linalg.norm(there) < np.linalg.norm(here):
                    break
            else:
                return None
            point, here = point + share * move, there
        return point if np.abs(here).sum() <= radial.SETTLED else None

    def _tangent(self, point: Array, roughly: Array) -> Array:
        return self._move(point, self._residual(point), roughly, _onward(point), 1e-3)

    def is_saddle(self, point: Array) -> bool:
        """Whether an odd number of round perturbations grow. Each fold changes that."""
        nudges = NUDGE * np.eye(len(point))[:-1]
        changes = self._residual(point) - [self._residual(point + nudge) for nudge in nudges]
        return bool(np.linalg.slogdet(changes)[0] < 0)

    def follow(self, start: Array, through_folds: bool = True) -> Branch:
        """From a solution at the first model, in steps that grow while the way is straight."""
        points, tangent, step = [start], self._tangent(start, _onward(start)), LONGEST / 2
        haze, left = 1.0, 1.0  # `left` is the mass of a group that is dissolving
        while step > SHORTEST and len(points) < MOST_POINTS and left > 1 - MOST_HAZE:
            tangent /= np.linalg.norm(tangent)
            point = self._corrected(points[-1] + step * tangent, tangent)
            # A long correction may be on another branch, and a first step may clear a whole fold.
            bend = np.inf if point is None else np.linalg.norm(point - points[-1]) / step
            if point is None or bend > 1.3 or (len(points) == 1 and point[-1] <= 0):
                tangent, step = self._tangent(points[-1], tangent), step / 2
                continue
            tangent, step = point - points[-1], min(LONGEST, step * (1.6 if bend < 1.02 else 1))
            points.append(point)
            before, haze = haze, self.steady(point).haze
            left = 1 - haze if haze > before else 1
            if not 0 <= point[-1] < self.length or (_turns(points) and not through_folds):
                break
        for index in (folds := _turns(points)):
            points[index] = self._at_fold(points[index - 1 : index + 2])
        return self._cut(Branch(points, folds, "dissolved" if left < 1 - MUCH_HAZE else "lost"))

    def _at_fold(self, points: list[Array]) -> Array:
        """From three points around it, by parabolas through the three most extreme so far."""
        chord = (points[2] - points[0]) / np.linalg.norm(points[2] - points[0])
        sense = np.sign(points[1][-1] - points[0][-1])
        for _ in range(3):
            best = np.array(sorted(points, key=lambda point: -sense * point[-1])[:3])
            along = (best - best[0]) @ chord
            if np.diff(np.sort(along)).min() < SHORTEST / 4:
                break
            curve = np.polyfit(along, best, 2)
            top = np.clip(-curve[1, -1] / (2 * curve[0, -1]), along.min(), along.max())
            if (point := self._corrected(np.polyval(curve, top), chord)) is None:
                break
            points = [*points, point]
        return max(points, key=lambda point: sense * point[-1])

    def _between(self, one: Array, other: Array, gone: float) -> Array | None:
        """The solution at `gone`. It is hemmed in first, or near a fold its twin might be found."""
        for _ in range(8):
            chord = other - one
            guess = one + chord * (gone - one[-1]) / chord[-1]
            point = self._corrected(np.append(guess[:-1], gone))
            if point is not None and 0 <= (point - one) @ chord <= chord @ chord:
                return point
            if (middle := self._corrected(one + chord / 2, chord / np.linalg.norm(chord))) is None:
                break
            is_before = (middle[-1] - gone) * chord[-1] < 0
            one, other = (middle, other) if is_before else (one, middle)
        return None

    def _cut(self, branch: Branch) -> Branch:
        """Where it first leaves the path, with a last point at that very end."""
        for index, (inside, point) in enumerate(itertools.pairwise(branch.points), 1):
            if not 0 <= point[-1] < self.length:
                gone, end = (0, "returned") if point[-1] < 0 else (self.length, "arrived")
                points, folds = branch.points[:index], [at for at in branch.folds if at < index]
                if (last := self._between(inside, point, gone)) is None:
                    return Branch(points, folds, "lost")
                return Branch([*points, last], folds, end)
        return branch

    def carry(self, known: Steady) -> Steady | str:
        """The last model's state on the branch of `known`, or else what became of that branch."""
        self.width = radial.SHARP
        point = self.near(known, self.length) if self.length < 2 * LONGEST else None
        # A rim that has moved by a larger share than the model may be across a fold.
        if point is not None and abs(point[-2] - np.log(known.rim)) < self.length + 0.01:
            return self.steady(point)
        self.width = WIDTH
        if (point := self.near(known)) is None:
            return "was not found on this grid and with this rule"
        if self.length:
            points, folds, end = self.follow(point, through_folds=False)
            point = points[folds[0] if folds else -1]
            if end != "arrived":
                there = self.model(point[-1])
                place = ", ".join(f"{name} = {getattr(there, name):.3g}" for name in self.changed)
                return f"{'ends in a fold at' if folds else 'could not be followed past'} {place}"
        smooth, self.width = self.steady(point), radial.SHARP
        return smooth if (point := self._corrected(point)) is None else self.steady(point)


def _onward(point: Array) -> Array:
    return np.append(np.zeros(len(point) - 1), 1)


def _turns(points: list[Array]) -> list[int]:
    """Where the model turns back, for further than the grid could make it, or past its start."""
    turns: list[int] = []
    furthest, sense = 0, 1
    for index, point in enumerate(points):
        if (gain := sense * (point[-1] - points[furthest][-1])) > 0:
            furthest = index
        elif gain < -ROUGHNESS / (len(point) - 2) ** 2 or point[-1] < 0:
            turns, furthest, sense = [*turns, furthest], index, -sense
    return [turn for turn in turns if turn]
