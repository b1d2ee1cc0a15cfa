"""Text tables as people save them: any compression, encoding, separator and decimal mark."""

import bz2
import codecs
import csv
import dataclasses
import gzip
import io
import lzma
import math
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from janus_lib.model import Array

# Digits are the same in all of these. They differ in how they spell the µ, ° or θ of a header.
LEGACY_ENCODINGS = ("cp1252", "cp850", "mac_roman", "cp1253", "cp932", "gb18030")
SEPARATORS = ("\t", ";", ",", "|", " ")
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
MISSING = {"", "na", "n/a", "nan", "null", "none", "-", "?", "#n/a", "<na>", "inf", "-inf"}
HEAD = 500_000  # characters
ZIP = b"PK\x03\x04"
ARCHIVES = (ZIP, b"\xd0\xcf\x11\xe0", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf")  # and xls, zstd, 7z
UNPACKING_ERRORS = (lzma.LZMAError, zipfile.BadZipFile, zlib.error)


class ParticleFileError(ValueError):
    """A particle file cannot be read without guessing."""


@dataclasses.dataclass(frozen=True, slots=True)
class Row:
    path: Path
    line: int
    cells: list[str]
    untrimmed: list[str] = dataclasses.field(default_factory=list)

    def error(self, cause: str) -> ParticleFileError:
        return ParticleFileError(
            f"{self.path}{f', line {self.line}' if self.line else ''}: {cause}"
        )

    def cell(self, column: int, name: str) -> str:
        text = self.cells[column] if column < len(self.cells) else ""
        if text.lower() in MISSING:
            raise self.error(f"{name} is missing{f' ({text!r})' if text else ''}")
        return text


@dataclasses.dataclass(frozen=True)
class Reading:
    """A file in one encoding. Its header is looked for in `head`, since the whole may be large."""

    path: Path
    encoding: str
    errors: str
    head: str

    def whole(self) -> str:
        return _tidied(_contents(self.path).decode(self.encoding, self.errors))


def _unzipped(raw: bytes) -> bytes:
    """An archive of several files, as a workbook is, stays as it is."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX", name)]
        return archive.read(names[0]) if len(names) == 1 else raw


def _contents(path: Path) -> bytes:
    raw, advice = path.read_bytes(), "unpack it, or save the table as CSV"
    unpackers: dict[bytes, Callable[[bytes], bytes]] = {
        b"\x1f\x8b": gzip.decompress,
        b"BZh": bz2.decompress,
        b"\xfd7zXZ": lzma.decompress,
        ZIP: _unzipped,
    }
    try:
        raw = next((unpack(raw) for mark, unpack in unpackers.items() if raw.startswith(mark)), raw)
    except (OSError, EOFError, ValueError, RuntimeError, *UNPACKING_ERRORS) as error:
        raise ParticleFileError(f"{path} cannot be unpacked ({error}); {advice}") from error
    if raw.startswith(ARCHIVES) or raw[257:262] == b"ustar":
        raise ParticleFileError(f"{path} is a workbook or an archive; {advice}")
    return raw


def _tidied(text: str) -> str:
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def readings(path: Path, encoding: str | None = None) -> list[Reading]:
    """One if the file's encoding is certain, else one for each candidate."""
    raw = _contents(path)
    encoding = encoding or next(
        (n for mark, n in BYTE_ORDER_MARKS.items() if raw.startswith(mark)), None
    )
    if encoding is None and raw[:400].count(0) > len(raw[:400]) / 3:
        encoding = "utf-16-be" if raw[:400:2].count(0) > raw[1:400:2].count(0) else "utf-16-le"

    def reading(name: str, errors: str = "strict") -> Reading:
        text = raw.decode(name, errors)
        head = (
            text
            if len(text) <= HEAD
            else text[: max(text.rfind(end, 0, HEAD) for end in "\r\n") + 1]
        )
        return Reading(path, name, errors, _tidied(head))

    found = []
    for candidate in [encoding] if encoding else ["utf-8", *LEGACY_ENCODINGS]:
        try:
            found.append(reading(candidate))
        except UnicodeDecodeError:
            continue
        except LookupError:
            raise ParticleFileError(f"there is no encoding {encoding!r}") from None
        if candidate == "utf-8":
            break
    if len(found) > 1:  # it may also be UTF-8 with a stray byte in a comment
        found.append(reading("utf-8", "replace"))
    if not found or "\x00" in found[0].head:
        raise ParticleFileError(f"{path} is not {encoding or 'a'} text file")
    return found


def decodings(path: Path, encoding: str | None = None) -> list[str]:
    return [reading.whole() for reading in readings(path, encoding)]


def rows(path: Path, text: str, separator: str, first: int = 1) -> Iterator[Row]:
    """The rows that hold anything, with trimmed cells and their line numbers from `first`."""
    lines: Iterator[str] = (match[1] for match in re.finditer(r"([^\r\n]*)(?:\r\n?|\n|\Z)", text))
    if separator == " ":  # keep a unit with its name, as in "x (µm)"
        lines = (re.sub(r"\s+(?=[(\[])", "", line.strip()).replace("\t", " ") for line in lines)
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [trimmed(cell) for cell in raw]
            if any(cells) and not cells[0].startswith("```"):
                yield Row(path, first - 1 + reader.line_num, cells, raw)
    except csv.Error as error:
        row = Row(path, first - 1 + reader.line_num, [])
        raise row.error(f"{error}; is a quote left open?") from None


def trimmed(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u200b", "").replace("−", "-")
    cell = cell.strip()
    guarded = re.fullmatch(r'="(.*)"|\'(.*?)\'?', cell) if cell[:1] in ("=", "'") else None
    return (guarded[1] or guarded[2] or "") if guarded else cell  # a spreadsheet's "keep as text"


def decimal_mark(table: list[Row], columns: list[int], small: int, strict: bool = True) -> str:
    """Whether a table writes 1.5 or 1,5. Column `small` never reaches the thousands."""
    sure: dict[str, Row] = {}
    doubtful: tuple[Row, str] | None = None
    for row in table:
        for column in columns:
            text = row.cells[column] if column < len(row.cells) else ""
            last = max(text.rfind("."), text.rfind(","))
            if last < 0 or not text[-1].isdigit():
                continue
            if column == small or not re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", text):
                sure.setdefault(text[last], row)
            elif text[last] == ",":
                doubtful = doubtful or (row, text)
    if len(sure) == 2:
        first, second = sorted(sure.values(), key=lambda row: row.line)
        raise second.error(f"decimal points and decimal commas are mixed (see line {first.line})")
    if doubtful and not sure and strict:
        raise doubtful[0].error(f"the comma in {doubtful[1]!r} may be decimal or not; set decimal")
    return next(iter(sure), ".")


def loosely(column: pd.Series) -> Array:
    """Numbers as they are, and text such as img_007.tif by its digits."""
    if column.dtype.kind not in "iuf":
        text = column.astype(str).str.replace(",", ".")
        digits = pd.to_numeric(text.str.replace(r"\D", "", regex=True), errors="coerce")
        column = pd.to_numeric(text, errors="coerce").fillna(digits)
    return column.to_numpy(float, copy=True)


def number(row: Row, column: int, name: str, decimal: str) -> float:
    text = plain = row.cell(column, name)
    thousands = "," if decimal == "." else r"\."
    grouped = re.match(rf"[+-]?[1-9]\d{{0,2}}([{thousands} '’]\d{{3}})+(?!\d)", text)
    if grouped:
        plain = re.sub(r"[^\d+-]", "", grouped[0]) + text[grouped.end() :]
    pattern = rf"[+-]?(\d+[{decimal}]?\d*|[{decimal}]\d+)([eE][+-]?\d+)?"
    value = float(plain.replace(",", ".")) if re.fullmatch(pattern, plain) else math.nan
    if not math.isfinite(value):
        raise row.error(f"{name} is {text!r}, which is not a finite number")
    return value
