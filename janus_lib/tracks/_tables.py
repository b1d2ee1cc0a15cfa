"""The rows of a text table or a DataFrame.

pandas parses a block of lines at a time. A block that holds anything unusual is read again line
by line, which knows more of the ways that people write numbers, and names the line of a mistake.
"""

import io
import itertools
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from janus_lib.model import Array
from janus_lib.tracks._columns import EXPORTED, LABELLED, WIDE, Table, describe_frame, split_label
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._ids import encoded, whole_number
from janus_lib.tracks._text import MISSING, Row, decimal_mark, loosely, number, rows, trimmed

BLOCK = 2_000_000  # characters
_INFINITE = {"inf", "-inf"}
NOT_A_NUMBER = sorted(
    {each for word in MISSING - _INFINITE for each in (word, word.upper(), word.title())} | {"NaN"}
)
_PANDAS = tuple(int(part) for part in pd.__version__.split(".")[:2])
# Before 3.1, pandas may be off in the last digit unless asked not to be.
EXACT = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}
FLAGS = {
    **dict.fromkeys(("1", "true", "t", "yes", "y", "on", "active", "wahr", "vrai", "verdadero"), 1),
    **dict.fromkeys(
        ("0", "false", "f", "no", "n", "off", "inactive", "falsch", "faux", "falso"), 0
    ),
}


def _blocks(text: str, start: int, line: int) -> Iterator[tuple[str, int]]:
    """Whole lines, with the number of the first. No block ends inside quotes."""
    while start < len(text):
        end = text.find("\n", start + BLOCK) + 1 or len(text)
        if text.count('"', start, end) % 2:
            end = len(text)
        yield text[start:end], line
        start, line = end, line + text.count("\n", start, end)


def _by_pandas(table: Table, block: str, first: int, mark: str) -> pd.DataFrame | None:
    """By column number and line number; None unless every line is a plain row."""
    if ("#" in block or "`" in block) and re.search(r"(?m)^\W*(#|```)", block):
        return None
    width, numeric = len(table.header.cells), table.numeric_columns
    spaces = table.separator == " "
    fields = width if spaces else max(width, block.partition("\n")[0].count(table.separator) + 1)
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            frame = pd.read_csv(
                io.BytesIO(block.encode()),
                sep=r"\s+" if spaces else table.separator,
                names=range(fields + 1),
                index_col=False,
                dtype=dict.fromkeys(table.columns.get("id", []), object),
                decimal=mark,
                na_values=NOT_A_NUMBER,
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                **EXACT,
            )
    except (ValueError, pd.errors.ParserWarning):
        return None
    if (
        len(frame) != block.count("\n") + (not block.endswith("\n"))
        or frame.iloc[:, width:].notna().any(axis=None)
        or any(frame[column].dtype.kind not in "iuf" for column in numeric)
    ):
        return None
    frame.index += first
    gaps = frame.index[frame[list(numeric)].isna().any(axis=1)]
    lines, blank = block.split("\n") if len(gaps) else [], []
    for row in gaps:
        line = lines[row - first]
        if not line.strip(f'{table.separator} \t"'):
            blank.append(row)
        elif len(line.split(None if spaces else table.separator)) <= max(numeric):
            return None
    return frame.drop(blank) if blank else frame


def _line_by_line(table: Table, body: list[Row], mark: str) -> pd.DataFrame:
    def cell(row: Row, column: int) -> Any:
        if column not in numeric:
            cells = row.untrimmed if row.untrimmed and column in ids else row.cells
            return cells[column] if column < len(cells) else ""
        if column >= len(row.cells):  # the line is cut short, perhaps within a number
            raise row.error(f"{numeric[column]} is missing")
        if (word := row.cells[column].lower()) in MISSING:
            return float(word) if word in _INFINITE else math.nan
        return number(row, column, numeric[column], mark)

    width, numeric = len(table.header.cells), table.numeric_columns
    ids = table.columns.get("id", [])
    for row in body:
        if any(row.cells[width:]):
            raise row.error(
                f"{len(row.cells)} values under {width} column names; "
                "is a decimal comma also the separator?"
            )
    cells = [[cell(row, column) for column in range(width)] for row in body]
    return pd.DataFrame(cells, [row.line for row in body], range(width))


def _body(table: Table, block: str, first: int) -> Iterator[Row]:
    return filter(table.holds_a_particle, rows(table.header.path, block, table.separator, first))


def from_text(table: Table, text: str, decimal: str | None) -> Sightings:
    """`table.first_line` is where the particles start."""
    start = 0
    for _ in range(table.first_line - 1):
        start = text.index("\n", start) + 1
    small = table.columns.get("heading", [-1])[0]
    evidence = list(
        itertools.islice(_body(table, text[start : start + BLOCK], table.first_line), 200)
    )

    def mark_of(more: list[Row], sure: bool) -> str:
        return decimal or decimal_mark(evidence + more, list(table.numeric_columns), small, sure)

    while True:
        mark, gathered = mark_of([], sure=False), _Gathered(table, "line {}".format)
        for block, first in _blocks(text, start, table.first_line):
            frame = _by_pandas(table, block, first, mark)
            if frame is None:
                body = list(_body(table, block, first))
                if mark_of(body, sure=True) != mark:  # the first rows did not show it: start again
                    evidence += body
                    break
                frame = _line_by_line(table, body, mark)
            gathered.add(frame)
        else:
            return gathered.sightings()


def from_rows(table: Table, body: list[Row], decimal: str | None) -> Sightings:
    small = table.columns["heading"][0]
    mark = decimal or decimal_mark(body, list(table.numeric_columns), small)
    gathered = _Gathered(table, "line {}".format)
    gathered.add(_line_by_line(table, body, mark))
    return gathered.sightings()


def from_frame(frame: pd.DataFrame, names: dict[str, str | None], heading: str | None) -> Sightings:
    """A named index counts as a column, unless a column has that name too."""
    index = frame.index
    levels = [name for name in index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    table = describe_frame([str(name) for name in frame.columns], names, heading)
    frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(drop=True)
    gathered = _Gathered(table, lambda row: f"row {index[row]}")
    for column, role in table.numeric_columns.items():
        values = frame[column]
        if values.dtype.kind in "mM":
            values = (
                values - values.min() if values.dtype.kind == "M" else values
            ).dt.total_seconds()
        frame[column] = pd.to_numeric(values, errors="coerce").astype(float)
        bad = frame[column].isna() & values.notna()
        for row, text in values[bad].items():
            if str(text).strip().lower() not in MISSING:
                raise table.header.error(
                    f"{role} is {text!r} in row {index[row]}, which is not a number"
                )
    gathered.add(frame)
    return gathered.sightings()


class _Gathered:
    """Keeps only the columns in use from each block, and those that may turn out to be."""

    def __init__(self, table: Table, place: Any) -> None:
        self.table, self.labels = table, dict[str, int]()
        self.seen = Sightings(str(table.header.path), {}, np.zeros(0, int), place)
        self.parts: dict[Any, list[Array]] = {}

    def add(self, frame: pd.DataFrame) -> None:
        seen = self.seen
        seen.lines = frame.index.to_numpy(int)
        self.parts.setdefault("lines", []).append(seen.lines)
        for role, columns in self.table.columns.items():
            first, *repeats = (self._numbers(role, frame[column]) for column in columns)
            for other in repeats:
                name = self.table.header.cells[columns[0]]
                differs = (first != other) & ~(np.isnan(first) & np.isnan(other))
                advice = f"rename one, or {WIDE}" if role == "x" else "rename one"
                seen.refuse(differs, f"the columns named {name!r} differ; {advice}")
            self.parts.setdefault(role, []).append(first)
        if self.table.depth is not None:
            self.parts.setdefault("z", []).append(loosely(frame[self.table.depth]))
        for column in self.table.spare:
            cells = (
                frame[column] if frame[column].dtype.kind in "iuf" else frame[column].astype(str)
            )
            self.parts.setdefault(column, []).append(cells.to_numpy(copy=True))

    def _numbers(self, role: str, column: pd.Series) -> Array:
        if role not in LABELLED:
            values = column.to_numpy(float, copy=True)  # a tracker may write inf for a lost spot
            return (
                values if role in ("time", "frame") else np.where(np.isinf(values), np.nan, values)
            )
        if role == "id":
            return encoded(column, self.labels)
        codes, words = pd.factorize(column)
        meanings = np.full(len(words) + 1, np.nan)  # the code of a missing value is −1
        for index, word in enumerate(words):
            text = trimmed(str(word))
            if (flag := FLAGS.get(text.lower(), whole_number(text))) in (0, 1):
                meanings[index] = flag
            elif text.lower() not in MISSING:
                cause = f"active is {text!r}; write 1 or 0, or true or false"
                raise self.seen.error(cause, int((codes == index).argmax()))
        return meanings[codes]

    def sightings(self) -> Sightings:
        table, seen = self.table, self.seen
        joined = {name: np.concatenate(self.parts.pop(name)) for name in list(self.parts)}
        seen.lines, seen.labels, seen.units = joined.pop("lines"), list(self.labels), table.units
        seen.header = f"line {table.header.line}" if table.header.line else ""
        seen.spare = {table.header.cells[i]: joined.pop(i) for i in table.spare}
        seen.values, seen.notes = joined, list(table.notes)
        seen.unread = [table.header.cells[i] for i in table.unused]
        seen.finds_clock = bool(table.possible_clocks)
        seen.is_simulated = table.header.cells[: len(EXPORTED)] == EXPORTED
        if table.depth is not None:
            seen.units["z"] = split_label(table.header.cells[table.depth])[1]
        return seen
