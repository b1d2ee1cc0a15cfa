"""Reads particle files into a run."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from janus_lib._record import ASSUMED
from janus_lib.checks._warning import warn
from janus_lib.files.atomic import PathLike, _expanded
from janus_lib.model import Array, Model, _checked_model
from janus_lib.tracks import _authors, _clock, _geometry, _hoomd, _lammps, _motion, _series, _tables
from janus_lib.tracks._columns import _MARKS, ALIASES, RECORDED, by_order, find_table
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._ids import find_unnamed
from janus_lib.tracks._layout import activity, as_run, identities
from janus_lib.tracks._text import readings

CHOICES = {
    "origin": ("corner", "centre", "center"),
    "decimal": (".", ","),
    "heading": ("velocity", "motion", "none"),
    "angle_sense": ("anticlockwise", "clockwise"),
    "layout": ("ids", "packed"),
}
TEXT_ONLY = ("decimal", "encoding")


def read_agents(
    path: PathLike | pd.DataFrame,
    model: Model | None = None,
    *,
    length_unit: str | None = None,
    angle_unit: str | None = None,
    time_unit: str | None = None,
    scale: float | None = None,
    frame_interval: float | None = None,
    origin: str | None = None,
    flip_y: bool = False,
    columns: Mapping[str, str | int | None] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    heading: str | None = None,
    angle_sense: str | None = None,
    layout: str | None = None,
) -> xr.Dataset:
    """Read a table of particles, a LAMMPS dump, a GSD file, or the paper's simulator's output.

    Only x and y are needed. Whatever is skipped or assumed is said in one warning, and kept in
    the attribute `notes`. An option that the file gives no use for is refused.

    Args:
        path: The file, which may be compressed; a folder or a glob pattern of numbered files;
            or a DataFrame, which is read by its columns' names.
        model: Sets the arena, and decides who is active if the file does not say. By default it
            is the one that the file records, or else the paper's.
        length_unit: "um" (the default), "nm", "mm", "cm", "m" or "px", if the header has none.
        angle_unit: "rad" or "deg". Without it or a unit in the header, headings within ±2π are
            radians, and any other is an error.
        time_unit: "s" (the default), "ms", "us", "min", "h" or "frame".
        scale: Micrometres per unit of x and y, as for pixels.
        frame_interval: Seconds between frame numbers; 1 by default. If it is given, times come
            from the frame numbers, or from a time column of whole numbers with no unit.
        origin: Whether x = y = 0 is the arena's "corner" or its "centre". By default it is the
            corner, unless the points fit only about the centre.
        flip_y: The file's y points down, as in an image.
        columns: The file's names for any of x, y, heading, heading_x, heading_y, time, frame, id
            and active, or their places from 0, as for a file with no header. None says that the
            file has no such column.
        decimal: "." or ",", where the file leaves it open.
        encoding: The text encoding, where it is not found by itself.
        heading: Take headings from the "velocity" columns, from the "motion" of each track, or
            "none". By default they come from an angle or a direction vector, if there is one.
        angle_sense: "anticlockwise" or "clockwise", as the picture is seen. By default angles
            turn from +x towards the file's +y, which is clockwise if y points down.
        layout: "ids" gives each id its own agent. "packed" fills each frame's agents in order,
            and adds `id` (time, agent). By default a large run that is mostly gaps is packed.

    Returns:
        A run like one from `simulate_agents`. A particle absent from a frame is NaN there, and
        so are an unknown heading and an unknown activity.

    Example:
        >>> jl.export_agents(jl.simulate_agents(n=50, t_end=100, times=3), "tracks.csv")
        >>> jl.read_agents("tracks.csv")["position"].shape
        (3, 50, 2)
    """
    options = dict(locals())
    del options["path"], options["model"]
    return _warned(_read(path, {} if model is None else vars(_checked_model(model)), options))


def read_with_changes(path: PathLike, changes: dict[str, float], **options: Any) -> xr.Dataset:
    """`read_agents`, with some parameters changed in the model that the file records."""
    return _warned(_read(path, changes, options))


def read_start(table: pd.DataFrame, model: Model) -> xr.Dataset:
    """A start is in the model's own terms: µm from the corner, and rad unless it says otherwise."""
    names = by_order([str(name) for name in table.columns])
    if names:
        taken = ", ".join(f"{name!r} as {role}" for role, name in names.items())
        warn(f"columns of unknown name are taken in order: {taken}")
    return _read(table, vars(model), {"origin": "corner", "columns": names}, is_start=True)


def _warned(run: xr.Dataset) -> xr.Dataset:
    if "notes" in run.attrs:
        warn(f"{run.attrs['source']}: {run.attrs['notes']}")
    return run


def _refuse(options: dict[str, Any], names: tuple[str, ...], source: str) -> None:
    if given := [name for name in names if options.get(name) not in (None, {})]:
        raise ValueError(f"{' and '.join(given)} cannot be used with {source}")


def _sightings(source: PathLike | pd.DataFrame, options: dict[str, Any]) -> Sightings:
    given, heading = options.get("columns") or {}, options.get("heading")
    names = {role: None if name is None else str(name) for role, name in given.items()}
    if isinstance(source, pd.DataFrame):
        _refuse(options, TEXT_ONLY, "a DataFrame")
        return _tables.from_frame(source, names, heading)
    path = _expanded(source)
    if path.is_dir() or not path.exists():
        return _series.joined(path, [_sightings(file, options) for file in _series.files_of(path)])
    if _hoomd.is_gsd(path):
        _refuse(options, (*TEXT_ONLY, "columns"), "a GSD file")
        return _hoomd.read(path, heading)
    texts = readings(path, options.get("encoding"))
    if _lammps.is_dump(texts[0].head):
        _refuse(options, ("decimal",), "a LAMMPS dump")
        seen = _lammps.read(path, texts[0].whole(), names, heading)
        if options.get("scale") is not None:  # a simulation may stand for particles of any size
            seen.units |= dict.fromkeys("xy", "")
        return seen
    if _authors.snapshot(path, texts[0].head):
        unused = ("length_unit", "scale", "columns", "heading")
        _refuse(options, unused, "the simulator's output, whose columns and lengths are fixed")
        return _authors.read(path, options.get("encoding"), options.get("decimal"))
    table, reading = find_table(path, texts, names, heading)
    seen = _tables.from_text(table, reading.whole(), options.get("decimal"))
    # Western text seldom has two accents in a row, and another script read as Western does.
    if len(texts) > 1 and re.search(r"[^\0-\x7f]{2}", " ".join(seen.labels)):
        seen.notes.append(f"the ids are taken to be in {reading.encoding} (set encoding)")
    return seen


def _check_choices(options: dict[str, Any]) -> None:
    for name, value, allowed in (
        *((name, options.get(name), allowed) for name, allowed in CHOICES.items()),
        *(("each key of columns", role, tuple(ALIASES)) for role in options.get("columns") or {}),
    ):
        if value is not None and value not in allowed:
            raise ValueError(f"{name} must be one of {' '.join(allowed)}, not {value!r}")


def _recorded(seen: Sightings, micrometres: float) -> dict[str, float]:
    recorded = ({"side": seen.box[2] * micrometres} if seen.box else {}) | seen.recorded
    for role in RECORDED.keys() & seen.values.keys():
        column = seen.values[role]
        seen.refuse(column != column[0], f"{role} changes within the file")
        recorded[RECORDED[role]] = float(column[0])
    return recorded


def _read(
    source: PathLike | pd.DataFrame,
    changes: dict[str, float],
    options: dict[str, Any],
    is_start: bool = False,
) -> xr.Dataset:
    _check_choices(options)
    seen, option = _sightings(source, options), options.get
    placed = np.isfinite(seen.values["x"]) & np.isfinite(seen.values["y"])
    for axis, other in ("xy", "yx"):  # a missed detection has neither
        seen.refuse(~placed & np.isfinite(seen.values[other]), f"{axis} is missing")
    if is_start:
        seen.refuse(~placed, "x and y are missing")
    if not placed.any():
        raise seen.error("there are no particles with both an x and a y")
    seen.skip(~placed, "have no position, and are skipped")

    factors = _geometry.micrometres(seen, option("length_unit"), option("scale"))
    recorded = _recorded(seen, factors[0])
    is_recorded = len(recorded) > bool(seen.box)
    average_from, inferred, had_a_rule, *guessed = (recorded.pop(name, None) for name in _MARKS)
    model = Model(**recorded | changes)
    named = {role for role, name in (option("columns") or {}).items() if name is not None}
    seen.values["time"] = _clock.times(seen, option("time_unit"), option("frame_interval"), named)
    if "id" not in seen.values and "id" not in (option("columns") or {}):
        find_unnamed(seen)
    seen.spare, routine = {}, len(seen.notes)
    if is_start:
        seen.is_simulated = True  # whoever wrote it meant each row
        _geometry.note_degrees(seen)
    _motion.skip_lost(seen)
    heading = _geometry.stated_headings(
        seen, option("angle_unit"), option("angle_sense"), bool(option("flip_y"))
    )
    position = _geometry.positions(seen, factors, model.side, option("origin"))
    _geometry.note_depth(seen, position, factors[0])
    if is_start and seen.notes[routine:]:
        warn(f"initial: {'; '.join(seen.notes[routine:])}")
    if option("flip_y"):
        position[1], factors[1] = model.side - position[1], -factors[1]

    times, frame = np.unique(seen.values.pop("time"), return_inverse=True)
    ids, track = identities(seen, frame)
    path = (
        _motion.unwrapped(seen, position, factors, frame, track) if any(seen.period) else position
    )
    stated = heading
    heading = _checked_against_motion(seen, heading, path, frame, track, option("heading"))
    is_derived = option("heading") == "velocity" or not np.array_equal(heading, stated, True)
    is_unlinked = "id" not in seen.values and len(times) > 1 and not seen.is_simulated
    rows = np.vstack([position, heading % (2 * np.pi)])
    run = as_run(seen, rows, times, frame, ids, track, model, option("layout"))
    if not (is_recorded or "side" in changes or _bears_out(run, model)):
        arena = "" if seen.box else f", in an arena {model.side:g} µm wide"
        seen.notes.append(f"{ASSUMED}{arena} (give a model)")
    elif had_a_rule and not ("side" in changes or model.weight or model.response):
        seen.notes.append(f"{ASSUMED} in place of the run's own rule, which no export holds")
    run.attrs["source"] = Path(seen.source).name
    if inferred:
        run.attrs["active_from"] = "model"
    guesses = {"headings": guessed[0] or is_derived, "ids": guessed[1] or is_unlinked}
    if any(guesses.values()):
        run.attrs["inferred"] = " ".join(name for name in guesses if guesses[name])
    if average_from is not None:
        run.attrs |= {"average_from": average_from, "t_end": float(times[-1])}
    return run.assign_attrs({"notes": notes} if (notes := seen.summary()) else {})


def _checked_against_motion(
    seen: Sightings, heading: Array, position: Array, frame: Array, track: Array, wanted: str | None
) -> Array:
    if wanted == "motion":
        if "id" not in seen.values or not frame.any():
            raise seen.error("headings from the motion need ids, and more than one frame")
        heading = _geometry.headings_of_motion(position, frame, track)
    elif wanted is None:
        heading = _motion.checked(seen, heading, position, frame, track)
    if np.isfinite(heading).any():
        seen.note(np.isnan(heading), "have no heading")
    elif wanted != "none":
        unknown = (
            "headings are"
            if np.isfinite(seen.values.get("active", np.nan)).any()
            else "headings and activity are"
        )
        seen.notes.append(f"{unknown} unknown (set heading or columns)")
    return heading


def _bears_out(run: xr.Dataset, model: Model) -> bool:
    """Whether the points fill the arena, and the model gives the file's own last activity."""
    if (run["position"].max(["time", "agent"]) < 0.9 * model.side).any():
        return False
    last = run.isel(time=[-1])
    flags = last["active"].to_numpy()
    known = np.isfinite(flags)
    if run.attrs["active_from"] != "file" or len(np.unique(flags[known])) < 2:
        return False
    swarm = np.dstack([last["position"], last["heading"]])
    return bool(np.mean((activity(swarm, model) == flags)[known]) >= 0.995)
