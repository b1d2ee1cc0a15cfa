"""The released runs. They take every size as an argument; the book's own are in the chapters."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book import keep, starts
from janus_book.keep.series import complete
from janus_book.retired import stitching
from janus_book.retired.shapes import CLOUD, dented, shape_history
from janus_book.stored.cells import runs_in, scripts
from janus_book.stored.recipe import Recipe
from janus_book.stored.results import Results
from janus_lib._cache.keys import result_key
from janus_lib.model import Model
from janus_lib.running.resuming import resuming
from janus_lib.running.simulate import SOLVERS
from janus_lib.theory import onset_ratio

Work = Path | None
Sizes = dict[str, dict[str, Any]]
DIAMETER = 4.28
SLICE_TIMES = [200.0, 1000.0, 2000.0, 5000.0, 10_000.0]
SECTION_TIMES = [*range(200, 2001, 200), *range(3000, 10_001, 1000)]


def recipe(compute: Callable[..., xr.Dataset], seconds: float, **inputs: Any) -> Recipe:
    return Recipe(compute, inputs, seconds, [compute, inputs])


def cone(twenty_fourths: Any) -> Any:
    return np.asarray(twenty_fourths) * np.pi / 24


def _recipes(model: Model, full: bool, ours: bool) -> dict[str, Recipe]:
    recipes = Results("paper" if full else "quick", model).recipes
    part = [script for script in scripts() if (script.stem >= "10") == ours]
    return {name: recipes[name] for script in part for name in runs_in(script)}


def paper_recipes(model: Model, full: bool) -> dict[str, Recipe]:
    return _recipes(model, full, ours=False)


def beyond_recipes(model: Model, full: bool) -> dict[str, Recipe]:
    return _recipes(model, full, ours=True)


def checkpoint_in(work: Work, *request: Any) -> Work:
    return None if work is None else work / f"checkpoint-{result_key(request)[:16]}.nc"


def swept(kind: str, grid: dict[str, Any], work: Work, **settings: Any) -> xr.Dataset:
    return complete(jl.sweep(kind, grid, store=work, **settings))


def _sweep(size: dict[str, Any], grid: dict[str, Any], work: Work, **settings: Any) -> xr.Dataset:
    return swept("pde" if "nx" in size else "agents", grid, work, **size | settings)


def _pde(work: Work, *arguments: Any, **settings: Any) -> xr.Dataset:
    with resuming(work):
        return jl.solve_pde(*arguments, **settings)


def nominal_pde(model: Model, nx: int, ntheta: int, seed: int, work: Work) -> xr.Dataset:
    return keep.pde_history(_pde(work, model, nx, ntheta, seed=seed, times=SECTION_TIMES))


def nominal_agents(model: Model, n: int, seed: int, work: Work) -> xr.Dataset:
    with resuming(work):
        return keep.swarm(jl.simulate_agents(model, n, seed=seed, times=SLICE_TIMES))


def movie(model: Model, nx: int, ntheta: int, seed: int, work: Work) -> xr.Dataset:
    times = [*range(0, 2000, 50), *range(2000, 5001, 250)]
    return keep.film(_pde(work, model, nx, ntheta, 5000, seed=seed, times=times))


def cases(models: dict[str, Model], nx: int, ntheta: int, seed: int, work: Work) -> xr.Dataset:
    runs = {case: _pde(work, each, nx, ntheta, seed=seed, times=1) for case, each in models.items()}
    return stitching.cases(runs)


def cohesion(kind: str, grid: Any, model: Model, work: Work, **settings: Any) -> xr.Dataset:
    size = {name: settings[name] for name in ("nx", "ntheta", "n") if name in settings}
    start = SOLVERS[kind](model, times=1, **size)
    return swept(kind, grid, work, model=model, initial=start, **settings)


def collapse(model: Model, wide: Model, grids: Any, ntheta: int, work: Work) -> xr.Dataset:
    times = [*range(0, 30_000, 500), *range(30_000, 100_001, 2500)]
    rings = {nx: jl.solve_pde(model, nx, ntheta, times=1) for nx in grids}
    runs = [_pde(work, wide, nx, ntheta, 100_000, ring, times=times) for nx, ring in rings.items()]
    return stitching.decay(list(zip(rings.values(), runs, strict=True)))


def radial_convergence(model: Model, shells: Sequence[int], work: Work) -> xr.Dataset:
    return stitching.refinements([jl.solve_radial(model, nr, nr * 4 // 25) for nr in shells])


def radial_trends(model: Model, series: Any, nr: int, npsi: int, work: Work) -> xr.Dataset:
    common = {"model": model, "reduce": keep.measures, "nr": nr, "npsi": npsi, "workers": 1}
    return stitching.trends([swept("radial", {k: v}, work, **common) for k, v in series.items()])


def onset(
    model: Model, alphas: Any, excess: Any, seeds: int, sizes: Sizes, work: Work
) -> xr.Dataset:
    def line(cone: Model, size: dict[str, Any]) -> xr.Dataset:
        ratios = np.round(onset_ratio(cone) * np.asarray(excess), 4)
        grid = {"threshold_ratio": ratios, "seed": range(1 if "initial" in size else seeds)}
        return _sweep(size, grid, work, model=cone, reduce=keep.measures, times=1)

    lines = {(a, case): line(model.replace(alpha=a), sizes[case]) for a in alphas for case in sizes}
    return stitching.onset(lines, excess)


def dented_ring(model: Model, turn: float, count: int) -> np.ndarray:
    return dented(jl.solve_radial(model, 100, 16), 0.03, turn)[:count]


def polygons(model: Model, alphas: Any, turns: Any, sizes: Sizes, work: Work) -> xr.Dataset:
    def line(size: dict[str, Any], turn: float) -> xr.Dataset:
        rows = dented_ring(model, turn, size.get("n", CLOUD))
        agents = {"initial": rows, "times": 41, "average_from": 9000}
        start = agents if "n" in size else {"initial": starts.as_run(rows, model), "times": 1}
        return _sweep(size | start, {"alpha": alphas}, work, model=model, reduce=shape_history)

    lines = {(case, turn): line(sizes[case], turn) for case in sizes for turn in turns}
    return stitching.stacked(lines, "case", "turn")


def speckle(model: Model, seeds: int, sizes: Sizes, work: Work) -> xr.Dataset:
    def line(size: dict[str, Any]) -> xr.Dataset:
        start = {"times": 41} if "n" in size else {"times": 1, "initial": "uniform"}
        grid = {"seed": range(seeds if "n" in size else 1)}
        return _sweep(size | start, grid, work, model=model, reduce=keep.graininess)

    return stitching.speckle({case: line(size) for case, size in sizes.items()})
