"""What a run owes to the one that it continues: new noise."""

import collections
import hashlib
from typing import Any

import numpy as np
import xarray as xr

from janus_lib.checks._warning import warn
from janus_lib.dataset import last_swarm
from janus_lib.model import Array

# Marks a table of particles with no clock, which is a start as an array is, and not a run.
PLAIN_START = "plain_start"
# The seed, the size and the first few agents of the latest runs, to know their ends again by.
_RECENT_ENDS: collections.deque[tuple[int, int, Array]] = collections.deque(maxlen=256)
FEW, ROUNDING = 16, 0.051  # a table may keep only one decimal


def continues(initial: object) -> bool:
    """Whether agents may have made this start, with the very noise that their seed gives."""
    if not isinstance(initial, xr.Dataset) or PLAIN_START in initial.attrs:
        return False
    return "position" in initial or ("state" in initial and "continued_from" in initial.attrs)


def noise_seed(initial: Any, seed: int) -> int:
    """`seed`, or for a continued run one drawn from it and the state, which any file carries."""
    if isinstance(initial, xr.DataArray) and initial.attrs.get("seed") == seed:
        return int(initial.attrs.get("noise_seed", seed))  # a run's own record of its start
    if not continues(initial):
        return seed
    state = last_swarm(initial) if "position" in initial else initial["state"]
    # In single precision, so that another processor's last digits seldom matter.
    values = np.nan_to_num(np.asarray(state, "<f4"), nan=-1)
    return int(hashlib.sha256(values.tobytes() + str(seed).encode()).hexdigest()[:13], 16)


def _alike(swarm: Array, other: Array) -> bool:
    return bool(np.abs(swarm[:2, :FEW] - other[:2, :FEW]).max() < ROUNDING)


def remember_end(start: Array, end: Array, seed: int) -> None:
    if not _alike(start, end):  # or repeating this run would pass for continuing it
        _RECENT_ENDS.append((seed, end.shape[1], end[:, :FEW].copy()))


def warn_of_replay(swarm: Array, seed: int) -> None:
    """An array keeps its seed's noise, so a chain of them can only be noticed, not mended."""
    ends = (end for *run, end in list(_RECENT_ENDS) if run == [seed, swarm.shape[1]])
    if any(_alike(swarm, end) for end in ends):
        warn(
            f"initial is the end of a run that had this same noise, from seed {seed}, and would "
            "replay it; pass the run itself, or another seed"
        )
