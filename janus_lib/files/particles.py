"""Reads particle files into a run."""

import dataclasses
import math
import warnings
from pathlib import Path

import numpy as np
import xarray as xr

from janus_lib import checks, dataset
from janus_lib.agents import perception
from janus_lib.checks.machine import require_memory
from janus_lib.files import authors
from janus_lib.files.atomic import PathLike
from janus_lib.files.columns import ALIASES, REQUIRED, UNITS, Table, find_table, unit_name
from janus_lib.files.text import ParticleFileError, Row, decimal_mark, decodings, number
from janus_lib.model import Array, Model

FLAGS = {
    **dict.fromkeys(
        ("1", "true", "t", "yes", "y", "on", "active", "wahr", "vrai", "verdadero"), True
    ),
    **dict.fromkeys(
        ("0", "false", "f", "no", "n", "off", "inactive", "falsch", "faux", "falso"), False
    ),
}


@dataclasses.dataclass
class Sightings:
    """One entry for each row of a file, in µm, s and rad."""

    rows: list[Row]
    swarm: Array
    time: Array
    ids: list[str] | None
    active: list[bool] | None


def read_agents(
    path: PathLike,
    model: Model | None = None,
    *,
    length_unit: str | None = None,
    angle_unit: str | None = None,
    time_unit: str | None = None,
    scale: float | None = None,
    frame_interval: float = 1.0,
    origin: str = "corner",
    flip_y: bool = False,
    columns: dict[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> xr.Dataset:
    """Read a table of particles, or a snapshot or folder from the paper's own simulator.

    Args:
        path: The file or folder.
        model: Sets the arena, and decides who is active if the file does not say. By default it
            comes from the simulator's `.config`, or is the paper's.
        length_unit: "um" (the default), "nm", "mm", "cm", "m" or "px", if the header has none.
        angle_unit: "rad" or "deg". Without it or a unit in the header, headings within ±2π are
            radians, and any other is an error.
        time_unit: "s" (the default), "ms", "min" or "h".
        scale: Micrometres per unit of x and y, as for pixels.
        frame_interval: Seconds between frame numbers, if there is no time column.
        origin: Whether x = y = 0 is the arena's "corner" or its "centre".
        flip_y: The file's y points down and its headings turn clockwise, as in an image.
        columns: The file's names for any of x, y, heading, time, frame, id and active.
        decimal: "." or ",", where the file leaves it open.
        encoding: The text encoding, where it is not found by itself.

    Returns:
        A run like one from `simulate_agents`. A particle absent from a frame is NaN there.
    """
    path, names = Path(path), columns or {}
    for name, value, allowed in (
        ("origin", origin, ("corner", "centre", "center")),
        ("decimal", decimal or ".", (".", ",")),
        *(("each key of columns", role, tuple(ALIASES)) for role in names),
    ):
        if value not in allowed:
            raise ValueError(f"{name} must be one of {' '.join(allowed)}, not {value!r}")
    texts = [] if path.is_dir() else decodings(path, encoding)
    if path.is_dir() or authors.snapshot(path, texts[0]):
        seen, recorded = _from_simulator(path, encoding, decimal, model is None)
        model = model or recorded
    else:
        model, table = model or Model(), find_table(path, texts, names)
        asked = {"x": length_unit, "y": length_unit, "heading": angle_unit, "time": time_unit}
        factors = _factors(table, asked, scale)
        factors["frame"] = checks.real("frame_interval", frame_interval, positive=True)
        seen = _from_rows(table.body, table.columns, factors, decimal)
        beyond = np.flatnonzero(np.abs(seen.swarm[2]) > 2 * np.pi + 0.02)  # 6.3 is a rounded 2π
        if len(beyond) and not (angle_unit or table.units["heading"]):
            raise seen.rows[beyond[0]].error(
                f"heading {seen.swarm[2, beyond[0]]:g} may be degrees or unwrapped radians; "
                "put (deg) or (rad) in the header, or set the angle unit"
            )
    seen.swarm[:2] += 0 if origin == "corner" else model.side / 2
    _check_arena(seen, model)
    if flip_y:
        seen.swarm[1:] = model.side - seen.swarm[1], -seen.swarm[2]
    seen.swarm[2] %= 2 * np.pi
    return _as_run(seen, model, path.name)


def _factors(table: Table, asked: dict[str, str | None], scale: float | None) -> dict[str, float]:
    """What to multiply each column by."""
    factors = {}
    stated_units = dict(table.units)
    stated_units["x"] = table.units["x"] or table.units["y"]  # "x, y (mm)" covers both
    stated_units["y"] = table.units["y"] or table.units["x"]
    for role, stated in stated_units.items():
        known, given = UNITS[role], unit_name(asked[role] or "")
        if given and given not in known:
            raise ValueError(f"the unit of {role} must be one of {', '.join(known)}, not {given!r}")
        if given and stated and not np.array_equal(known[given], known[stated], equal_nan=True):
            raise table.header.error(f"{role} is in {stated} here, but {given} was asked for")
        factors[role] = known.get(given or stated, 1.0)
        if role in ("x", "y") and scale is not None:
            if (given or stated) and not math.isnan(factors[role]):
                raise table.header.error(f"{role} is in {given or stated}, so it takes no scale")
            factors[role] = checks.real("scale", scale, positive=True)
        if math.isnan(factors[role]):
            raise table.header.error(f"{role} is in pixels; set scale, in µm per pixel")
    return factors


def _from_rows(
    rows: list[Row], columns: dict[str, int], factors: dict[str, float], decimal: str | None
) -> Sightings:
    clock = next((role for role in ("time", "frame") if role in columns), None)
    roles = [*REQUIRED, *([clock] if clock else [])]
    mark = decimal or decimal_mark(rows, [columns[role] for role in roles], columns["heading"])
    values = np.array([[number(row, columns[role], role, mark) for role in roles] for row in rows])
    values = values.T * np.array([[factors[role]] for role in roles])
    ids = [_whole(row.cell(columns["id"], "id")) for row in rows] if "id" in columns else None
    active = [_flag(row, columns["active"]) for row in rows] if "active" in columns else None
    return Sightings(rows, values[:3], values[3] if clock else np.zeros(len(rows)), ids, active)


def _whole(text: str) -> str:
    """A spreadsheet may write the whole number 7 as 7.0 or 7,00."""
    head, _, tail = text.replace(",", ".").partition(".")
    return str(int(head)) if head.isdecimal() and tail in ("", "0", "00") else text


def _flag(row: Row, column: int) -> bool:
    text = row.cell(column, "active")
    if _whole(text).lower() not in FLAGS:
        raise row.error(f"active is {text!r}; write 1 or 0, or true or false")
    return FLAGS[_whole(text).lower()]


def _from_simulator(
    path: Path, encoding: str | None, decimal: str | None, needs_model: bool
) -> tuple[Sightings, Model]:
    recorded = authors.settings(path if path.is_dir() else path.parent)
    if recorded is None and needs_model:
        warnings.warn(f"{path} has no .config, so the paper's parameters are assumed", stacklevel=3)
    rows: list[Row] = []
    times: list[float] = []
    for file in authors.snapshot_files(path) if path.is_dir() else [path]:
        found = authors.snapshot(file, decodings(file, encoding)[0])
        if found is None:
            raise ParticleFileError(f"{file} does not begin 'iteration,seconds', then particles")
        time, particles = found
        if recorded and len(particles) != recorded[1]:
            raise particles[-1].error(f"{len(particles)} agents, but NUM_AGENTS is {recorded[1]}")
        rows, times = rows + particles, times + [time] * len(particles)
    factors = {"x": authors.SIDE, "y": authors.SIDE, "heading": 1.0}
    seen = _from_rows(rows, authors.COLUMNS, factors, decimal)
    seen.time = np.array(times)
    return seen, recorded[0] if recorded else Model()


def _check_arena(seen: Sightings, model: Model) -> None:
    position = seen.swarm[:2]
    outside = np.flatnonzero((np.abs(position / model.side - 0.5) > 0.5 + 1e-9).any(axis=0))
    if len(outside):
        x, y = position[:, outside[0]]
        raise seen.rows[outside[0]].error(
            f"the point ({x:g}, {y:g}) µm is outside the arena, 0 to {model.side:g} µm; "
            "check the length unit, the scale, the origin and the side"
        )
    np.clip(position, 0, model.side, out=position)
    if position.shape[1] >= 5 and 0 < np.abs(position).max() < model.side / 200:
        raise seen.rows[0].error(
            f"every point is within {position.max():.3g} µm of the corner of a {model.side:g} µm "
            "arena; set the length unit, the scale or the side"
        )


def _as_run(seen: Sightings, model: Model, name: str) -> xr.Dataset:
    times, frame = np.unique(seen.time, return_inverse=True)
    if seen.ids is None:  # number each frame's particles in the order of their rows
        order = np.argsort(frame, kind="stable")
        labels = np.empty(len(frame), int)
        labels[order] = np.arange(len(frame)) - np.searchsorted(frame[order], frame[order])
    else:
        numbered = all(label.isdecimal() and len(label) < 19 for label in seen.ids)
        labels = np.array(seen.ids, int if numbered else str)
    agents, agent = np.unique(labels, return_inverse=True)
    require_memory(60.0 * len(times) * len(agents), f"{len(times):,} frames of {len(agents):,} ids")
    first_row: dict[tuple[int, int], Row] = {}
    for row, slot in zip(seen.rows, zip(frame.tolist(), agent.tolist(), strict=True), strict=True):
        if first_row.setdefault(slot, row) is not row:
            raise row.error(
                f"particle {agents[slot[1]]} is already in this frame, "
                f"on line {first_row[slot].line}"
            )
    swarm = np.full((len(times), len(agents), 3), np.nan)
    swarm[frame, agent] = seen.swarm.T
    active = np.zeros(swarm.shape[:2], bool)
    if seen.active is not None:
        active[frame, agent] = seen.active
    else:
        for flags, particles in zip(active, swarm, strict=True):
            present = np.isfinite(particles[:, 0])
            x, y, heading = particles[present].T
            flags[present] = perception(x, y, heading, model) > model.threshold(len(x))
    source = "model" if seen.active is None else "file"
    attrs = dataset.describe("agents", model, n=len(agents), source=name, active_from=source)
    frames = {"time": times, "position": swarm[..., :2], "heading": swarm[..., 2], "active": active}
    return dataset.agent_run(frames, None, attrs).assign_coords(agent=agents)
