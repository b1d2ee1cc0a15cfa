"""Why a verdict may not last: the group is still changing, or a measure lies close to a bar."""

from collections.abc import Callable
from typing import Any

import numpy as np

MOST_DRIFT, DRIFT_ERRORS = 0.02, 5
LEAST_DOUBT = 0.03  # of a measure's value, even where there is no noise
# Each is moved alone, but for the two that both measure the rim.
JUDGED = [
    ("contrast", "excess"),
    *zip(("deformation", "concentration", "wall_mass", "spread", "closure", "lumpiness")),
    *zip(("rival_mass", "active_fraction")),
]
WAYS = {
    "growth": ("shrank by {}", "widened by {}"),
    "influx": ("lost {} of its mass", "gained {} in mass"),
}


def doubts_of(measures: dict[str, Any], verdict: Callable[[Any], Any]) -> tuple[str, ...]:
    """`verdict` gives the words for each of several sets of measures."""
    doubts = []
    if others := _close_calls(measures, verdict):
        doubts.append(f"too close to call, since it could also be {' or '.join(others)}")
    changes = []
    for name, ways in WAYS.items():
        change, error = (float(measures.get(each, np.nan)) for each in (name, f"{name}_error"))
        if abs(change) > max(MOST_DRIFT, DRIFT_ERRORS * error):
            changes.append(ways[change > 0].format(f"{abs(change):.0%}"))
    if changes:
        doubts.append(f"still drifting, since the group {' and '.join(changes)} as it was measured")
    return tuple(doubts)


def _close_calls(measures: dict[str, Any], verdict: Callable[[Any], Any]) -> list[str]:
    """The other verdicts that one standard error in one measure would give."""
    tried = {name: np.full(1 + 2 * len(JUDGED), value) for name, value in measures.items()}
    for place, names in enumerate(JUDGED):
        for name in (name for name in names if name in measures):
            size = np.abs(measures[name])
            error = measures.get(f"{name}_error", measures["noise"] * size)
            step = np.fmax(np.nan_to_num(error, posinf=0), LEAST_DOUBT * size)
            tried[name] = tried[name].astype(float)
            tried[name][1 + 2 * place : 3 + 2 * place] += step * np.array([-1, 1])
    given, *others = verdict(tried).tolist()
    return [each for each in dict.fromkeys(others) if each != given]
