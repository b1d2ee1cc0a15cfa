"""LAMMPS text dumps, of the styles atom and custom."""

import dataclasses
import re
from pathlib import Path

import numpy as np

from janus_lib.tracks._columns import described
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._tables import from_text
from janus_lib.tracks._text import ParticleFileError, Row, number

FRAME = re.compile(
    r"(?:ITEM: UNITS.*\n(?P<units>.*)\n)?(?:ITEM: TIME *\n(?P<time>.*)\n)?"
    r"ITEM: TIMESTEP *\n *(?P<step>\d+) *\n"
    r"ITEM: NUMBER OF ATOMS *\n *(?P<count>\d+) *\n"
    r"ITEM: BOX BOUNDS(?P<walls>.*)\n(?P<x>.*)\n(?P<y>.*)\n(?P<z>.*)\n"
    r"ITEM: ATOMS (?P<names>.*)(?:\n|\Z)"
)
# Plain, unwrapped and scaled coordinates.
PLACES = ("{}", "{}u", "{}s", "{}su")
# By the style of units. The others count in seconds, or in no unit.
TIME_UNITS = {"real": "fs", "electron": "fs", "metal": "ps", "nano": "ns", "micro": "μs"}
_LENGTH_UNITS = {
    "real": "å",
    "metal": "å",
    "electron": "bohr",
    "si": "m",
    "cgs": "cm",
    "micro": "μm",
    "nano": "nm",
}


def is_dump(text: str) -> bool:
    return text[:200].lstrip().startswith("ITEM: ")


def read(path: Path, text: str, names: dict[str, str | None], heading: str | None) -> Sightings:
    frames = list(FRAME.finditer(text))
    if not frames or len(frames) != text.count("ITEM: TIMESTEP"):
        raise ParticleFileError(
            f"{path} is a LAMMPS dump, but a frame's ITEM lines are cut short or not those of atoms"
        )
    first, cells = frames[0], frames[0]["names"].split()
    starts = (
        np.cumsum(
            [
                text.count("\n", a, b.end())
                for a, b in zip([0, *(f.end() for f in frames)], frames, strict=False)
            ]
        )
        + 1
    )
    for frame, line in zip(frames, starts, strict=True):
        if any(frame[part].split() != first[part].split() for part in ("x", "y", "names")):
            raise Row(path, int(line) - 1, []).error(
                "this LAMMPS dump's box or columns change between frames"
            )
    header = Row(path, int(starts[0]) - 1, cells)
    style = next((each for each in PLACES if each.format("x") in cells), "{}")
    table = described(header, {"x": style.format("x"), "y": style.format("y"), **names}, heading)
    # Blanking the ITEM lines keeps every row on its own line number.
    body = FRAME.sub(lambda frame: "\n" * frame[0].count("\n"), text)
    seen = from_text(
        dataclasses.replace(table, separator=" ", first_line=1, finds_clock=False), body, "."
    )
    index = np.searchsorted(starts, seen.lines, side="right") - 1
    for frame, line, found in zip(
        frames, starts, np.bincount(index, minlength=len(frames)), strict=True
    ):
        if found != int(frame["count"]):
            raise Row(path, int(line) - 1, []).error(
                f"this LAMMPS frame has {found} of its {frame['count']} atoms"
            )
    seen.values.setdefault("frame", np.array([float(frame["step"]) for frame in frames])[index])
    if all(frame["time"] for frame in frames) and not {"time", "frame"} & names.keys():
        stamps = (Row(path, 0, [frame["time"].strip()]) for frame in frames)
        seen.values["time"] = np.array([number(row, 0, "ITEM: TIME", ".") for row in stamps])[index]
        seen.units["time"] = TIME_UNITS.get((first["units"] or "").strip(), "")
    if unit := _LENGTH_UNITS.get((first["units"] or "").strip()):
        seen.units |= dict.fromkeys("xy", unit)
    seen.values["snapshot"] = index
    seen.is_simulated = True
    _place_in_box(seen, first, "{}" if "x" in names else style)
    return seen


def _place_in_box(seen: Sightings, frame: re.Match[str], style: str) -> None:
    try:
        bounds = np.array([frame[axis].split() for axis in "xyz"], float)
    except ValueError:
        raise seen.error("this LAMMPS dump's box is not numbers") from None
    if bounds[:, 2:].any():
        raise seen.error("this LAMMPS dump's box is tilted, and the arena is a square")
    periodic = [walls == "pp" for walls in frame["walls"].split()[-3:-1]] or [False] * 2
    low, length = bounds[:, 0], bounds[:, 1] - bounds[:, 0]
    for axis, start, span in zip("xyz", low, length, strict=True):
        if "s" in style and axis in seen.values:
            seen.values[axis] = start + seen.values[axis] * span
    seen.box = (low[0], low[1], float(length[:2].max()))
    seen.period, outside = tuple(length[:2] * periodic), np.zeros(len(seen.lines), bool)
    for axis, start, period in zip("xy", low, seen.period, strict=False):
        if period:
            place = seen.values[axis]
            laps = np.where(place == start + period, 0, (place - start) // period)
            seen.values[axis] = place - laps * period
            if "u" in style:
                seen.values[f"{axis}_laps"], outside = laps, outside | (laps != 0)
    unwrapped = f"{style.format('x')} or {style.format('y')}"
    seen.note(outside, f"have {unwrapped} outside the box, and are wrapped into it, so tracks jump")
    if any(periodic):
        seen.notes.append(
            "the periodic box is taken to have walls, so a group across its edge is cut"
        )
