"""The list of committed results.

Each entry pairs a cell's key with the key that its file was first written under. A cell can then
be rewritten without a new copy of an unchanged file going into git.
"""

import json
from typing import TypedDict

from janus_book.stored.cells import SCRIPTS

COMMITTED = SCRIPTS / "results"
INDEX = COMMITTED / "index.json"


class Entry(TypedDict):
    key: str
    filed_under: str
    seconds: float  # of one core, to compute it


def read_index() -> dict[str, Entry]:
    return json.loads(INDEX.read_text(encoding="utf-8"))


def write_index(entries: dict[str, Entry]) -> None:
    INDEX.write_text(json.dumps(entries, indent=2, sort_keys=True) + "\n", encoding="utf-8")
