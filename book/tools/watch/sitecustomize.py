"""Python imports this at start-up if its folder is on PYTHONPATH, as it is while a chapter runs.

If JANUS_READS names a file, it lists there each file that the process reads or executes.
"""

import gc
import os
import sys
from typing import Any

_SEEN: set[str] = set()


def _note(event: str, details: tuple[Any, ...]) -> None:
    if event == "open" and not isinstance(details[0], int) and not details[2] & os.O_WRONLY:
        line = f"read {os.path.abspath(os.fsdecode(details[0]))}\n"  # noqa: PTH100
    elif event == "exec":
        line = f"ran {getattr(details[0], 'co_filename', '')}\n"
    else:
        return
    if line not in _SEEN:
        _SEEN.add(line)
        os.write(_LOG, os.fsencode(line))


gc.set_threshold(50_000)  # importing and drawing make many objects, and little garbage
if "JANUS_READS" in os.environ:
    _LOG = os.open(os.environ["JANUS_READS"], os.O_WRONLY | os.O_APPEND)
    sys.addaudithook(_note)
