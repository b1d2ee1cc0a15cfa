"""Argument checks that name the offending parameter."""

import math
from numbers import Integral, Real


def real(
    name: str,
    value: object,
    *,
    positive: bool = False,
    signed: bool = False,
    unlimited: bool = False,
) -> float:
    """Return `value` as a finite float that is at least zero, or above zero if `positive`.

    `signed` allows it to be negative, and `unlimited` to be infinite.
    """
    if isinstance(value, bool) or not isinstance(value, Real):
        hint = "; math.inf is no limit" * unlimited
        raise TypeError(f"{name} must be a number, not {value!r}{hint}")
    number = float(value)
    if math.isnan(number) or (math.isinf(number) and not unlimited):
        raise ValueError(f"{name} must be finite, not {number}")
    if (number < 0 and not signed) or (positive and number == 0):
        wanted = "positive" if positive else "zero or positive"
        raise ValueError(f"{name} must be {wanted}, not {number:g}")
    return number


def whole(name: str, value: object, *, least: int = 1) -> int:
    """Return `value` as an int of at least `least`. A float such as 1e3 passes if it is whole."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole:
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number = int(value)  # type: ignore[call-overload]
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number
