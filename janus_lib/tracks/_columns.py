"""Finds the header of a particle table, and what its columns and their units are."""

import dataclasses
import functools
import itertools
import math
import re
from pathlib import Path

import numpy as np

from janus_lib.model import CURVES, MODEL_FIELDS
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._text import SEPARATORS, ParticleFileError, Reading, Row, rows

# Lower case, without spaces or punctuation.
ALIASES = {
    "x": "x posx xpos positionx xposition xcoordinate xcoord centroidx xcentroid centerx centrex",
    "y": "y posy ypos positiony yposition ycoordinate ycoord centroidy ycentroid centery centrey",
    "heading": "heading theta θ orientation angle phi φ direction",
    "heading_x": "",
    "heading_y": "",
    "time": "time t positiont",
    "frame": "frame framenumber frameno frameid frameindex step iteration slice",
    "id": "particle particleid trackid track trajectory agent agentid id",
    "active": "active isactive activation activated",
}
# Tried in order, where no column has one of the names above.
OTHER_NAMES = {
    **{axis: f"{axis}body {axis}wcentroid {axis}m {axis}c c{axis}" for axis in "xy"},
    "heading": "tbody",
    **{
        f"heading_{axis}": f"heading{axis} mu{axis} direction{axis} dir{axis} orientation{axis}"
        for axis in "xy"
    },
    "time": "elapsedtime seconds",
    "frame": "imagenumber timestep slicen slicenumber framen framenr framenum frameidx frames",
    "id": "tid trackn tracknumber trackno tracknr trackindex trajectoryid identity individual",
}
VELOCITY = {f"heading_{axis}": f"v{axis} velocity{axis} vel{axis} {axis}velocity" for axis in "xy"}
HEADINGS, CLOCKS = ("heading", "heading_x", "heading_y"), ("time", "frame")
# These sort rows into classes as a clock or an id does, and are neither.
NO_CLOCK = re.compile(
    "type|species|kind|class|group|cluster|colou?r|channel|state|radius|diameter|size|mass|area|^(z|positionz|mol|m0)$"
)
DEPTH = re.compile("(pos|position|centroid|center|centre)?z(pos|position|coord|coordinate|u|s|su)?")
REQUIRED, LABELLED = ("x", "y"), ("id", "active")
# An export's columns for settings, with the one that each records, and its other columns.
_NUMBERS = [name for name in MODEL_FIELDS if name not in CURVES]
_MARKS = ("average_from", "activity_inferred", "rule_omitted", "headings_inferred", "ids_inferred")
RECORDED = {f"janus.{name}": name for name in (*_NUMBERS, *_MARKS)}
EXPORTED = ["frame", "time (s)", "id", "x (um)", "y (um)", "heading (rad)", "active"]
FRAMES = -1.0  # in place of a factor: the frame interval
PIXELS = math.nan
LENGTHS = {
    **dict.fromkeys(("μm", "um", "micron", "microns", "micrometer", "micrometre"), 1.0),
    **dict.fromkeys(("micrometers", "micrometres"), 1.0),
    **{"nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6, "å": 1e-4, "bohr": 5.29177211e-5},
    **dict.fromkeys(("px", "pixel", "pixels"), PIXELS),
}
ANGLES = {
    **dict.fromkeys(("rad", "radian", "radians"), 1.0),
    **dict.fromkeys(("deg", "degree", "degrees", "°"), math.pi / 180),
}
DURATIONS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1.0),
    **{"μs": 1e-6, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15},
    **{"ms": 1e-3, "min": 60.0, "h": 3600.0, "frame": FRAMES, "frames": FRAMES},
}
UNITS = {"x": LENGTHS, "y": LENGTHS, "heading": ANGLES, "time": DURATIONS}
ALL_UNITS = {*LENGTHS, *ANGLES, *DURATIONS} - {"frame", "frames"}  # those also name a column
HEADER_WITHIN = 200  # rows
NUMBER = re.compile(r"(?i)[+-]?([.,]?\d[\d.,]*(e[+-]?\d+)?|nan)")
WIDE = (
    "if the table is wide, with columns for each particle, reshape it to one row for each "
    "particle in each frame, as pandas.wide_to_long does"
)


Names = dict[str, str | None]


@dataclasses.dataclass
class Table:
    """`columns` holds each role's column, and any others of the very same name."""

    header: Row
    columns: dict[str, list[int]]
    units: dict[str, str]
    finds_clock: bool
    separator: str = ","
    first_line: int = 0

    @property
    def numeric_columns(self) -> dict[int, str]:
        return {i: role for role, at in self.columns.items() if role not in LABELLED for i in at}

    @property
    def unused(self) -> list[int]:
        used = {i for at in self.columns.values() for i in at}
        return [i for i, name in enumerate(self.header.cells) if name and i not in used]

    @property
    def depth(self) -> int | None:
        """The column of z, which is only looked at."""
        labels = {i: split_label(self.header.cells[i])[0] for i in self.unused}
        return next((i for i, label in labels.items() if DEPTH.fullmatch(label)), None)

    @property
    def spare(self) -> list[int]:
        """The columns that could be the clock or the id, where no name says which is."""
        cells, is_open = self.header.cells, self.finds_clock or "id" not in self.columns
        return [i for i in self.unused if is_open and not NO_CLOCK.search(split_label(cells[i])[0])]

    @property
    def possible_clocks(self) -> list[int]:
        return self.spare if self.finds_clock else []

    @property
    def notes(self) -> list[str]:
        unused = [self.header.cells[i] for i in self.unused]
        x = re.sub(r"\d", "", split_label(self.header.cells[self.columns["x"][0]])[0])
        others = [split_label(pair[0])[0] for pair in _pairs(unused)]
        is_wide = any(re.fullmatch(rf"{x}[1-9]\d*", name) for name in others)
        return [WIDE] if is_wide and "id" not in self.columns else []

    def holds_a_particle(self, row: Row) -> bool:
        return row.cells != self.header.cells and not _is_comment(row)


def unit_name(text: str) -> str:
    return text.strip("()[] ").lower().replace("µ", "μ").replace("º", "°")


@functools.lru_cache(1024)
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


def unit_factor(seen: Sightings, role: str, asked: str | None, known: dict[str, float]) -> float:
    """What to multiply a column by, from the unit that was asked for or that the file states."""
    given, stated = unit_name(asked or ""), seen.units.get(role, "")
    if given and given not in known:
        raise ValueError(f"the unit of {role} must be one of {', '.join(known)}, not {given!r}")
    if given and stated and not np.array_equal(known[given], known[stated], equal_nan=True):
        raise seen.error(f"{role} is in {stated} here, but {given} was asked for")
    return known.get(given or stated, 1.0)


def find_table(
    path: Path, texts: list[Reading], names: Names, heading: str | None = None
) -> tuple[Table, Reading]:
    """The fullest header in any reading. If none has one, the first reading's problem."""
    problems, found = [], []
    for text in texts:
        try:
            found.append((_table(path, text.head, names, heading), text))
        except ParticleFileError as problem:
            problems.append(problem)
    if not found:
        raise problems[0]
    return max(found, key=lambda pair: len(pair[0].columns))


def _pairs(cells: list[str]) -> list[tuple[str, str]]:
    """Names that differ only by an x for a y, as x_1 and y_1 do."""
    return [
        (cell, other)
        for cell in cells
        for x in re.finditer("[xX]", cell)
        if (other := cell[: x.start()] + chr(ord(x[0]) + 1) + cell[x.end() :]) in cells
    ]


def _several_points(cells: list[str]) -> str:
    """What to say of a row that names more than one x and y, if it does."""
    pairs = [", ".join(pair) for pair in _pairs(cells)]
    advice = f"name one pair with the columns option, or {WIDE}"
    if len(pairs) < 2:
        return ""
    return f"({pairs[0]}) and ({pairs[1]}) could each be x and y; " + advice


def _named_header(path: Path, text: str, names: Names, heading: str | None) -> tuple[Row, str]:
    headers = []
    for separator in SEPARATORS:
        for row in itertools.islice(rows(path, text, separator), HEADER_WITHIN):
            if separator == " " and row.cells[0] in ("#", "%"):
                del row.cells[0]
            if not any(map(str.isalpha, "".join(row.cells).lower().replace("e", ""))):
                continue
            if len(found := _candidates(row, names, heading)) > 1 or _several_points(row.cells):
                headers.append(((set(REQUIRED) <= found.keys(), len(found)), row, separator))
    if not text.strip():
        raise ParticleFileError(f"{path} is empty")
    if not headers:
        raise ParticleFileError(
            f"{path} has no header row that names x and y; give their names in the columns "
            "option, or with no header their places, from 0: x=0,y=1"
        )
    # A title may speak of x and y too, so the row that names the most is the header.
    return max(headers, key=lambda each: each[0])[1:]


def _header_by_place(path: Path, text: str, places: list[int]) -> tuple[Row, str]:
    """The row above the first with numbers at `places` if it is as wide, or else a made-up one."""
    headers = []
    for separator in SEPARATORS:
        above = Row(path, 0, [])
        for row in itertools.islice(rows(path, text, separator), HEADER_WITHIN):
            width, filled = len(row.cells), [cell for cell in row.cells if cell]
            counts = not above.line and filled == [str(i) for i in range(len(filled))]  # by pandas
            if not counts and all(i < width and NUMBER.fullmatch(row.cells[i]) for i in places):
                if len(above.cells) != width:
                    above = Row(path, row.line - 1, [f"column {i}" for i in range(width)])
                elif any(re.fullmatch(r"-?\d+[.,]\d+", above.cells[i]) for i in places):
                    raise above.error("x or y is not a number")
                headers.append((above, separator))
                break
            above = row
    if not headers:
        x, y = places
        raise ParticleFileError(f"{path} has no row with numbers in columns {x} and {y}, from 0")
    return min(headers, key=lambda each: each[0].line)


def _table(path: Path, text: str, names: Names, heading: str | None) -> Table:
    places = [int(name) for role in REQUIRED if (name := names.get(role) or "").isdecimal()]
    header, separator = (
        _header_by_place(path, text, places)
        if len(places) == len(REQUIRED)
        else _named_header(path, text, names, heading)
    )
    table = dataclasses.replace(described(header, names, heading), separator=separator)
    below = (row for row in rows(path, text, separator) if row.line > header.line)
    table.first_line = header.line + 1
    for row in filter(table.holds_a_particle, below):
        if not _continues_header(row, table.columns):
            return _with_known_units(table)
        table.first_line = row.line + 1
        for role in table.units:
            label = "".join(row.cells[table.columns[role][0] :][:1])
            if unit_name(label) in ALL_UNITS or label[:1] in ("(", "["):
                table.units[role] = unit_name(label)
    raise header.error("there are no particles below this header")


def describe_frame(cells: list[str], names: Names, heading: str | None) -> Table:
    return _with_known_units(described(Row(Path("the DataFrame"), 0, cells), names, heading))


def by_order(cells: list[str]) -> dict[str, str]:
    """For just three columns: which of x, y and heading those of unknown name would be."""
    found = _candidates(Row(Path(), 0, cells), {}, None)
    roles = [role for role in (*REQUIRED, "heading") if role not in found]
    unknown = [cell for i, cell in enumerate(cells) if [i] not in found.values()]
    return (
        dict(zip(roles, unknown, strict=True))
        if len(cells) == 3 and len(roles) == len(unknown)
        else {}
    )


def _with_known_units(table: Table) -> Table:
    for role, unit in table.units.items():
        if unit and unit not in UNITS[role]:
            known = ", ".join(name for name in UNITS[role] if len(name) <= 3)
            raise table.header.error(f"the unit {unit!r} of {role} is not one of {known}")
    return table


def _candidates(row: Row, names: Names, heading: str | None) -> dict[str, list[int]]:
    labels, found = [split_label(cell)[0] for cell in row.cells], {}
    for role, name in (names | {role: role for role in RECORDED}).items():
        exact = [i for i, cell in enumerate(row.cells) if cell == name]
        if not exact and name and name.isdecimal() and int(name) < len(labels):
            exact = [int(name)]
        found[role] = exact or [
            i for i, x in enumerate(labels) if name and x == split_label(name)[0]
        ]
    taken = {i for matches in found.values() for i in matches}
    free = {i: label for i, label in enumerate(labels) if i not in taken}
    # Headings come from one place: the columns that were named, or else the source asked for.
    chosen = heading or any(names.get(role) for role in HEADINGS)
    other_names = OTHER_NAMES | (VELOCITY if heading == "velocity" else {})
    for role, aliases in ALIASES.items():
        if role in names or (
            role in HEADINGS and chosen and not (heading == "velocity" and role in VELOCITY)
        ):
            continue
        matches = [i for i, label in free.items() if label in aliases.split()]
        if role == "id" and len(matches) > 1:  # beside a track's id, a bare "id" numbers the rows
            matches = [i for i in matches if labels[i] != "id"] or matches
        found[role] = matches
    # A table with a named angle or clock gains no second one.
    settled = set(HEADINGS) if found.get("heading") else set()
    settled |= set(CLOCKS) if any(found.get(role) for role in CLOCKS) else set()
    for role in other_names.keys() & found.keys() - names.keys() - settled:
        for name in other_names[role].split():
            found[role] = found[role] or [i for i, label in free.items() if label == name]
    if not (found.get("heading_x") and found.get("heading_y")):
        found |= {role: [] for role in VELOCITY if role not in names}
    return {role: matches for role, matches in found.items() if matches}


def _is_comment(row: Row) -> bool:
    """A spreadsheet's error value, such as #DIV/0!, is a bad number and no comment."""
    return row.cells[0].startswith("#") and not re.fullmatch(r"#(\S+[!?]|N/A|NV|#+)", row.cells[0])


def _continues_header(row: Row, columns: dict[str, list[int]]) -> bool:
    """Whether a row holds more names, or units, and not a particle."""
    telling = [columns[role][0] for role in (*REQUIRED, "heading") if role in columns]
    cells = [row.cells[i] for i in telling if i < len(row.cells)]
    if set(cells) == {"-"}:  # a row of units that gives none
        return True
    return not any(re.search(r"\d", cell) for cell in cells) and any(
        unit_name(cell) in ALL_UNITS
        or cell[:1] in ("(", "[")
        or split_label(cell)[0] in ALIASES["x"].split()
        for cell in cells
    )


def described(header: Row, names: Names, heading: str | None) -> Table:
    given = {role: name for role, name in names.items() if name is not None}
    if heading and (
        clash := given.keys() & ({"heading"} if heading == "velocity" else {*HEADINGS})
    ):
        raise ValueError(f"heading={heading!r} cannot be used with a column for {clash.pop()}")
    if "heading" in given and given.keys() & VELOCITY.keys():
        raise ValueError("columns names both a heading and a direction vector; name one")
    found = _candidates(header, names, heading)
    vector = VELOCITY if heading == "velocity" or given.keys() & VELOCITY.keys() else ()
    wanted = dict.fromkeys((*REQUIRED, *given, *vector))
    if lacking := [given.get(role, role) for role in wanted if role not in found]:
        raise header.error(
            ("x" not in found | given and _several_points(header.cells))
            or f"no column is {' or '.join(lacking)} among {', '.join(header.cells)}; "
            "rename one, or say which with the columns option"
        )
    for role, matches in found.items():
        if len({header.cells[i] for i in matches}) > 1:
            both = " and ".join(repr(header.cells[i]) for i in matches)
            cause = f"{both} could each be {role}; say which with the columns option"
            raise header.error(cause + f", or {WIDE}" * (role == "x"))
    units = {
        role: split_label(header.cells[at[0]])[1] for role, at in found.items() if role in UNITS
    }
    return Table(header, found, units, not (found.keys() | names.keys()) & {*CLOCKS})
