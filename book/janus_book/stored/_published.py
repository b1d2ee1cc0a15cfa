"""The book's own results, and the library code that they are known to hold for."""

import os

import xarray as xr

from janus_book.stored.index import COMMITTED
from janus_lib import Store, _edition

LIBRARY = COMMITTED / "library.txt"
# Set while the book is built. `make test` is what asks that the results be accepted again.
BUILDING = "JANUS_BUILDING"


def accept() -> None:
    """Record that the stored results hold for today's library."""
    LIBRARY.write_text(f"{_edition.EDITION}\n", encoding="utf-8")


def accepted() -> str:
    return LIBRARY.read_text(encoding="utf-8").strip()


class Published(Store):
    """Its files outlive edits that change no result, so one note speaks for them all."""

    def _edition_of(self, entry: xr.Dataset) -> str:
        return _edition.EDITION if os.environ.get(BUILDING) else accepted()

    def _other_code(self) -> str:
        return (
            "janus_lib has been changed since the book's results were stored, so they may not be "
            "what it would compute now; set recompute = True to find out"
        )
