"""Recomputes the stored results from nothing, and compares."""

import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from janus_book.stored.cells import homes
from janus_book.stored.index import INDEX
from janus_book.stored.results import Results

# On one machine the results repeat exactly. Another processor rounds differently, and then a few
# cells or agents switch at other moments.
TOLERANCE = 0.05
# A pure number this small, such as a round group's anisotropy, counts as zero.
NEGLIGIBLE = 0.02
# By the numbers of the chapters that define them. Whatever is left is the part "ours".
PARTS = {"paper": ("03", "04", "05", "06"), "verdicts": ("07", "08")}


def results_of(part: str) -> list[str]:
    """The names of the results in one part of the book."""
    if part not in (*PARTS, "ours"):
        raise ValueError(f"part must be {', '.join(PARTS)} or ours, not {part!r}")
    part_of = {number: name for name, numbers in PARTS.items() for number in numbers}
    return [name for name, home in homes().items() if part_of.get(home.stem[:2], "ours") == part]


def difference(stored: xr.DataArray, fresh: xr.DataArray) -> float:
    """Σ|fresh − stored| / Σ|stored|, plus the share of values that only one of them has."""
    if stored.shape != fresh.shape:
        return np.inf
    if stored.dtype.kind in "OU":
        return float((stored.to_numpy() != fresh.to_numpy()).mean())
    old, new = stored.to_numpy().astype(float), fresh.to_numpy().astype(float)
    both = np.isfinite(old) & np.isfinite(new)
    is_density = "x" in stored.dims or str(stored.attrs.get("units")).startswith("um-2")
    size = np.maximum(np.abs(old[both]), 0 if is_density else NEGLIGIBLE).sum()
    gap = np.abs(old[both] - new[both]).sum()
    return float((gap and gap / size) + (np.isfinite(old) != np.isfinite(new)).mean())


def worst_difference(stored: xr.Dataset, fresh: xr.Dataset) -> tuple[float, str]:
    """The largest `difference` of any stored variable, and that variable's name.

    The library gains measures, which a result that was stored before them has no need of.
    """
    if unmatched := set(stored.variables) - set(fresh.variables):
        return np.inf, str(unmatched.pop())
    return max((difference(stored[name], fresh[name]), str(name)) for name in stored.variables)


def recompute(folder: Path, names: Sequence[str] = (), afresh: bool = False) -> bool:
    """Compute results into `folder`, going on from what is there, and say if they all agree."""
    stored, fresh = Results("paper"), Results("paper", folder=folder)
    folder = fresh.store.folder
    if folder.resolve() == stored.store.folder.resolve() or (folder / INDEX.name).exists():
        raise ValueError(f"{folder} holds the stored results; name another folder for fresh ones")
    if unknown := set(names) - set(stored.recipes):
        raise ValueError(
            f"there is no result {unknown.pop()!r}; there are {', '.join(stored.recipes)}"
        )
    agreed, began = True, time.monotonic()
    for name in names or stored.recipes:
        if afresh:
            fresh.path(name).unlink(missing_ok=True)
        start, resumed = time.monotonic(), fresh.path(name).exists()
        new, old = fresh[name], stored.stored(name)
        cost = "kept" if resumed else f"{time.monotonic() - start:.0f} s"
        gap, where = (np.inf, "nothing stored") if old is None else worst_difference(old, new)
        agreed &= gap <= TOLERANCE
        verdict = "agrees" if gap <= TOLERANCE else "DIFFERS"
        print(
            f"{name:20}{cost:>7}  {verdict}: {f'{gap:.2%} ({where})' if gap else 'exactly'}",
            flush=True,
        )
    print(f"{(time.monotonic() - began) / 60:.1f} min in all; the tolerance is {TOLERANCE:.0%}.")
    return agreed
