"""A run that is spread over numbered files, given as their folder or as a pattern."""

import dataclasses
import errno
import glob
import itertools
import re
from pathlib import Path

import numpy as np
import pandas as pd

from janus_lib.model import Array
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._text import ParticleFileError


def _numbers(path: Path, pattern: str = r"\d+") -> list[float]:
    return [float(number) for number in re.findall(pattern, str(path))]


def files_of(path: Path) -> list[Path]:
    """In order of their numbers. Of a folder, those whose names differ only in a number."""
    if not path.is_dir():
        matches = filter(Path.is_file, map(Path, glob.glob(str(path))))  # noqa: PTH207
        if not (files := sorted(sorted(matches), key=_numbers)):
            raise FileNotFoundError(errno.ENOENT, "No such file or directory", str(path))
        return files
    series: dict[str, list[Path]] = {}
    for file in sorted(sorted(path.glob("*")), key=_numbers):
        if file.is_file() and re.match(r"(?!\.).*\d", file.name.removesuffix(".bz2")):
            series.setdefault(re.sub(r"\d+", "*", file.name.lower()), []).append(file)
    if "*.csv" in series:  # the paper's simulator's snapshots, whatever lies beside them
        return series["*.csv"]
    patterns = [pattern for pattern, files in series.items() if len(files) > 1] or list(series)
    if len(patterns) != 1:
        held = " and ".join(patterns) or "no numbered files, like 10000.csv or dump.50.lammpstrj"
        raise ParticleFileError(f"{path} holds {held}; name one file, or a pattern with *")
    return series[patterns[0]]


def joined(path: Path, parts: list[Sightings]) -> Sightings:
    """One file after another. A file with no clock is one frame."""
    first, labels, snapshots = parts[0], dict[str, int](), 0
    for part in parts:
        if _layout(part) != _layout(first):
            raise part.error(f"its columns, units, box or model are not those of {first.source}")
    for part in parts:
        if "id" in part.values:
            codes = [*(labels.setdefault(label, len(labels)) for label in part.labels), np.nan]
            part.values["id"] = np.take(codes, np.nan_to_num(part.values["id"], nan=-1).astype(int))
        if "snapshot" in part.values:
            part.values["snapshot"] = part.values["snapshot"] + snapshots
            snapshots = part.values["snapshot"].max(initial=snapshots - 1) + 1
    file = np.repeat(np.arange(len(parts)), [len(part.lines) for part in parts])
    lines = np.concatenate([part.lines for part in parts])
    names, place = [Path(part.source).name for part in parts], first.place
    seen = dataclasses.replace(
        first,
        source=str(path),
        values={role: np.concatenate([p.values[role] for p in parts]) for role in first.values},
        spare={
            name: np.concatenate([part.spare[name] for part in parts])
            for name in first.spare
            if all(name in part.spare for part in parts)
        },
        lines=np.arange(len(lines)),
        place=lambda row: f"{names[file[row]]}, {place(lines[row])}",
        header="",
        labels=list(labels),
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
    )
    clock = seen.values.get("time", seen.values.get("frame"))
    if clock is None and len(parts) > 1:
        seen.values["frame"] = _frame_numbers(seen, [Path(part.source) for part in parts])[file]
    elif clock is not None and "snapshot" in seen.values:
        _join_processors(seen, clock, file)
    elif clock is not None:
        _, earliest, tick = np.unique(clock, return_index=True, return_inverse=True)
        seen.refuse(
            np.isfinite(clock) & (file[earliest][tick] != file),
            lambda row: (
                f"{seen.where(earliest[tick[row]])} is at the same time; read separate runs one "
                "by one, or if each file is a frame, say with columns that there is no clock"
            ),
        )
    return seen


def _join_processors(seen: Sightings, clock: Array, file: Array) -> None:
    """A parallel run may write a file for each processor: the same steps, with other particles."""
    snapshot, ids = seen.values["snapshot"], seen.values.get("id")
    starts = np.flatnonzero(np.diff(snapshot, prepend=-1))
    shared = pd.Series(file[starts]).groupby(clock[starts]).transform("nunique") > 1
    begun: dict[float, tuple[float, set[float]]] = {}
    for rows in itertools.compress(map(slice, starts, [*starts[1:], None]), shared):
        if ids is None:
            seen.notes.append("files share steps, and with no ids cannot be joined as processors'")
            return
        frame, held = begun.get(clock[rows][0], (snapshot[rows][0], set()))
        if not held.isdisjoint(ids[rows]):  # written again, after a restart
            frame, held = snapshot[rows][0], set()
        snapshot[rows], begun[clock[rows.start]] = frame, (frame, held | set(ids[rows]))


def _layout(part: Sightings) -> tuple[object, ...]:
    return part.values.keys(), part.units, part.box, part.period, part.recorded


def _frame_numbers(seen: Sightings, files: list[Path]) -> Array:
    if files != sorted(files, key=lambda file: _numbers(file, r"\d+\.?\d*")):
        raise seen.error("the files' order depends on whether a dot is decimal; pad with zeros")
    places = zip(*map(_numbers, files), strict=False)
    varying = [numbers for numbers in places if len(set(numbers)) > 1]
    is_numbered = len(varying) == 1 and len(set(varying[0])) == len(files)
    is_numbered &= not re.search(r"\d\.\d", files[-1].name)
    how = "numbered by its name" if is_numbered else "in the order of their names"
    seen.notes.append(f"each file is taken as a frame, {how}")
    return np.array(varying[0] if is_numbered else range(len(files)), float)
