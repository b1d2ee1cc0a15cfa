"""Writes an agent run for other programs."""

import csv
from pathlib import Path

import numpy as np
import xarray as xr

from janus_lib.dataset import kind_of
from janus_lib.files.atomic import PathLike, replacing


def export_agents(run: xr.Dataset, path: PathLike, *, overwrite: bool = False) -> None:
    """Write every frame as `.csv`, or as `.gsd` for OVITO, freud and AMEP, by the file's ending."""
    kind_of(run, "agents")
    writers = {".csv": _write_csv, ".gsd": _write_gsd}
    ending = Path(path).suffix.lower()
    if ending not in writers:
        raise ValueError(f"{path} must end in .csv or .gsd")
    with replacing(path, overwrite) as draft:
        writers[ending](run, draft)


def _frames(run: xr.Dataset) -> list[xr.Dataset]:
    frames = (run.isel(time=index) for index in range(run.sizes["time"]))
    return [frame.isel(agent=frame["heading"].notnull().to_numpy()) for frame in frames]


def _write_csv(run: xr.Dataset, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["frame", "time (s)", "id", "x (um)", "y (um)", "heading (rad)", "active"])
        for index, frame in enumerate(_frames(run)):
            columns = [frame["agent"].data, *frame["position"].data.T, frame["heading"].data]
            values = [column.tolist() for column in (*columns, frame["active"].data.astype(int))]
            stamp = [index, float(frame["time"])]
            writer.writerows([*stamp, *row] for row in zip(*values, strict=True))


def _write_gsd(run: xr.Dataset, path: Path) -> None:
    try:
        import gsd.hoomd
    except ImportError as error:
        raise ImportError("writing GSD needs the gsd package: install the 'gsd' extra") from error
    side, dt = run.attrs["side"], run.attrs.get("dt")
    with gsd.hoomd.open(path, "w") as trajectory:
        for index, frame in enumerate(_frames(run)):
            heading, time = frame["heading"].data, float(frame["time"])
            zeros, out = np.zeros_like(heading), gsd.hoomd.Frame()
            out.configuration.step = round(time / dt) if dt else index
            out.configuration.dimensions = 2
            out.configuration.box = [side, side, 0, 0, 0, 0]
            out.particles.N = len(heading)
            out.particles.types = ["inactive", "active"]
            out.particles.typeid = frame["active"].data.astype(np.uint32)
            # A GSD box is centred on the origin, and open at its upper faces.
            limit = np.nextafter(np.float32(side / 2), np.float32(0))
            centred = np.minimum(frame["position"].data - side / 2, limit)
            out.particles.position = np.column_stack([centred, zeros])
            turn = [np.cos(heading / 2), zeros, zeros, np.sin(heading / 2)]
            out.particles.orientation = np.column_stack(turn)
            out.particles.diameter = zeros + (run.attrs.get("diameter") or 1.0)
            out.log["time"] = np.array([time])
            trajectory.append(out)
