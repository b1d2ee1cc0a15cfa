"""Both schemes against the round solver, each from a disc so that no mass is stranded."""

from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from benchmarks.accuracy import at
from benchmarks.timing import timed
from janus_book.findings import RING
from janus_lib.grid import Grid

T_END = 6000
SERIES = {"upwind": (64, 128, 256, 512), "muscl": (48, 64, 80, 96, 128, 192)}
REFINED = ((32, 16), (64, 32), (128, 64), (256, 128))
SETTINGS = ((12, 1.0), (8, 1.0), (18, 1.1), (12, 0.7), (12, 1.3))  # α in π/24, and the ratio


def on_grid(r: Any, profile: Any, nx: int) -> xr.DataArray:
    """A round density's mean in each cell."""
    offsets, centres = Grid(8 * nx, 1, 250.0).centres - 125, Grid(nx, 1, 250.0).centres
    fine = np.interp(np.hypot(offsets, offsets[:, None]), r, profile)
    cells = fine.reshape(nx, 8, nx, 8).mean(axis=(1, 3))
    return xr.DataArray(cells, {"y": centres, "x": centres}, ("y", "x"))


def errors(found: xr.Dataset | xr.DataArray, true: xr.Dataset) -> dict[str, float]:
    ours, theirs = jl.measure(found), jl.measure(true)
    return {name: float(ours[name] / theirs[name] - 1) for name in RING}


def case(true: xr.Dataset, scheme: str, nx: int, ntheta: int = 30) -> dict[str, Any]:
    edge, model = 1.025 * jl.annulus(true).radius, jl.model_of(true)
    disc = on_grid([edge, edge + 1e-9], [1, 0], nx).to_numpy()[None]
    seconds, run = timed(
        lambda: jl.solve_pde(model, nx, ntheta, T_END, disc, scheme=scheme, times=1, threads=1),
        repeats=3 if nx * nx * ntheta < 600_000 else 1,
    )
    exact = on_grid(true["r"], true["density"], nx)
    row = {"scheme": scheme, "nx": nx, "ntheta": ntheta, "seconds": seconds}
    row |= {"alpha": model.alpha, "threshold_ratio": model.threshold_ratio}
    return (
        row | errors(run, true) | {"l1": jl.l1_distance(run, exact), "cells": errors(exact, true)}
    )


def measure() -> dict[str, Any]:
    nominal, *others = (jl.solve_radial(at(*setting), 400, 64) for setting in SETTINGS)
    return {
        "t_end": T_END,
        "series": [case(nominal, scheme, nx) for scheme, grids in SERIES.items() for nx in grids],
        "refined": [case(nominal, scheme, *grid) for scheme in SERIES for grid in REFINED],
        "settings": [case(true, "muscl", 128) for true in (nominal, *others)],
    }
