"""Python imports this at start-up if its folder is on PYTHONPATH, as it is while a chapter runs.

It lists, in the file that JANUS_READS names, each file that the process reads or executes.
"""

import os
import sys
from typing import Any

_LOG = os.open(os.environ["JANUS_READS"], os.O_WRONLY | os.O_APPEND)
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


sys.addaudithook(_note)
