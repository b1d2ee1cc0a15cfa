"""What any particle file comes to: one entry for each row, still in the file's own units."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from janus_lib.model import Array
from janus_lib.tracks._text import ParticleFileError


@dataclasses.dataclass
class Sightings:
    """A file's rows, and what it says of them.

    Attributes:
        source: The file, for messages.
        values: Numbers by role; NaN where missing. `id` holds an index into `labels`, and
            `snapshot` counts a simulator's frames in the order that it wrote them.
        lines: Where each row is, as `place` words it.
        units: The unit that the file states, by role.
        header: Where it states them.
        spare: If no column is named as the clock or as the id, the cells of those with no role.
        recorded: The model's parameters that the file holds, and perhaps `average_from`.
        box: The lower corner and the side of the file's own arena.
        notes: What was skipped or assumed.
        unread: The names of the columns that have no role.
        finds_clock: A spare column may be taken as the clock.
        period: The box's length along x and y if it is periodic that way, and else 0.
        is_simulated: The rows are a simulator's or an export's, so have no tracker's faults.
    """

    source: str
    values: dict[str, Array]
    lines: Array
    place: Callable[[int], str] = "line {}".format
    labels: list[str] = dataclasses.field(default_factory=list)
    units: dict[str, str] = dataclasses.field(default_factory=dict)
    header: str = ""
    spare: dict[str, Array] = dataclasses.field(default_factory=dict)
    recorded: dict[str, float] = dataclasses.field(default_factory=dict)
    box: tuple[float, float, float] | None = None
    notes: list[str] = dataclasses.field(default_factory=list)
    unread: list[str] = dataclasses.field(default_factory=list)
    finds_clock: bool = True
    period: tuple[float, ...] = (0.0, 0.0)
    is_simulated: bool = False

    def where(self, row: int) -> str:
        return self.place(int(self.lines[row]))

    def error(self, cause: str, row: int | None = None) -> ParticleFileError:
        """About one row, or else about the header."""
        where = self.header if row is None else self.where(row)
        return ParticleFileError(f"{self.source}{f', {where}' if where else ''}: {cause}")

    def refuse(self, rows: Any, cause: str | Callable[[int], str]) -> None:
        """Stop at the first of the marked rows."""
        if rows.any():
            row = int(rows.argmax())
            raise self.error(cause if isinstance(cause, str) else cause(row), row)

    def note(self, rows: Array, what: str) -> None:
        if rows.any():
            count, first = np.count_nonzero(rows), self.where(int(rows.argmax()))
            self.notes.append(f"{count:,} of {len(rows):,} rows {what}, first on {first}")

    def take(self, name: str, role: str) -> None:
        """Say that a spare column is used."""
        self.unread = [other for other in self.unread if other != name]
        self.notes.append(f"{name!r} is taken as the {role} (set columns if it is not)")

    def summary(self) -> str:
        more = f" and {len(self.unread) - 8} more" if len(self.unread) > 8 else ""
        unread = [f"columns not read: {', '.join(self.unread[:8])}{more}"] if self.unread else []
        return "; ".join(unread + self.notes)

    def skip(self, rows: Array, why: str) -> None:
        self.note(rows, why)
        self.keep(~rows)

    def keep(self, rows: Array) -> None:
        if rows.all():
            return
        self.lines = self.lines[rows]
        for columns in (self.values, self.spare):
            columns.update({name: values[rows] for name, values in columns.items()})
