"""How a measure, taken over several starts, becomes a verdict."""

import dataclasses
import operator
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from janus_book.keep import in_arena

COMPARISONS = {
    "≥": operator.ge,
    "≤": operator.le,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}
CLOSE = "too close to call"
VERDICTS = ("replicated", "partly", CLOSE, "not replicated")


@dataclasses.dataclass(frozen=True)
class Criterion:
    """A value against its bound.

    Attributes:
        starts: The value from each start, of which `value` is the mean.
        grid_change: How far the value moves on another grid.
        fixed: The value in the arena's frame, about the centre of all the mass.
        counts: False if it is shown only for comparison.
    """

    measure: str
    value: Any
    comparison: str
    bound: float
    style: str = ".2f"
    starts: tuple[float, ...] = ()
    grid_change: float = 0.0
    fixed: float | None = None
    counts: bool = True

    def _meets(self, value: Any) -> bool:
        return bool(COMPARISONS[self.comparison](float(value), self.bound))

    @property
    def met(self) -> bool:
        return self._meets(self.value)

    @property
    def passing(self) -> int:
        return sum(map(self._meets, self.starts))

    @property
    def error(self) -> float:
        """Two standard errors over the starts, and the change with the grid."""
        count = len(self.starts)
        scatter = np.std(self.starts, ddof=1) / np.sqrt(count) if count > 1 else 0
        return float(2 * scatter + self.grid_change)

    @property
    def outcome(self) -> str:
        if self.error > 0 and abs(float(self.value) - self.bound) <= self.error:
            return CLOSE
        return "yes" if self.met else "no"

    def cells(self) -> list[str]:
        """For a table: what was found, the starts, the fixed frame's value, the bound."""

        def written(value: Any) -> str:
            return f"{float(value):{self.style}}"

        found, starts = written(self.value), ""
        if self.starts:
            found += f" ± {written(self.error)}" if written(self.error) != written(0) else ""
            ends = dict.fromkeys(map(written, (np.min(self.starts), np.max(self.starts))))
            starts = f"{' to '.join(ends)}; {self.passing} of {len(self.starts)} pass"
        differs = self.fixed is not None and written(self.fixed) != written(self.value)
        fixed = written(self.fixed) if differs else ""
        return [found, starts, fixed, f"{self.comparison} {written(self.bound)}"]


@dataclasses.dataclass(frozen=True)
class Claim:
    text: str
    figure: str
    criteria: tuple[Criterion, ...]

    @property
    def verdict(self) -> str:
        outcomes = {criterion.outcome for criterion in self.criteria if criterion.counts}
        if {"yes", "no"} <= outcomes:
            return "partly"
        if CLOSE in outcomes:
            return CLOSE
        return "replicated" if outcomes == {"yes"} else "not replicated"

    @property
    def badge(self) -> str:
        """The verdict behind a mark that needs no colour, on one line."""
        return f"{'●◐◌✕'[VERDICTS.index(self.verdict)]} {self.verdict}".replace(" ", "&nbsp;")


def tally(claims: Sequence[Claim]) -> str:
    """Such as "12 replicated, 3 partly and 1 too close to call"."""
    counts = Counter(claim.verdict for claim in claims)
    *most, last = (f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    return " and ".join(filter(None, (", ".join(most), last)))


def over_starts(
    measure: str,
    of: str | Callable[..., xr.DataArray],
    runs: xr.Dataset | tuple[xr.Dataset, ...],
    comparison: str,
    bound: float,
    style: str = ".2f",
    **more: Any,
) -> Criterion:
    """`of` is a variable's name, or takes the runs to a value for each seed.

    If that value also lies along `nx`, the finest grid is judged; the coarsest gives the change.
    """
    take = operator.itemgetter(of) if isinstance(of, str) else of
    given = runs if isinstance(runs, tuple) else (runs,)
    own, fixed = take(*given), take(*map(in_arena, given))
    if own.sizes.get("seed") == 0:
        raise ValueError(f'the runs compared for "{measure}" have no seed in common')
    if "nx" in own.dims:
        own, fixed = own.sortby("nx"), fixed.sortby("nx")
        more["grid_change"] = abs(float(np.mean(own.isel(nx=-1).data - own.isel(nx=0).data)))
        own, fixed = own.isel(nx=-1), fixed.isel(nx=-1)
    starts = tuple(map(float, np.atleast_1d(own)))
    more |= {"starts": starts if "seed" in own.dims else (), "fixed": float(np.mean(fixed.data))}
    return Criterion(measure, float(np.mean(starts)), comparison, bound, style, **more)
