"""`jl.stability` against the round solver's own time, and against direct runs of dented rings."""

from typing import Any

import numpy as np

import janus_lib as jl
from benchmarks.timing import timed
from janus_book import keep, polygons, starts

MODES = [2, 3, 4, 5, 6]
MODELS = [jl.Model(np.pi / 12, side=200), jl.Model(np.pi / 6, side=200)]
GRIDS = ((128, 60), (256, 60), (384, 90))
FINEST = (450, 72)


def by_eigenvalues(nr: int = 200, npsi: int = 32) -> Any:
    return np.array([1e3 * jl.stability(model, MODES, nr, npsi)["growth_rate"] for model in MODELS])


def by_direct_runs(nx: int, ntheta: int) -> Any:
    """One pair of runs serves every mode, and knows nothing of the eigenvalue problem."""

    def rates(model: jl.Model) -> Any:
        ring = jl.solve_radial(model)
        pair = (starts.dented_state(ring, by, nx, ntheta) for by in (0.003, -0.003))
        one, other = (
            jl.solve_pde(model, nx, ntheta, 1000, s, scheme="muscl", threads=1) for s in pair
        )
        return polygons.growth_rates(keep.response(one, other)["dent"]).sel(mode=MODES)

    return np.array([rates(model) for model in MODELS])


def measure() -> dict[str, Any]:
    true = by_eigenvalues(*FINEST)
    by_direct_runs(16, 8)  # compiles

    def row(work: Any, repeats: int = 1) -> dict[str, float]:
        seconds, rates = timed(work, repeats)
        return {"seconds": seconds / len(MODELS), "error": float(np.abs(rates - true).max())}

    return {
        "modes": len(MODES),
        "finest": FINEST,
        "radial": timed(lambda: [jl.solve_radial(model) for model in MODELS], 3)[0] / len(MODELS),
        "eigenvalues": row(by_eigenvalues, 3),
        "direct": [{"grid": grid} | row(lambda grid=grid: by_direct_runs(*grid)) for grid in GRIDS],
    }
