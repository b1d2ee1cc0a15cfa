"""Every result of the book's last part, as in `janus_lib.paper.recipes`."""

from typing import Any

import numpy as np

from janus_book.keep import shapes as runs
from janus_book.keep.rings import end_section, swept
from janus_book.paper_recipes import Recipe, cone, recipe
from janus_lib.model import Model

DIAMETER = 4.28  # µm, of the particles in Lavergne et al. (2019)


def _cases(grids: list[tuple[int, int]], crowds: list[int]) -> runs.Sizes:
    pde = {f"PDE {nx}² × {ntheta}": {"nx": nx, "ntheta": ntheta} for nx, ntheta in grids}
    return pde | {f"{n} agents": {"n": n} for n in crowds}


def beyond_recipes(model: Model, full: bool) -> dict[str, Recipe]:
    def size(paper: Any, quick: Any) -> Any:
        return paper if full else quick

    series = {
        "threshold_ratio": np.arange(10, 33, size(1, 5)) / 20,
        "alpha": cone(range(2, 21, size(1, 6))),
        "rotational_diffusion": 1
        / np.array(size([30, 40, 55, 80, 110, 150, 220, 300], [40, 110, 220])),
    }
    grid = {"nx": size(64, 24), "ntheta": size(30, 12)}
    starts = {"PDE, even": grid | {"initial": "uniform"}, "PDE, random": grid}
    crowded = {"model": model, "reduce": runs.crowded_ring}
    counts = size([75, 150, 225, 300, 400, 500, 600], [75, 225, 400])
    return {
        "radial_convergence": recipe(
            runs.radial_convergence, 10, model=model,
            shells=size([50, 100, 200, 400, 800], [50, 100, 200]),
        ),
        "radial_trends": recipe(
            runs.radial_trends, 40, model=model, series=series,
            nr=size(400, 100), npsi=size(48, 16),
        ),
        "even_grids": recipe(
            swept, 50, kind="pde", model=model, initial="uniform", times=1, reduce=end_section,
            grid={"nx": size([256, 128, 64, 32], [64, 32, 16])}, ntheta=size(60, 30),
        ),
        "onset": recipe(
            runs.onset, 250, model=model, alphas=cone(size([12, 18, 24], [12, 24])),
            seeds=size(3, 2),
            excess=size([0.9, 0.97, 1.03, 1.1, 1.2, 1.4, 1.7], [0.9, 1.1, 1.7]),
            sizes=starts | _cases([], size([75, 200, 400], [75])),
        ),
        "polygons": recipe(
            runs.polygons, 200, model=model, alphas=cone(size([2, 4, 5, 6, 8, 12], [2, 6, 12])),
            turns=[0, np.pi / 9],
            sizes=_cases(size([(64, 30), (128, 30)], [(32, 16)]), size([400, 1200], [200])),
        ),
        "speckle": recipe(
            runs.speckle, 90, model=model.replace(alpha=np.pi, threshold_ratio=0.8), seeds=2,
            sizes=_cases([(nx, 30) for nx in size([32, 64, 128], [32, 48])], size([2000], [300])),
        ),
        "sized_agents": recipe(
            swept, 150, kind="agents", times=401, **crowded,
            grid={"diameter": [0, DIAMETER], "n": counts, "seed": range(size(3, 2))},
            t_end=size(10_000, 4000),
        ),
        "sized_pde": recipe(
            swept, 150, kind="pde", times=1, initial="uniform", t_end=5000, **crowded,
            grid={"diameter": [0, DIAMETER], "n": counts}, nx=size(64, 24), ntheta=size(16, 8),
        ),
    }  # fmt: skip
