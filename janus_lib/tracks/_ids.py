"""Particles' ids: finding them, reading them, and writing them so that nothing alters them."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd

from janus_lib.model import Array
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._text import MISSING, trimmed

# A spreadsheet takes these for a truth value or a date, though they begin with a letter.
CONVERTED = re.compile(r"(?i)true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D*\d.*")
SPREADSHEET_DIGITS = 15


def _is_plain(word: str) -> bool:
    is_altered = word != trimmed(word) or word.lower() in MISSING or CONVERTED.fullmatch(word)
    return word[:1].isalpha() and not is_altered


def guarded(name: str | float) -> str | float:
    """With an apostrophe before whatever would become a formula, a number, a date or a blank."""
    if not isinstance(name, str):
        return f"'{name}" if isinstance(name, int) and abs(name) >= 10**SPREADSHEET_DIGITS else name
    closing = "'" if name.endswith("'") or name != name.rstrip() else ""
    return name if _is_plain(name) else f"'{name}{closing}"


def _unguarded(cell: str) -> str:
    """Empty for no id. An apostrophe that guards nothing is part of the name."""
    if cell.startswith("'"):
        return cell if cell[-1] != "'" and _is_plain(cell[1:]) else cell[1:].removesuffix("'")
    return "" if trimmed(cell).lower() in MISSING else trimmed(cell)


def encoded(column: pd.Series, labels: dict[str, int]) -> Array:
    """Each cell's index in `labels`, which grows to hold it with any guard; NaN for no id."""

    def index(cell: str) -> float:
        is_id = cell.isdecimal() or _unguarded(cell)
        return labels.setdefault(cell, len(labels)) if is_id else np.nan

    codes, cells = pd.factorize(column)
    return np.array([*(index(str(cell).strip()) for cell in cells.tolist()), np.nan])[codes]


def whole_number(word: str) -> int | None:
    """However a program wrote it: 7, 7.0, 7,00 or 7e+00. None unless it fits in 64 bits."""
    if word.isdecimal() and len(word) < 19:
        return int(word)
    if not re.fullmatch(r"[+-]?\d+(,00?|(\.\d*)?([eE][+-]?\d{1,2})?)", word):
        return None
    value = Decimal(word.replace(",", "."))
    return int(value) if abs(value) < 2**63 and value == int(value) else None


def find_unnamed(seen: Sightings) -> None:
    """Take a column of unknown name as the id, if it alone behaves like one and tracks are long."""
    frame = pd.factorize(seen.values["time"], sort=True)[0]
    found = [name for name, cells in seen.spare.items() if _identifies(cells, frame)]
    if len(found) == 1 and len(pd.unique(seen.spare[found[0]])) <= 2 * np.bincount(frame).max():
        labels: dict[str, int] = {}
        seen.values["id"] = encoded(pd.Series(seen.spare[found[0]]), labels)
        seen.labels = list(labels)
        seen.take(found[0], "id")
    elif found:
        seen.notes.append(
            "particles are numbered by row in each frame, though "
            f"{' or '.join(map(repr, found))} may be the id (set columns)"
        )


def _identifies(cells: Array, frame: Array) -> bool:
    """Whether most values go on into the next frame, none twice in one, and not just by row."""
    early = slice(10_000)  # rows, which rule out most columns at little cost
    is_fractional = cells.dtype.kind == "f" and (cells[early] % 1 > 0).any()
    repeats = pd.DataFrame({0: cells[early], 1: frame[early]}).dropna().duplicated().any()
    if is_fractional or repeats or frame.max() + 1 == len(frame):
        return False
    code = pd.factorize(cells)[0]
    keys = pd.Index((code * (frame.max() + 2) + frame)[code >= 0])
    goes_on = keys.is_unique and 2 * (keys + 1).isin(keys).sum() >= (frame < frame.max()).sum() > 0
    return goes_on and bool((pd.Series(code).groupby(frame).cumcount() != code).any())


def named(labels: list[str]) -> Array:
    """Whole numbers, unless that would merge two ids, or alter one that was guarded as text."""
    words = [label if label.isdecimal() else _unguarded(label) for label in labels]
    numbers = [whole_number(word) for word in words]
    spellings = {word if word.isdecimal() else re.sub(r"[.,]00?$", "", word) for word in words}
    is_text = (
        None in numbers
        or len(set(numbers)) < len(spellings)
        or any(
            label[0] in "'=" and word != str(number)
            for label, word, number in zip(labels, words, numbers, strict=True)
        )
    )
    return np.array(words, str) if is_text else np.array(numbers, np.int64)
