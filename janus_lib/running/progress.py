"""Progress bars and advance notice of long work. JANUS_PROGRESS=0 silences the bars."""

import os
import sys
from typing import Any

from tqdm import tqdm

QUIET_SECONDS, LONG_SECONDS = 3, 60


def progress_bar(total: float, label: str, unit: str, show: bool) -> Any:
    """A bar that appears only once the work has taken a few seconds."""
    hidden = not show or os.environ.get("JANUS_PROGRESS") == "0"
    layout = (
        "{desc}: {percentage:3.0f}%|{bar}| {n:,.0f}/{total:,.0f} {unit} [{elapsed}<{remaining}]"
    )
    return tqdm(
        total=total,
        desc=label,
        unit=unit,
        bar_format=layout,
        delay=QUIET_SECONDS,
        mininterval=0.5,
        leave=False,
        disable=hidden,
    )


def announce(work: str, seconds: float) -> None:
    """Say so before starting anything that will take more than a minute."""
    if seconds > LONG_SECONDS:
        length = f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{seconds / 60:.0f} min"
        print(f"{work} will take roughly {length}; interrupt to stop.", file=sys.stderr, flush=True)
