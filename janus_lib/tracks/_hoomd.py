"""GSD files in the HOOMD schema, our own exports included."""

from pathlib import Path
from typing import Any

import numpy as np

from janus_lib.model import Array
from janus_lib.tracks._columns import RECORDED
from janus_lib.tracks._detections import Sightings
from janus_lib.tracks._text import ParticleFileError

SIGNATURE = bytes.fromhex("df65df65df65df65")
TYPES = {"inactive": 0.0, "active": 1.0, "unknown": np.nan}


def package() -> Any:
    try:
        import gsd.hoomd
    except ImportError as error:
        raise ImportError("GSD files need the gsd package: install the 'gsd' extra") from error
    return gsd.hoomd


def is_gsd(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(SIGNATURE)) == SIGNATURE


def _columns(frame: Any, oriented: bool) -> dict[str, Array]:
    particles, log = frame.particles, frame.log
    columns = {
        "x": particles.position[:, 0],
        "y": particles.position[:, 1],
        "z": particles.position[:, 2],
        "id": log.get("particles/id", np.arange(particles.N)),
        "frame": np.full(particles.N, frame.configuration.step),
    }
    if "time" in log:
        columns["time"] = np.full(particles.N, log["time"][0])
    if oriented:  # the particle's own x axis, as turned by its quaternion
        w, i, j, k = particles.orientation.astype(float).T
        turned = np.arctan2(2 * (w * k + i * j), w * w + i * i - j * j - k * k)
        columns["heading"] = log.get("particles/heading", turned)
    if set(particles.types) <= set(TYPES):
        columns["active"] = np.array([TYPES[name] for name in particles.types])[particles.typeid]
    return columns


def read(path: Path, heading: str | None) -> Sightings:
    try:
        with package().open(path) as trajectory:
            stored = trajectory.file.find_matching_chunk_names("particles/")
            oriented = (
                "particles/orientation" in stored
                or "log/particles/heading" in trajectory.file.find_matching_chunk_names("log/")
            )
            frames, boxes = [], set()
            for frame in trajectory:
                frames.append(_columns(frame, oriented and heading is None))
                boxes.add(tuple(frame.configuration.box))
                if heading == "velocity":
                    frames[-1]["heading_x"], frames[-1]["heading_y"], _ = frame.particles.velocity.T
    except (RuntimeError, OSError) as error:
        raise ParticleFileError(f"{path} is not a whole GSD file of particles: {error}") from error
    if len(boxes) != 1 or any(next(iter(boxes))[3:]):
        raise ParticleFileError(
            f"{path} must hold at least one frame, in one box that is not tilted"
        )
    values = {name: np.concatenate([each[name] for each in frames]) for name in frames[0]}
    index = np.repeat(np.arange(len(frames)), [len(each["x"]) for each in frames])
    ids, values["id"] = np.unique(values["id"], return_inverse=True)
    values = {name: column.astype(float) for name, column in values.items()} | {"snapshot": index}
    seen = Sightings(str(path), values, index, "frame {}".format, [*map(str, ids)])
    width, height = (float(length) for length in frame.configuration.box[:2])
    seen.box, seen.units = (-width / 2, -height / 2, max(width, height)), {"heading": "rad"}
    seen.recorded = {
        name: float(frame.log[role][0]) for role, name in RECORDED.items() if role in frame.log
    }
    seen.is_simulated = True
    if seen.recorded:
        seen.units |= {"x": "um", "y": "um"}
    else:
        seen.period = (width, height)
        seen.notes.append("the box is taken to have walls, so a group across its edge is cut")
    return seen
