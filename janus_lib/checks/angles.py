"""Angles as people type and read them."""

import math
import re
from fractions import Fraction

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
# The live explorer reads its address by this pattern too, so it must also suit JavaScript.
ANGLE = re.compile(
    rf"(?P<sign>[+-]?)\s*(?:(?:(?P<times>{_NUMBER})\s*\*?\s*)?(?:pi|π)(?:\s*/\s*(?P<over>{_NUMBER}))?"
    rf"|(?P<plain>{_NUMBER})\s*(?:(?P<degrees>deg|degrees?|°)|rad|radians?)?)"
)


def parse_angle(text: str) -> float:
    """Read an angle as people write it.

    Args:
        text: Such as "pi/2", "23pi/24", "90deg", or a plain number of radians.

    Returns:
        The angle, rad.

    Example:
        >>> jl.parse_angle("90deg") == jl.parse_angle("pi/2") == np.pi / 2
        True
    """
    match = ANGLE.fullmatch(text.strip().lower().replace("−", "-"))
    angle = math.nan
    if match and match["plain"]:
        angle = math.radians(float(match["plain"])) if match["degrees"] else float(match["plain"])
    elif match and float(match["over"] or 1):
        angle = float(match["times"] or 1) * math.pi / float(match["over"] or 1)
    if not match or not math.isfinite(angle):
        raise ValueError(f"{text!r} is not an angle; write it like pi/2, 23pi/24, 90deg or 1.57")
    return -angle if match["sign"] == "-" else angle


def format_angle(angle: float) -> str:
    """A simple multiple of π as such, like "23π/24", and any other angle in radians."""
    share = Fraction(angle / math.pi).limit_denominator(60)
    if not share or not math.isclose(share * math.pi, angle, rel_tol=1e-9):
        return f"{angle:.4g}"
    top, bottom = share.numerator, share.denominator
    return f"{ {1: '', -1: '-'}.get(top, top) }π{f'/{bottom}' if bottom != 1 else ''}"
