"""Sets the book's results beside the same runs at finer sizes, for the manual's table."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book import polygons
from janus_book.findings import over_seeds
from janus_book.stored.results import Results

ROOT = Path(__file__).parent.parent
TABLE = ROOT / "book" / "manual" / "sizes.txt"
FINER = "9488330"  # this commit stores the finer runs, and `janus reproduce` there recomputes them
Measure = Callable[[xr.Dataset], str]


def finer(name: str) -> xr.Dataset:
    git = ["git", "-C", str(ROOT)]
    files = subprocess.check_output([*git, "ls-tree", "--name-only", FINER, "notebooks/results/"])
    (path,) = (each for each in files.decode().split() if Path(each).name.startswith(f"{name}-"))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "finer.nc"
        copy.write_bytes(subprocess.check_output([*git, "show", f"{FINER}:{path}"]))
        return jl.load(copy)


def mean(name: str, style: str, scale: float = 1, **at: Any) -> Measure:
    """Over whatever `at` leaves, with the standard error over seeds if there are several."""

    def measure(runs: xr.Dataset) -> str:
        values = scale * runs[name].isel(at)
        each = values.mean([dim for dim in values.dims if dim != "seed"]).data.ravel()
        each = each[np.isfinite(each)]
        return f"{over_seeds(each):{style}}" if len(each) > 1 else f"{each[0]:{style}}"

    return measure


def rings(runs: xr.Dataset) -> str:
    share = (jl.classify(runs) == "annulus").where(runs["wall_mass"].notnull())
    return mean("share", ".1f", 100)(xr.Dataset({"share": share}))


def tips(case: int) -> Measure:
    def measure(census: xr.Dataset) -> str:
        ends = polygons.corners_of_each(census["density"].isel(case=case, time=-1, side=-1))
        narrow, wide = (polygons.tally(ends.isel(alpha=cone)) for cone in (0, 1))
        return f"At 15°: {narrow}. At 30°: {wide}"

    return measure


TOLERANCE, STEP = "PDE tolerance 10⁻³ → 10⁻⁴", "agents' step 2 s → {} s"
RADIUS, RINGS = "ring's radius, µm", "cases that form a ring, %"
SPREAD, MASS = "spread of the cross-sections, %", "mass in the group at the end, %"
ROTATION, ACTIVE = "rate of rotation, 10⁻⁴ rad/s", "particles that swim, %"
ROWS: list[tuple[str, str, str, Measure]] = [
    ("pde_starts", TOLERANCE, RADIUS, mean("radius", ".2f", nx=-1)),
    ("grid_starts", TOLERANCE, RADIUS, mean("radius", ".2f", nx=-1)),
    ("heading_starts", TOLERANCE, SPREAD, mean("band", ".1f", 100, ntheta=slice(1, None))),
    ("diagram_starts", TOLERANCE, RINGS, rings),
    ("sharp_starts", f"grid 64² → 96², and {TOLERANCE}", RINGS, rings),
    ("collapse", TOLERANCE, MASS, mean("group_mass", ".1f", 100, time=-1, nx=-1)),
    ("collapse_starts", TOLERANCE, MASS, mean("group_mass", ".1f", 100, time=-1, scheme=0)),
    ("agent_formation", STEP.format(1), RINGS, rings),
    ("agent_cohesion", STEP.format(1), RINGS, rings),
    ("agent_starts", STEP.format(1), RINGS, rings),
    ("census", "agents' step 8 s → 4 s", "corners", tips(0)),
    ("census", f"grid spacing 3.125 → 2.5 µm, headings 40 → 60, {TOLERANCE}", "corners", tips(1)),
    ("speckle", STEP.format(0.5), "structure factor", mean("structure", ".2f", case=-1)),
    ("turning", TOLERANCE, ROTATION, mean("angular_velocity", ".2f", 1e4, case=0)),
    ("turning", STEP.format(0.5), ROTATION, mean("angular_velocity", ".2f", 1e4, case=1)),
    ("scattered", STEP.format(0.5), ACTIVE, mean("active_fraction", ".1f", 100, case=1)),
]


def write_table() -> None:
    results = Results()
    lines = ["| Result | Resolution, ours → finer | Measure | Ours | Finer |", "|---" * 5 + "|"]
    for name, sizes, text, measure in ROWS:
        values = " | ".join(measure(runs) for runs in (results[name], finer(name)))
        lines.append(f"| `{name}` | {sizes} | {text} | {values} |")
        print(lines[-1], flush=True)
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")
