"""The explorer that solves the PDE and runs a swarm in the reader's browser."""

from typing import Any

import numpy as np

import janus_lib as jl
from janus_book.explorers._theory import tables
from janus_book.explorers.pages import LIVE_DT, Page, asset, packed, page, steps
from janus_lib import plots
from janus_lib.checks.angles import ANGLE, format_angle
from janus_lib.widget.session import RANGES, TURNS, format_range

AGENTS = 500
_PDE = ("fourier", "vision", "pde-model", "upwind", "muscl")
SOLVERS = (*_PDE, "seeds", "swarm-model", "ring", "rule")
WORKER = (*SOLVERS, "live-model", "live-worker")
_HEADINGS = {"muscl": 16, "upwind": 30}
_VIEW = ("settings", "curves", "pictures", "brush", "stage", "record", "view")
# Those that name no scheme are cases of the paper's diagram, and get its scheme.
PRESETS = {
    "Ring": "scheme=muscl&start=disc",
    "Polygon": "alpha=22.5deg&threshold_ratio=1.15",
    "Walls": "alpha=135deg&threshold_ratio=0.35",
    "No group": "alpha=150deg&threshold_ratio=1.2",
    "Keeps a group that it cannot form": "alpha=150deg&threshold_ratio=1.2&start=ring",
    "Slow collapse": "alpha=172.5deg&threshold_ratio=1.15&start=ring",
    "Turning": "misalignment=45deg&scheme=muscl&start=ring",
    "Short sight": "vision_range=25&threshold_ratio=0.2&scheme=muscl",
}
RULES = {
    "weight": {"Paper's": None, "Short-sighted": "exp=60", "Flat": "flat"},
    "response": {"Paper's": None, "Soft": "hill=8", "Too soft": "hill=2"},
}


def _slider(title: str, values: Any, start: float, write: Any = "{:.3g}".format) -> dict[str, Any]:
    slider = steps(values, write, start)
    return slider | {"title": title, "code": [_code(value) for value in slider["values"]]}


def _code(value: float) -> str:
    return "np.inf" if value == np.inf else repr(value)


def sliders() -> dict[str, dict[str, Any]]:
    model, cones = jl.Model(), np.arange(1, 25)
    turning = [0, 0.001, 0.002, 0.005, model.rotational_diffusion, 0.02, 0.05, 0.1]
    alpha = _slider("Half-angle α", cones * np.pi / 24, model.alpha, format_angle)
    return {
        "alpha": alpha | {"code": [f"{cone} * np.pi / 24" for cone in cones]},
        "threshold_ratio": _slider(
            "Threshold P*/Pc", np.arange(1, 31) / 20, model.threshold_ratio, "{:.2f}".format
        ),
        "speed": _slider("Speed, µm/s", [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1], model.speed),
        "diffusion": _slider(
            "Dx, µm²/s", [0, 0.005, 0.02, 0.05, 0.1, 0.2, 0.5, 1], model.diffusion
        ),
        "rotational_diffusion": _slider("Dθ, rad²/s", turning, model.rotational_diffusion),
        "misalignment": _slider("Cone turned by γ", TURNS, 0, format_angle)
        | {"code": [f"{round(24 * turn / np.pi)} * np.pi / 24" for turn in TURNS]},
        "vision_range": _slider("Range, µm", RANGES, np.inf, format_range),
    }


def live_explorer() -> Page:
    """It opens at the nominal setting, or at the one in the page's address."""
    steady, r = jl.solve_radial(nr=100, npsi=16), np.arange(90) * 2.0
    state = steady["state"].sel(r=r, method="nearest").to_numpy().clip(0)
    roots = packed(255 * np.sqrt(state / state.max()))
    still, axes = plots.panels(1, 1, plots.COLUMN, 3.6)
    plots.colour_bar(plots.draw_density(axes, jl.density(steady)), axes)
    data = {
        "model": vars(jl.Model()),
        "sliders": sliders(),
        "anglePattern": ANGLE.pattern.replace("(?P<", "(?<"),
        "presets": PRESETS,
        "rules": RULES,
        "opening": PRESETS["Ring"],
        "headings": _HEADINGS,
        "curves": {"PDE": plots.GREEN, "particles": plots.PURPLE},
        "ring": {"roots": roots, "spacing": r[1], "shells": len(r), "angles": state.shape[1]},
        "n": AGENTS,
        "dt": LIVE_DT,
        "worker": "\n".join(asset(f"{script}.js") for script in WORKER),
        "theoryWorker": asset("theory-model.js") + asset("theory-worker.js"),
        **tables(),
    }
    scripts = ["rule", *(f"live-{part}" for part in _VIEW)]
    return page(
        "live",
        scripts,
        data,
        still,
        "The PDE's density beside a swarm of particles: a disc with a bright rim.",
    )
