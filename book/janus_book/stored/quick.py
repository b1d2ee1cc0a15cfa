"""The quick scale: small values for the arguments of the chapters' runs, by the run's name."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np


def _plane(cones: list[int], ratios: list[int]) -> dict[str, Any]:
    return {"threshold_ratio": np.array(ratios) / 20, "alpha": np.array(cones) * np.pi / 24}


DIAGRAM = {"plane": _plane([3, 7, 12, 18, 23], [4, 12, 20, 24])}
BAND = {"band": _plane([7], [12, 24]), "nx": 32, "t_end": 12_000}
LATTICE = {"seeds": 2, "lattice": _plane([2, 12, 22], [4, 19, 24])}
SWARM = {"n": 75, "dt": 4}
SIGHT = {"nx": 32, "ntheta": 12, "seeds": 2}
SIZES: dict[str, dict[str, Any]] = {
    "agents_1000": {"n": 500},
    "pde": {"nx": 64, "ntheta": 30},
    "movie": {"nx": 48},
    "headings": {"nx": 48},
    "crowds": {"n": (50, 100, 200), "seeds": 2, "bins": 64},
    "grids": {"nx": (16, 32)},
    "formation": DIAGRAM | {"nx": 32, "ntheta": 16},
    "cohesion": DIAGRAM | {"nx": 32, "ntheta": 16},
    "tilts": {"nx": 32, "ntheta": (30, 32), "seeds": 3},
    "details": {"grids": (16, 32), "ntheta": 16},
    "collapse": {"nx": (12, 16), "ntheta": 8},
    "agent_formation": DIAGRAM | SWARM | {"bins": 32},
    "agent_cohesion": DIAGRAM | SWARM | {"bins": 32},
    "pde_starts": {"seeds": 2, "nx": (24, 32), "ntheta": 12},
    "swarm_starts": {"seeds": 2, "n": (100, 200)},
    "grid_starts": {"seeds": 2, "nx": (24, 48)},
    "heading_starts": {"seeds": 2, "nx": 32, "ntheta": (4, 30)},
    "diagram_starts": LATTICE | {"blocks": (), "nx": 24, "ntheta": 12},
    "sharp_starts": LATTICE | {"nx": 16, "ntheta": 12},
    "agent_starts": LATTICE | SWARM,
    "collapse_starts": {"seeds": 2, "nx": 12, "ntheta": 8},
    "radial_convergence": {"nr": (50, 100, 200)},
    "even_grids": {"nx": (64, 32, 16), "ntheta": 30},
    "round_grids": {"nx": (16, 32, 64), "ntheta": 16},
    "round_swarms": {"n": 300, "seeds": 2, "bins": 64},
    "waiting": {"n": (75, 150), "excess": (0.9, 1.1, 1.3), "seeds": 3, "patience": 40_000},
    "fewer_agents": {"n": 100, "t_end": 4000, "seeds": 1},
    "stiff_discs": {"stiffness": (4,), "counts": (225, 400), "seeds": 2, "t_end": 2000},
    "breathing": {"grids": ((48, 16),), "swarms": (250, 1000), "seeds": 2, "t_end": 4000},
    "long_looks": {"ranges": (25, 40), "nx": 32, "ntheta": 12, "t_end": 4000},
    "stretching": {"grids": ((40, 16), (48, 16)), "stretches": (0, 0.05), "t_end": 5600},
    "lobes": {"n": 300, "seeds": 2, "t_end": 2520},
    "radial_trends": {"every": 3, "nr": 100, "npsi": 16},
    "onset": {
        "cones": (12, 24),
        "excess": (0.9, 1.1, 1.7),
        "swarms": (75,),
        "seeds": 2,
        "nx": 24,
        "ntheta": 12,
    },
    "branches": {
        "cones": (2, 7, 12, 18, 22),
        "ratios": np.arange(1, 13) / 10,
        "nr": 50,
        "npsi": 12,
    },
    "folds": {"degrees": (90, 150), "nr": 50, "npsi": 12},
    "fold_grids": {"nr": (88, 100)},
    "tipping": {"nx": 32, "t_end": 10_000},
    "either_side": {"n": 100, "seeds": 2, "t_end": 21_600},
    "bumps": {"nx": (32,)},
    "lasting": {"degrees": (90, 150), "n": (75,), "seeds": 2, "t_end": 21_600},
    "theory_trends": {"every": 3},
    "theory_misses": {
        "plane": {"degrees": (30, 90, 120), "threshold_ratio": (0.8, 1.4), "length": (22, 44)}
    },
    "dent_plane": {"cones": (4, 6, 8), "ratios": (0.4, 1.2), "nr": 75},
    "dent_rates": {"cones": (2, 5, 8), "nr": 75},
    "oval_rates": {"degrees": (40, 50, 60), "nr": (75, 100)},
    "dents": {"cones": (2, 12), "grids": ((48, 24, 200), (32, 24, 200))},
    "responses": {"k": (2, 4, 16), "nr": 75},
    "weights": {"k": (0, 0.5, 1.25), "nr": 75},
    "response_runs": {"k": (8,), "nx": 32, "n": 200, "seeds": 2},
    "weight_runs": {"k": (0.5,), "nx": 32, "n": 200, "seeds": 2},
    "short_branch": {"nr": (75,), "ranges": (60, 50, 47, 45, 44)},
    "first_breaths": {"ranges": (48, 40), "nx": 40, "ntheta": 16, "t_end": 3000},
    "conditions": {"cones": (6, 9, 12), "seeds": 2, "t_end": 8000},
    "pde_conditions": {"cones": (6, 9, 12), "seeds": 2, "nx": 24, "ntheta": 12},
    "longer_runs": BAND,
    "finer_upwind_runs": BAND,
    "fourfold_runs": BAND,
    "second_order_runs": BAND,
    "finer_runs": BAND,
    "second_looks": {"seeds": 1, "nx": 32, "t_end": 10_000},
    "fitted_videos": {"minutes": (6,), "seeds": 2},
    "videos": {"minutes": (30, 120, 240), "seeds": 4},
    "swarm_dents": {"cones": (2,), "n": 1000, "seeds": 2},
    "census": {"n": 300, "cell": 12.5, "ntheta": 24, "t_end": 4000, "seeds": 1},
    "high_modes": {"modes": range(2, 9), "nr": (100,)},
    "lenses": {"cones": (53,), "grids": ((32, 12),), "swarms": (300,), "seeds": 1, "t_end": 4000},
    "speckle": {"grids": (24, 32), "ntheta": 8, "n": 300, "seeds": 2},
    "sized_agents": {"counts": (75, 225, 400), "seeds": 2, "t_end": 4000},
    "sized_pde": {"counts": (75, 225, 400), "nx": 24, "ntheta": 8},
    "roomier_discs": {"counts": (225, 600), "seeds": 2, "t_end": 2000},
    "small_swarms": {"seeds": 2, "t_end": 10_000},
    "turning": SIGHT | {"turns": (0, 4, 8, 12), "n": 200},
    "swirl": {"nx": 48},
    "short_sight": SIGHT | {"ranges": (20, 60), "n": 200},
    "scattered": SIGHT | {"ranges": (25, 80), "n": 300},
}


def sizes_for(definition: Callable[..., Any]) -> dict[str, Any]:
    """Only those that it takes: a reader's run of the same name may have other arguments."""
    takes = inspect.signature(definition).parameters
    return {k: v for k, v in SIZES.get(definition.__name__, {}).items() if k in takes}


def told(inputs: dict[str, Any]) -> str:
    """The sizes that have taken the place of a cell's own, as the end of a sentence."""
    sizes = (
        f"a smaller {name}" if isinstance(value, dict) else f"{name}={value}"
        for name, value in inputs.items()
        if name != "model"
    )
    return f", with {listed}" if (listed := ", ".join(sizes)) else ""
