"""A function of one variable as data: straight lines between points, written out as text.

Text can be compared, keyed, saved and sent to a worker, and reading it runs no code.
"""

import contextlib
import functools
import hashlib
import re
import reprlib
from collections.abc import Callable
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from janus_lib.checks._warning import warn

Array = NDArray[Any]
Function = Callable[[Array], Any]
SAMPLES, JUMP_WIDTH, MOST_POINTS = 20_000, 2e-7, 5000
POINTS = "points "
_ONLY = " only"  # ends the text of a weight that is not known beyond its last point


class Curve(str):
    """A rule's name, such as "exp=60", or its points. It is level beyond the first and the last."""

    __slots__ = ()
    NAME: ClassVar[str]
    SPAN: ClassVar[tuple[float, float]]
    STAYS_LEVEL: ClassVar[bool]  # past the end of a table
    NAMED: ClassVar[dict[str, Callable[..., Any]]]

    @classmethod
    def of(cls, rule: object, needed: float = np.inf) -> Self | None:
        """From a function, a table or text. None, and "paper", are the paper's own rule.

        A function that cannot be sampled over all of `SPAN` is taken only as far as `needed`.
        """
        if rule is None or (isinstance(rule, str) and rule == "paper"):
            return None
        if isinstance(rule, str) and not (isinstance(rule, Curve) and not isinstance(rule, cls)):
            curve = cls(rule)
        else:
            function, ending = rule if callable(rule) else cls._through(rule), ""
            try:
                pairs = np.column_stack(cls._sampled(function, cls.SPAN[1]))
            except ValueError:
                if needed >= cls.SPAN[1]:
                    raise
                pairs, ending = np.column_stack(cls._sampled(function, 1.000001 * needed)), _ONLY
            curve = cls(POINTS + " ".join(f"{value:.8g}" for value in pairs.flat) + ending)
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
    def _through(cls, table: Any) -> Function:
        """Straight lines through a table's rows, or a dict's items."""
        try:
            x, y = np.array(list(table.items()) if isinstance(table, dict) else table, float).T
            order = np.argsort(x, kind="stable")
            beyond = y[order[-1]] if y[order[-1]] == 0 or cls.STAYS_LEVEL else np.nan
            if not np.isfinite([x, y]).all() or len(x) < 2:
                raise ValueError
        except (TypeError, ValueError, IndexError):
            raise TypeError(
                f"{cls.NAME} must be a function or a rule's name, or a table with two numbers in "
                f"each of two or more rows, not {reprlib.repr(table)}"
            ) from None
        return lambda at: np.interp(at, x[order], y[order], right=beyond)

    @classmethod
    def _refuse(cls, variable: str, x: Array, faults: dict[str, Array]) -> None:
        for fault, where in faults.items():
            if where.any():
                raise ValueError(
                    f"{cls.NAME} is {fault} at {variable} = {x[where][0]:.4g}, and is needed as "
                    f"far as {x[-1]:,.0f}; give it a value there, or cut it off"
                )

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
        with np.errstate(all="ignore"):
            values = _on_each(function, x, cls.NAME)
        if values.dtype.kind not in "biuf" or values.shape not in (x.shape, ()):
            raise TypeError(
                f"{cls.NAME} must give one real number for each element of an array, but gave "
                f"{values.dtype} of shape {values.shape} for {len(x)}"
            )
        return cls._tabulated(x, np.broadcast_to(values, x.shape).astype(float))

    @classmethod
    def _sampled(cls, function: Function, end: float) -> tuple[Array, Array]:
        """Dense samples, closed in on each jump, and then thinned."""
        x = np.geomspace(cls.SPAN[0], end, SAMPLES)
        y = cls._values(function, x)
        if not np.allclose(cls._values(function, x[::-997]), y[::-997], 1e-6, 0, equal_nan=True):
            raise ValueError(f"each value of {cls.NAME} must depend on its own argument alone")
        x, y = cls._less_level_ends(x, y)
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
            raise ValueError(f"{cls.NAME} wiggles too much to hold in {MOST_POINTS:,} points")
        return x[kept], y[kept]

    @classmethod
    def _less_level_ends(cls, x: Array, y: Array) -> tuple[Array, Array]:
        """A sigmoid may overflow long after it has levelled off. It is then kept level."""
        for way in (1, -1)[: 1 + cls.STAYS_LEVEL]:  # its far end, and a response's near one
            count = len(x) - int(np.isfinite(y[::-way]).argmax())
            at, known = x[::way][:count], y[::way][:count]
            last = known[np.abs(np.log(at / at[-1])) < np.log(1.2)]
            if np.isfinite(last).all() and np.isnan(y[::way][count:]).all():
                is_level = np.ptp(last) <= cls._tolerance(at, known)[-1]
                x, y = (at[::way], known[::way]) if is_level else (x, y)
        return x, y


def _on_each(function: Function, x: Array, name: str) -> Array:
    """By one call if the function takes an array, and else one number at a time."""
    if isinstance(function, np.vectorize):  # it would cast every value to the type of its first
        function = function.pyfunc
    with contextlib.suppress(Exception):
        if (values := np.asarray(function(x.copy()))).ndim:
            return values
    found = []
    for number in x:
        try:
            found.append(function(number))
        except (ArithmeticError, ValueError):  # outside its domain, where numpy would give NaN
            found.append(np.nan)
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
            raise TypeError(
                f"{name} must take one number, but at {number:.4g} it raised {failure}"
            ) from error
    return np.array(found)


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
    name, *numbers = re.split(r" |=|\.\.", text.removesuffix(_ONLY))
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
        x, y = kind._sampled(function, kind.SPAN[1])
    kind._check(x, y)
    return x, y, np.cumsum(np.append(x[0] * y[0], np.diff(x) * (y[1:] + y[:-1]) / 2))


def _band(low: float, high: float, p: Array) -> Array:
    if not low < high:
        raise ValueError
    return (low < p) & (p < high)


class Weight(Curve):
    """The names are paper, flat, exp=LENGTH, gauss=LENGTH and power=EXPONENT, as in exp=60."""

    __slots__ = ()
    NAME, SPAN, STAYS_LEVEL = "weight", (1e-4, 1e5), False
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
        cls._refuse("d", x, {"undefined": np.isnan(y), "negative": y < 0, "infinite": np.isinf(y)})

    @classmethod
    def _tolerance(cls, x: Array, y: Array) -> Array:
        return 1e-3 * y + 1e-6 * np.max(y, where=(x > 1) & (x < 100), initial=1e-290)

    def grows_without_limit(self) -> bool:
        """Whether the nearest decade of distance weighs as much as the next, as for 1/d²."""
        nearest, following = np.diff(self.area(self.SPAN[0] * np.array([1, 10, 100])))
        return bool(nearest > 0.9 * following > 0)

    def _check_for(self, r0: float, needed: float) -> None:
        """That it reaches as far as a model needs, and that P_c is the integral of its points."""
        x, y = self.points
        if self.endswith(_ONLY) and x[-1] < needed:
            raise ValueError(
                f"weight is known only as far as {x[-1]:.4g} µm, and this model needs it to "
                f"{needed:.4g} µm; give the function or the table again"
            )
        peak = x[np.argmax(y * (x <= needed))]
        if np.diff(self.area([0.9999 * peak, 1.0001 * peak]))[0] > 0.05 * self.area(2 * peak) > 0:
            raise ValueError(f"weight makes P_c infinite, as it has a pole at d = {peak:.4g} µm")
        nearest, following = np.diff(self.area(self.SPAN[0] * np.array([1, 10, 100])))
        # If each decade below the first point weighs the same share of the next, their sum is this.
        lost = (
            nearest**2 / (following - nearest) - self.area(self.SPAN[0])
            if following > nearest
            else 0
        )
        if lost > 0.01 * (whole := self.area(r0)):
            warn(
                f"weight is so steep that {lost / (lost + whole):.0%} of P_c would come from "
                f"within {self.SPAN[0]:g} µm, which is left out; soften it, as in 1 / (d**2 + 100)"
            )


class Response(Curve):
    """The names are paper, hill=EXPONENT and band=LOW..HIGH, as in hill=8 and band=1..2."""

    __slots__ = ()
    NAME, SPAN, STAYS_LEVEL = "response", (1e-5, 1e3), True
    NAMED: ClassVar = {
        "hill": lambda exponent, p: 1 / (1 + p**-exponent),
        "band": _band,
    }

    def __call__(self, p: ArrayLike) -> Array:
        return self.line(p)

    @classmethod
    def _sampled(cls, function: Function, end: float) -> tuple[Array, Array]:
        """Below its first sample a view counts as empty, since a grid's rounding is not far off."""
        x, y = super()._sampled(function, end)
        if abs((empty := cls._values(function, np.zeros(1)))[0] - y[0]) > 1e-4:
            cls._check(np.zeros(1), empty)
            return np.append(x[0] * (1 - JUMP_WIDTH), x), np.append(empty, y)
        return x, y

    @classmethod
    def _check(cls, x: Array, y: Array) -> None:
        cls._refuse("p", x, {"undefined": np.isnan(y), "outside 0 to 1": (y < 0) | (y > 1 + 1e-12)})

    @classmethod
    def _tolerance(cls, x: Array, y: Array) -> Array:
        return np.full_like(y, 1e-4)
