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
        return "; ".join(polygons.tally(ends.isel(alpha=cone)) for cone in (0, 1))

    return measure


TOLERANCE, STEP = "tolerance 10⁻³; 10⁻⁴", "dt 2 s; {} s"
RINGS = "cells with a ring, %"
ROWS: list[tuple[str, str, str, Measure]] = [
    ("pde_starts", TOLERANCE, "radius, µm", mean("radius", ".2f", nx=-1)),
    ("grid_starts", TOLERANCE, "radius, µm", mean("radius", ".2f", nx=-1)),
    ("heading_starts", TOLERANCE, "band, %", mean("band", ".1f", 100, ntheta=slice(1, None))),
    ("diagram_starts", TOLERANCE, RINGS, rings),
    ("sharp_starts", f"64²; 96², and {TOLERANCE}", RINGS, rings),
    ("collapse", TOLERANCE, "group's last mass, %", mean("group_mass", ".1f", 100, time=-1, nx=-1)),
    ("collapse_starts", TOLERANCE, "the same", mean("group_mass", ".1f", 100, time=-1, scheme=0)),
    ("agent_formation", STEP.format(1), RINGS, rings),
    ("agent_cohesion", STEP.format(1), RINGS, rings),
    ("agent_starts", STEP.format(1), RINGS, rings),
    ("onset", TOLERANCE, "PDE: active, %", mean("active_fraction", ".1f", 100, case=1)),
    (
        "onset",
        STEP.format(0.5),
        "75 agents: active, %",
        mean("active_fraction", ".1f", 100, case=2),
    ),
    ("census", "dt 8 s; 4 s", "agents' tips at each cone", tips(0)),
    ("census", f"3.125 µm × 40; 2.5 µm × 60, and {TOLERANCE}", "the PDE's", tips(1)),
    ("speckle", STEP.format(0.5), "structure factor", mean("structure", ".2f", case=-1)),
    ("turning", TOLERANCE, "PDE: Ω, 10⁻⁴ rad/s", mean("angular_velocity", ".2f", 1e4, case=0)),
    ("turning", STEP.format(0.5), "agents: Ω", mean("angular_velocity", ".2f", 1e4, case=1)),
    ("short_sight", TOLERANCE, "PDE: active, %", mean("active_fraction", ".1f", 100, case=0)),
    (
        "short_sight",
        STEP.format(0.5),
        "agents: the same",
        mean("active_fraction", ".1f", 100, case=1),
    ),
    ("scattered", STEP.format(0.5), "the same", mean("active_fraction", ".1f", 100, case=1)),
]


def write_table() -> None:
    results = Results()
    lines = ["| Result | Our size; the finer one | Measure | Ours | Finer |", "|---" * 5 + "|"]
    for name, sizes, text, measure in ROWS:
        values = " | ".join(measure(runs) for runs in (results[name], finer(name)))
        lines.append(f"| `{name}` | {sizes} | {text} | {values} |")
        print(lines[-1], flush=True)
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")
