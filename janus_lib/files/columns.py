"""Finds the header of a particle table, and what its columns and their units are."""

import dataclasses
import itertools
import math
import re
from pathlib import Path

from janus_lib.files.text import SEPARATORS, ParticleFileError, Row, rows

# Lower case, without spaces or punctuation.
ALIASES = {
    "x": "x posx xpos positionx xposition xcoordinate xcoord centroidx xcentroid centerx centrex",
    "y": "y posy ypos positiony yposition ycoordinate ycoord centroidy ycentroid centery centrey",
    "heading": "heading theta θ orientation angle phi φ direction",
    "time": "time t positiont",
    "frame": "frame framenumber frameno frameid frameindex step iteration slice",
    "id": "particle particleid trackid track trajectory agent agentid id",
    "active": "active isactive activation activated",
}
REQUIRED = ("x", "y", "heading")
PIXELS = math.nan
LENGTHS = {
    **dict.fromkeys(("μm", "um", "micron", "microns", "micrometer", "micrometre"), 1.0),
    **dict.fromkeys(("micrometers", "micrometres"), 1.0),
    **{"nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6},
    **dict.fromkeys(("px", "pixel", "pixels"), PIXELS),
}
ANGLES = {
    **dict.fromkeys(("rad", "radian", "radians"), 1.0),
    **dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180),
}
DURATIONS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1.0),
    **{"ms": 1e-3, "min": 60.0, "h": 3600.0},
}
UNITS = {"x": LENGTHS, "y": LENGTHS, "heading": ANGLES, "time": DURATIONS}
ALL_UNITS = {*LENGTHS, *ANGLES, *DURATIONS}
HEADER_WITHIN = 200  # rows


@dataclasses.dataclass
class Table:
    header: Row
    columns: dict[str, int]
    units: dict[str, str]
    body: list[Row]


def unit_name(text: str) -> str:
    return text.strip("()[] ").lower().replace("µ", "μ").replace("º", "°")


def split_label(label: str) -> tuple[str, str]:
    """ "X (µm)", "x_um" and "x / µm" all give ("x", "μm")."""
    label = label.lstrip("#% ").lower()
    bracketed = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", label)
    trailing = re.fullmatch(r"(.+?)(?:\s+in\s+|[\s_/,.-]+|(?=°))([^\s_/,.-]+)", label)
    if bracketed:
        name, unit = bracketed.groups()
    elif trailing and unit_name(trailing[2]) in ALL_UNITS:
        name, unit = trailing.groups()
    else:
        name, unit = label, ""
    return re.sub(r"[\W_]", "", name), unit_name(unit)


def find_table(path: Path, texts: list[str], names: dict[str, str]) -> Table:
    """Read the first decoding whose header makes sense; else report the first one's problem."""
    problems = []
    for text in texts:
        try:
            return _table(path, text, names)
        except ParticleFileError as problem:
            problems.append(problem)
    raise problems[0]


def _table(path: Path, text: str, names: dict[str, str]) -> Table:
    closest: tuple[Row, dict[str, list[int]]] | None = None
    for separator in SEPARATORS:
        remaining = rows(path, text, separator)
        for row in itertools.islice(remaining, HEADER_WITHIN):
            if separator == " " and row.cells[0] in ("#", "%"):
                del row.cells[0]
            found = _candidates(row, names)
            if all(role in found for role in (*REQUIRED, *names)):
                return _described(row, found, list(remaining))
            if len(found) > (len(closest[1]) if closest else 1):
                closest = row, found
    if closest is None:
        raise ParticleFileError(f"{path} has no header row that names x, y and heading")
    lacking = [names.get(role, role) for role in (*REQUIRED, *names) if role not in closest[1]]
    raise closest[0].error(
        f"no column is {' or '.join(lacking)} among {', '.join(closest[0].cells)}; "
        "rename one, or say which with the columns option"
    )


def _candidates(row: Row, names: dict[str, str]) -> dict[str, list[int]]:
    labels = [split_label(cell)[0] for cell in row.cells]
    found = {}
    for role, aliases in ALIASES.items():
        if role in names:
            exact = [i for i, cell in enumerate(row.cells) if cell == names[role]]
            matches = exact or [i for i, x in enumerate(labels) if x == split_label(names[role])[0]]
        else:
            matches = [i for i, label in enumerate(labels) if label in aliases.split()]
        if role == "id" and len(matches) > 1:  # beside a track's id, a bare "id" numbers the rows
            matches = [i for i in matches if labels[i] != "id"] or matches
        if matches:
            found[role] = matches
    return found


def _is_comment(row: Row) -> bool:
    """A spreadsheet's error value, such as #DIV/0!, is a bad number and no comment."""
    return row.cells[0].startswith("#") and not re.fullmatch(r"#(\S+[!?]|N/A|NV|#+)", row.cells[0])


def _continues_header(row: Row, columns: dict[str, int]) -> bool:
    """Whether a row holds more names, or units, and not a particle."""
    cells = [row.cells[columns[role]] for role in REQUIRED if columns[role] < len(row.cells)]
    if set(cells) == {"-"}:  # a row of units that gives none
        return True
    return not any(re.search(r"\d", cell) for cell in cells) and any(
        unit_name(cell) in ALL_UNITS
        or cell[:1] in ("(", "[")
        or split_label(cell)[0] in ALIASES["x"].split()
        for cell in cells
    )


def _described(header: Row, found: dict[str, list[int]], body: list[Row]) -> Table:
    for role, matches in found.items():
        if len(matches) > 1:
            both = " and ".join(repr(header.cells[i]) for i in matches)
            raise header.error(f"{both} could each be {role}; say which with the columns option")
    columns = {role: matches[0] for role, matches in found.items()}
    units = {role: split_label(header.cells[i])[1] for role, i in columns.items() if role in UNITS}
    body = [row for row in body if row.cells != header.cells and not _is_comment(row)]
    while body and _continues_header(body[0], columns):
        labels = body.pop(0).cells
        for role in units:
            label = labels[columns[role]] if columns[role] < len(labels) else ""
            if unit_name(label) in ALL_UNITS or label[:1] in ("(", "["):
                units[role] = unit_name(label)
    for role, unit in units.items():
        if unit and unit not in UNITS[role]:
            known = ", ".join(name for name in UNITS[role] if len(name) <= 3)
            raise header.error(f"the unit {unit!r} of {role} is not one of {known}")
    if not body:
        raise header.error("there are no particles below this header")
    for row in body:
        if any(row.cells[len(header.cells) :]):
            raise row.error(
                f"{len(row.cells)} values under {len(header.cells)} column names; "
                "is a decimal comma also the separator?"
            )
    return Table(header, columns, units, body)
