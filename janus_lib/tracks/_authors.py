"""The layout of the paper's own simulator output: snapshots in units of the side, 1 s a step."""

import itertools
import math
import re
from pathlib import Path

import numpy as np

from janus_lib.model import Model
from janus_lib.tracks._columns import Table, split_label
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._series import joined
from janus_lib.tracks._tables import from_rows
from janus_lib.tracks._text import SEPARATORS, ParticleFileError, Row, decodings, number, rows

COLUMNS = {"id": 0, "x": 1, "y": 2, "heading": 3, "active": 4}
SIDE = 250.0
SETTINGS_FILES = (".config", "header.csv")


def snapshot_files(folder: Path) -> list[Path]:
    found = [path for path in folder.iterdir() if re.fullmatch(r"\d+\.csv", path.name.lower())]
    if not found:
        raise ParticleFileError(f"{folder} holds no snapshots named like 10000.csv")
    return sorted(found, key=lambda path: int(path.stem))


def snapshot(path: Path, text: str) -> tuple[float, list[Row]] | None:
    """The time and the particle rows, or None if the text has another layout."""
    for separator in SEPARATORS:
        remaining = rows(path, text, separator)
        for row in itertools.islice(remaining, 20):  # past any title
            cells = [cell for cell in row.cells if cell]
            if len(cells) == 2 and all(re.fullmatch(r"\d[\d.,eE+-]*", cell) for cell in cells):
                particles = list(remaining)
                if any(len(p.cells) >= 5 and p.cells[0][:1].isdigit() for p in particles[:5]):
                    return number(row, 0, "the iteration", "."), particles
                break
            if len(cells) > 2 and "x" in (split_label(cell)[0] for cell in cells):
                return None
    return None


def settings(folder: Path) -> tuple[Model, int] | None:
    """The model and the number of agents that a run's folder records, if it does."""
    path = next((folder / name for name in SETTINGS_FILES if (folder / name).is_file()), None)
    if path is None:
        return None
    lines = decodings(path)[0].splitlines()
    entries = {}
    for line, text in enumerate(lines, 1):
        cells = [cell.strip() for cell in re.split("[=,;]", text, maxsplit=1)]
        entries[cells[0].upper().replace("FOV", "ALPHA")] = Row(path, line, cells)

    def value(key: str) -> float:
        if key not in entries:
            raise ParticleFileError(f"{path} does not set {key}")
        return number(entries[key], 1, key, ".")

    alpha, n = value("ALPHA"), round(value("NUM_AGENTS"))
    model = Model(
        alpha=math.pi if abs(alpha - math.pi) < 1e-3 else alpha,
        speed=value("VELOCITY") * SIDE,
        diffusion=(value("POS_STDV") * SIDE) ** 2 / 2,
        rotational_diffusion=value("ANG_STDV") ** 2 / 2,
    )
    # Their weight is 1/(PERCEIVED_WEIGHT × d), with d in sides.
    threshold = value("THRESHOLD") / SIDE * value("PERCEIVED_WEIGHT") / (2 * math.pi)
    return model.replace(threshold_ratio=threshold / model.reference_perception(max(n, 1))), n


def read(path: Path, encoding: str | None, decimal: str | None) -> Sightings:
    """A snapshot or a folder of them. Each iteration is a frame."""
    if path.is_dir():
        return joined(path, [read(file, encoding, decimal) for file in snapshot_files(path)])
    recorded, found = settings(path.parent), snapshot(path, decodings(path, encoding)[0])
    if found is None:
        raise ParticleFileError(f"{path} does not begin 'iteration,seconds', then particles")
    step, body = found
    if recorded and len(body) != recorded[1]:
        raise body[-1].error(f"{len(body)} agents, but NUM_AGENTS is {recorded[1]}")
    names = [*COLUMNS, *[""] * (max(len(row.cells) for row in body) - len(COLUMNS))]
    units = {"x": "um", "y": "um", "heading": "rad"}
    table = Table(Row(path, 0, names), {role: [i] for role, i in COLUMNS.items()}, units, False)
    seen = from_rows(table, body, decimal)
    for axis in "xy":
        seen.values[axis] *= SIDE
    seen.values["time"] = seen.values["frame"] = np.full(len(body), step)
    seen.is_simulated = True
    if recorded:
        seen.recorded = dict(vars(recorded[0]))
    else:
        seen.notes.append("there is no .config")
    return seen
