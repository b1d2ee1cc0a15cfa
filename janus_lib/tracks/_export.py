"""Writes an agent run for other programs."""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from janus_lib import dataset
from janus_lib.checks._warning import warn
from janus_lib.files.atomic import PathLike, replacing
from janus_lib.model import Array, Model
from janus_lib.tracks import _hoomd
from janus_lib.tracks._columns import EXPORTED, RECORDED
from janus_lib.tracks._ids import guarded, whole_number


def export_agents(run: xr.Dataset, path: PathLike, *, overwrite: bool = False) -> None:
    """Write every frame of a swarm for other programs.

    Args:
        run: A run of agents, or tracks from `read_agents`.
        path: It ends in `.csv`, or in `.gsd` for OVITO, freud and AMEP. Units are µm, s and rad.
        overwrite: Replace an existing file, which is otherwise an error.

    Example:
        >>> jl.export_agents(jl.simulate_agents(n=50, t_end=100), "swarm.csv")
    """
    dataset.kind_of(run, "agents")
    writers = {".csv": _write_csv, ".gsd": _write_gsd}
    ending = Path(path).suffix.lower()
    if ending not in writers:
        raise ValueError(f"{path} must end in .csv or .gsd")
    if dataset.histogram_is_richer(run):
        message = (
            "this run is measured from its histogram, which is not exported; keep more snapshots"
        )
        warn(f"{message} for the file to give the same verdict")
    if (model := dataset.model_of(run)).weight or model.response:
        rounded = ", and calls a particle active above half speed" * bool(model.response)
        warn(f"an export omits the rule{rounded}; jl.save keeps all")
        run = run.assign(active=run["active"].astype(float).round())
    with replacing(path, overwrite) as draft:
        writers[ending](dataset.in_order(run).transpose("time", "agent", "axis", ...), draft)


def _present(run: xr.Dataset) -> xr.DataArray:
    return run["position"].notnull().all("axis")


def _every_id(run: xr.Dataset) -> list[Any]:
    ids = run["id"].to_numpy()[_present(run)] if "id" in run else run["agent"].to_numpy()
    return sorted(set(ids.tolist()), key=lambda name: (isinstance(name, str), name))


def _frames(run: xr.Dataset) -> Iterator[tuple[float, list[Any], Array, Array, Array]]:
    """The time, and the ids, positions, headings and activity of those present."""
    ids = np.broadcast_to(run.get("id", run["agent"]), run["heading"].shape)
    arrays = [run[name].to_numpy() for name in ("position", "heading", "active")]
    for time, who, position, heading, active in zip(run["time"].data, ids, *arrays, strict=True):
        here = np.isfinite(position).all(axis=1)
        yield float(time), who[here].tolist(), position[here], heading[here], active[here]


def _settings(run: xr.Dataset) -> dict[str, float]:
    """What a reader needs to reach the same verdict, by the name that it is recorded under."""
    settings, late = dict(vars(dataset.model_of(run))), dataset.late_frames(run)
    unmarked = run.assign_attrs(t_end=np.nan, measured_from=np.inf)
    if late.sizes["time"] != dataset.late_frames(unmarked).sizes["time"]:
        settings["average_from"] = float(late["time"][0])
    if settings.keys() & {"weight", "response"}:
        settings["rule_omitted"] = 1
    if run.attrs.get("active_from") == "model":
        settings["activity_inferred"] = 1
    settings |= {f"{name}_inferred": 1 for name in run.attrs.get("inferred", "").split()}
    return {role: settings[name] for role, name in RECORDED.items() if name in settings}


def _write_csv(run: xr.Dataset, path: Path) -> None:
    usual = vars(Model())
    unusual = {role: v for role, v in _settings(run).items() if v != usual.get(RECORDED[role])}
    header = [*EXPORTED, *unusual]
    cells = {name: guarded(name) for name in _every_id(run)}
    # A spreadsheet takes a file for UTF-8 only by its byte-order mark.
    encoding = "utf-8" if all(str(name).isascii() for name in cells) else "utf-8-sig"
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for index, (time, ids, position, heading, active) in enumerate(_frames(run)):
            angles = ["" if angle != angle else angle for angle in heading.tolist()]
            flags = ["" if flag != flag else int(flag) for flag in active.tolist()]
            rows = zip(map(cells.get, ids), *position.T.tolist(), angles, flags, strict=True)
            writer.writerows([index, time, *row, *unusual.values()] for row in rows)


def _numbered(names: list[Any]) -> dict[Any, int]:
    """GSD holds only numbers. A whole number stays itself, and other ids follow the greatest."""
    numbers = {name: whole_number(str(name)) for name in names}
    kept = {name: n for name, n in numbers.items() if n is not None and name in (n, str(n))}
    others = [name for name in names if name not in kept]
    new = dict(zip(others, itertools.count(max(kept.values(), default=-1) + 1)))
    if new:
        first = ", ".join(f"{name!r} is {new[name]}" for name in others[:3])
        warn(
            f"a GSD file's ids are whole numbers of 64 bits, so {len(new):,} are renumbered in "
            f"sorted order ({first}); export to CSV to keep them"
        )
    return kept | new


def _write_gsd(run: xr.Dataset, path: Path) -> None:
    gsd, side, dt = _hoomd.package(), run.attrs["side"], run.attrs.get("dt")
    settings = {role: np.array([value]) for role, value in _settings(run).items()}
    number_of, present = _numbered(_every_id(run)), _present(run)
    partly_known = bool((run["heading"].isnull() & present).any())
    types = list(_hoomd.TYPES)[: 2 + bool((run["active"].isnull() & present).any())]
    members = set()
    with gsd.open(path, "w") as trajectory:
        for index, (time, ids, position, heading, active) in enumerate(_frames(run)):
            zeros, out = np.zeros_like(heading), gsd.Frame()
            out.configuration.step = round(time / dt) if dt else index
            out.configuration.dimensions = 2
            out.configuration.box = [side, side, 0, 0, 0, 0]
            out.particles.N = len(heading)
            out.particles.types = types
            out.particles.typeid = np.nan_to_num(active.astype(float), nan=2).astype(np.uint32)
            # A GSD box is centred on the origin, and open at its upper faces.
            limit = np.nextafter(np.float32(side / 2), np.float32(0))
            out.particles.position = np.column_stack(
                [np.minimum(position - side / 2, limit), zeros]
            )
            half = np.nan_to_num(heading) / 2
            out.particles.orientation = np.column_stack([np.cos(half), zeros, zeros, np.sin(half)])
            out.particles.diameter = zeros + (run.attrs.get("diameter") or 1.0)
            numbers = np.array([number_of[name] for name in ids], np.int64)
            out.log = {"time": np.array([time]), "particles/id": numbers, **settings}
            if partly_known:
                out.log["particles/heading"] = heading
            trajectory.append(out)
            members.add(hash(numbers.tobytes()))
    if len(members) > 1:
        warn(
            "particles come and go, so a row of the GSD file is not always one particle; "
            "follow them by log/particles/id"
        )
