"""Every result of the replication, by name: what computes it, from which inputs, at what cost."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from janus_book.keep import rings as runs
from janus_lib.model import Model


@dataclasses.dataclass(frozen=True)
class Recipe:
    """`compute(**inputs, work=folder)` makes the result, in `seconds` of one core at full size."""

    compute: Callable[..., xr.Dataset]
    inputs: dict[str, Any]
    seconds: float


def recipe(compute: Callable[..., xr.Dataset], seconds: float, **inputs: Any) -> Recipe:
    return Recipe(compute, inputs, seconds)


def cone(twenty_fourths: Any) -> Any:
    """The half-angle of a column of the phase diagram."""
    return np.asarray(twenty_fourths) * np.pi / 24


def paper_recipes(model: Model, full: bool) -> dict[str, Recipe]:
    """The recipes at the paper's size if `full`, and otherwise small enough to run live."""

    def size(paper: Any, quick: Any) -> Any:
        return paper if full else quick

    def at(twenty_fourths: int, ratio: float) -> Model:
        return model.replace(alpha=float(cone(twenty_fourths)), threshold_ratio=ratio)

    plane = {
        "threshold_ratio": np.array(size(range(1, 25), [4, 12, 20, 24])) / 20,
        "alpha": cone(size(range(1, 25), [3, 7, 12, 18, 23])),
    }
    tiles = {"grid": plane, "model": model, "reduce": runs.mosaic_tile, "times": 1}
    pde_tiles = {"kind": "pde", "nx": size(64, 32), "ntheta": size(30, 16), **tiles}
    agent_tiles = {"kind": "agents", "n": size(200, 75), "bins": size(64, 32), **tiles}
    one_start = {"kind": "pde", "model": model, "independent": False, "times": 1}
    readings = {
        "1/(2πd)": model,
        # A weight 2π times larger is a threshold 2π times smaller.
        "1/d": model.replace(threshold_ratio=model.threshold_ratio / (2 * np.pi)),
        "R0 = 106 µm": model.replace(r0=106),
    }
    details = {"C": at(3, 1.15), "D": at(20, 1.2), "E": at(18, 0.35)}
    return {
        "pde": recipe(
            runs.nominal_pde, 300, model=model, nx=size(512, 64), ntheta=size(60, 30), seed=0,
        ),
        "agents_200": recipe(runs.nominal_agents, 1, model=model, n=200, seed=0),
        "agents_1000": recipe(runs.nominal_agents, 7, model=model, n=size(1000, 500), seed=0),
        "movie": recipe(runs.movie, 2, model=model, nx=size(128, 48), ntheta=30, seed=0),
        "readings": recipe(runs.cases, 2, models=readings, nx=64, ntheta=30, seed=0),
        "headings": recipe(
            runs.swept, 15, grid={"ntheta": [4, 8, 15, 30, 60, 120]}, nx=size(128, 48),
            reduce=runs.end_state, **one_start,
        ),
        "grids": recipe(
            runs.swept, 60, grid={"nx": size([16, 32, 64, 128, 256], [16, 32]), "ntheta": [30, 60]},
            reduce=runs.end_section, **one_start,
        ),
        "crowds": recipe(
            runs.swept, 330, kind="agents", model=model, bins=size(512, 64), times=1,
            grid={"n": size([500, 1000, 2000, 5000], [50, 100, 200]), "seed": range(size(4, 2))},
            reduce=runs.end_section,
        ),
        "formation": recipe(runs.swept, 700, **pde_tiles),
        "cohesion": recipe(runs.cohesion, 700, **pde_tiles),
        "agent_formation": recipe(runs.swept, 450, **agent_tiles),
        "details": recipe(
            runs.cases, 50, models=details, nx=size(128, 48), ntheta=size(60, 30), seed=0,
        ),
        "collapse": recipe(
            runs.collapse, 80, model=model, wide=at(23, 1.15),
            grids=size([32, 64, 128], [16, 24]), ntheta=30,
        ),
    }  # fmt: skip
