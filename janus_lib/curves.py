"""A function of one variable as data: straight lines between points, written out as text.

Text can be compared, keyed, saved and sent to a worker, and reading it runs no code.
"""

import functools
import hashlib
import re
from collections.abc import Callable
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Function = Callable[[Array], Any]
SAMPLES, JUMP_WIDTH, MOST_POINTS = 20_000, 2e-7, 5000
POINTS = "points "


class Curve(str):
    """A rule's name, such as "exp=60", or its points. It is level beyond the first and the last."""

    __slots__ = ()
    NAME: ClassVar[str]
    SPAN: ClassVar[tuple[float, float]]
    NAMED: ClassVar[dict[str, Callable[..., Any]]]

    @classmethod
    def of(cls, rule: object) -> Self | None:
        """From a function or from text. None, and "paper", are the paper's own rule."""
        if rule is None or (isinstance(rule, str) and rule == "paper"):
            return None
        if isinstance(rule, str) and not (isinstance(rule, Curve) and not isinstance(rule, cls)):
            curve = cls(rule)
        elif callable(rule):
            pairs = np.column_stack(cls._sampled(rule))
            curve = cls(POINTS + " ".join(f"{value:.8g}" for value in pairs.flat))
        else:
            raise TypeError(f"{cls.NAME} must be a function or a rule's name, not {rule!r}")
        _points(cls, curve)  # so that bad text fails here
        return curve

    def __repr__(self) -> str:
        if not self.startswith(POINTS):
            return super().__repr__()
        return f"<{len(self.points[0])} points, {hashlib.sha256(self.encode()).hexdigest()[:16]}>"

    @property
    def points(self) -> tuple[Array, Array]:
        return _points(type(self), self)[:2]

    def line(self, x: ArrayLike) -> Array:
        return np.interp(x, *self.points)  # type: ignore[arg-type]

    def area(self, x: ArrayLike) -> Array:
        """The line's exact integral from 0."""
        (knots, values, areas), x = _points(type(self), self), np.asarray(x, float)
        before = np.maximum(np.searchsorted(knots, x, "right") - 1, 0)
        return areas[before] + (x - knots[before]) * (values[before] + self.line(x)) / 2

    @classmethod
    def _advice(cls) -> str:
        return (
            f"it is sampled as far as {cls.SPAN[1]:,.0f}, so use np.where or np.minimum to cut off "
            "what overflows or does not matter there"
        )

    @classmethod
    def _refuse(cls, variable: str, x: Array, faults: dict[str, Array]) -> None:
        for fault, where in faults.items():
            if where.any():
                place = f"{variable} = {x[where][0]:.4g}"
                raise ValueError(f"{cls.NAME} is {fault} at {place}; {cls._advice()}")

    @classmethod
    def _tabulated(cls, x: Array, values: Array) -> Array:
        """What the points hold, from the function's values."""
        return values

    @classmethod
    def _check(cls, x: Array, y: Array) -> None:
        raise NotImplementedError

    @classmethod
    def _tolerance(cls, x: Array, y: Array) -> Array:
        raise NotImplementedError

    @classmethod
    def _values(cls, function: Function, x: Array) -> Array:
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(function(x.copy()))
        except (TypeError, ValueError) as error:
            raise TypeError(
                f"{cls.NAME} must take one numpy array, and give a value for each element (use "
                f"np.exp and np.where, not math.exp and if); it raised: {error}"
            ) from error
        if values.dtype.kind not in "biuf" or values.shape not in (x.shape, ()):
            raise TypeError(
                f"{cls.NAME} must give one real number for each element of an array, but gave "
                f"{values.dtype} of shape {values.shape} for {len(x)}"
            )
        return cls._tabulated(x, np.broadcast_to(values, x.shape).astype(float))

    @classmethod
    def _sampled(cls, function: Function) -> tuple[Array, Array]:
        """Dense samples, closed in on each jump, and then thinned."""
        x = np.geomspace(*cls.SPAN, SAMPLES)
        y = cls._values(function, x)
        if not np.allclose(cls._values(function, x[::-997]), y[::-997], 1e-6, 0, equal_nan=True):
            raise ValueError(f"each value of {cls.NAME} must depend on its own argument alone")
        cls._check(x, y)
        while len(x) < 20 * SAMPLES:
            middle, mean = (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2
            found = cls._values(function, middle)
            cls._check(middle, found)
            bent = np.abs(found - mean) > cls._tolerance(x, y)[1:] / 4
            if not (split := np.flatnonzero(bent & (np.diff(x) > JUMP_WIDTH * middle))).size:
                break
            x, y = np.insert(x, split + 1, middle[split]), np.insert(y, split + 1, found[split])
        kept = _thinned(x, y, cls._tolerance(x, y))
        if len(kept) > MOST_POINTS:
            raise ValueError(
                f"{cls.NAME} wiggles too much to hold in {MOST_POINTS:,} points; {cls._advice()}"
            )
        return x[kept], y[kept]


def _thinned(x: Array, y: Array, tolerance: Array) -> list[int]:
    """Douglas and Peucker's method: split each stretch where its chord is furthest off."""
    kept, stretches = [0], [(0, len(x) - 1)]
    while stretches and len(kept) <= MOST_POINTS:
        first, last = stretches.pop()
        span = slice(first, last + 1)
        gaps = np.abs(np.interp(x[span], x[[first, last]], y[[first, last]]) - y[span])
        if (gaps <= tolerance[span]).all():
            kept.append(last)
        else:
            worst = first + int((gaps / tolerance[span]).argmax())
            stretches += [(worst, last), (first, worst)]
    return kept


@functools.lru_cache(maxsize=64)
def _points(kind: type[Curve], text: str) -> tuple[Array, Array, Array]:
    """x, y, and the area up to each x."""
    name, *numbers = re.split(r" |=|\.\.", text)
    try:
        given = [float(number) for number in numbers]
        if text.startswith(POINTS):
            x, y = np.reshape(given, (-1, 2)).T
            if not (np.isfinite(x).all() and x[0] > 0 and (np.diff(x) >= 0).all()):
                raise ValueError
        else:
            function = functools.partial(kind.NAMED[name], *given)
            function(np.ones(1))
    except (ValueError, KeyError, TypeError, IndexError):
        raise ValueError(f"{kind.NAME} cannot be {text[:40]!r}. {kind.__doc__}") from None
    if not text.startswith(POINTS):
        x, y = kind._sampled(function)
    kind._check(x, y)
    return x, y, np.cumsum(np.append(x[0] * y[0], np.diff(x) * (y[1:] + y[:-1]) / 2))


def _band(low: float, high: float, p: Array) -> Array:
    if not low < high:
        raise ValueError
    return (low < p) & (p < high)


class Weight(Curve):
    """The names are paper, flat, exp=LENGTH, gauss=LENGTH and power=EXPONENT, as in exp=60."""

    __slots__ = ()
    NAME, SPAN = "weight", (1e-4, 1e5)
    NAMED: ClassVar = {
        "flat": lambda d: 1,
        "exp": lambda length, d: np.exp(-d / length),
        "gauss": lambda length, d: np.exp(-((d / length) ** 2)),
        "power": lambda exponent, d: d**-exponent,
    }

    def __call__(self, d: ArrayLike) -> Array:
        d = np.asarray(d, float)
        return np.divide(self.line(d), d, out=np.zeros_like(d), where=d > 0)

    @classmethod
    def _tabulated(cls, x: Array, values: Array) -> Array:
        with np.errstate(over="ignore"):
            return x * values  # the weight of a whole circle: then 1/d and a flat weight are exact

    @classmethod
    def _check(cls, x: Array, y: Array) -> None:
        cls._refuse("d", x, {"NaN": np.isnan(y), "negative": y < 0, "infinite": np.isinf(y)})

    @classmethod
    def _tolerance(cls, x: Array, y: Array) -> Array:
        return 1e-3 * y + 1e-6 * np.max(y, where=(x > 1) & (x < 100), initial=1e-290)

    def grows_without_limit(self) -> bool:
        """Whether the nearest decade of distance weighs as much as the next, as for 1/d²."""
        nearest, following = np.diff(self.area(self.SPAN[0] * np.array([1, 10, 100])))
        return bool(nearest > 0.9 * following > 0)


class Response(Curve):
    """The names are paper, hill=EXPONENT and band=LOW..HIGH, as in hill=8 and band=1..2."""

    __slots__ = ()
    NAME, SPAN = "response", (1e-5, 1e3)
    NAMED: ClassVar = {
        "hill": lambda exponent, p: 1 / (1 + p**-exponent),
        "band": _band,
    }

    def __call__(self, p: ArrayLike) -> Array:
        return self.line(p)

    @classmethod
    def _check(cls, x: Array, y: Array) -> None:
        cls._refuse("p", x, {"NaN": np.isnan(y), "outside 0 to 1": (y < 0) | (y > 1 + 1e-12)})

    @classmethod
    def _tolerance(cls, x: Array, y: Array) -> Array:
        return np.full_like(y, 1e-4)
