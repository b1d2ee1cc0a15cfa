"""`ring_theory`: from a request to the closure's profile, as a round run."""

from typing import Any

import numpy as np
import xarray as xr

from janus_lib import _closure, radial
from janus_lib._continuation import Steady
from janus_lib.checks._warning import warn
from janus_lib.model import Array, Model, _checked_model
from janus_lib.running._previous import keeps_a_record
from janus_lib.running._round import as_run

NR, NPSI = 200, 32
# Where it warns. These were set by comparing it with `solve_radial` at random settings.
BARS: dict[str, Any] = {"cones": (np.pi / 3, 5 * np.pi / 6), "size": 1.25, "jiggle": 0.12, "gap": 9}


@keeps_a_record
def ring_theory(model: Model | None = None) -> xr.Dataset:
    """The ring's profile from a theory with nothing fitted. No PDE is solved.

    It takes any weight and range. It refuses a response, a diameter and a misalignment, and a
    ring that would reach the walls or stall in its middle. Where it is known to be poor, it
    warns, and says why.

    Args:
        model: The parameters; the paper's by default.

    Returns:
        A round run, as from `solve_radial`, with one more variable: at each r, the headings
        within `parking_angle` of outward are parked, in rad.

    Example:
        >>> round(jl.annulus(jl.ring_theory()).radius)  # µm
        59
    """
    model = _checked_model(model)
    for name in ("response", "diameter", "misalignment"):
        if getattr(model, name):
            raise ValueError(f"ring_theory cannot treat a {name}; use solve_pde")
    for name in ("speed", "rotational_diffusion", "threshold_ratio"):
        if not getattr(model, name):
            raise ValueError(f"ring_theory needs {name} above 0, or there is no ring")
    shells, c, (swimming, parked) = _solved(model)
    if c[0] > 0:
        raise ValueError(
            "ring_theory cannot treat a group whose middle sees too little to swim; use solve_pde"
        )
    # Each heading's cell is parked for the share of it that lies within c.
    still = np.clip((c[:, None] - shells.psi) * NPSI / np.pi + 0.5, 0, 1)
    tilt = np.interp(c, _closure.ANGLES, _closure.table()[0])[:, None]
    moving = (1 - still) * np.exp(tilt * (np.cos(shells.psi) - 1)) + 1e-300
    swimmers, waiting = _spread(swimming, moving), _spread(parked, still + 1e-300)
    state = swimmers + waiting
    steady = Steady(model, shells, state, swimmers / np.maximum(state, 1e-300), radial.SHARP)
    run = as_run(steady, method="theory").assign(parking_angle=("r", c, {"units": "rad"}))
    _check_reach(run, model)
    return run


def _spread(density: Array, shape: Array) -> Array:
    return density[:, None] * shape / (2 * np.pi * shape.mean(axis=1, keepdims=True))


def _solved(model: Model) -> tuple[radial.Shells, Array, Array]:
    """From an even disc. Two rough passes find the rim, for the shells to crowd around."""
    outer = model.side / np.sqrt(np.pi)
    rim = min(0.45 * model.r0 / model.threshold_ratio, 0.7 * outer)
    shells = radial.shells_about(rim, outer, NR, NPSI)
    density = 1.0 * (shells.r < rim)
    for nr, settled in ((NR // 2, 1e-2), (NR // 2, 1e-2), (NR, 1e-4)):
        r, shells = shells.r, radial.shells_about(rim, outer, nr, NPSI)
        density = np.interp(shells.r, r, density)
        c, parts = _closure.solve(density / (density @ shells.area), shells, model, settled)
        rim = radial._rim_of(density := parts.sum(axis=0), shells)
    return shells, c, parts


def _check_reach(run: xr.Dataset, model: Model) -> None:
    if run["density"].sel(r=slice(model.side / 2, None)).max() > 0.5 * run["density"][0]:
        raise ValueError(
            "ring_theory has no walls, and this ring would reach them; give a larger side, or a "
            "higher threshold_ratio"
        )
    radius, length = float(run["density"].idxmax()), model.speed / model.rotational_diffusion
    jiggle = np.sqrt(model.diffusion / model.rotational_diffusion)
    out_of_sight = float(run["r"].where(run["parking_angle"] == np.pi, np.inf).min())
    narrowest, widest = BARS["cones"]
    doubts = {
        "the cone is outside 60° to 150°": not narrowest - 1e-9 < model.alpha < widest + 1e-9,
        "the ring is little larger than the persistence length": radius < BARS["size"] * length,
        "diffusion is strong beside swimming": jiggle > BARS["jiggle"] * length,
        "the ring leaks, and may not last": out_of_sight - radius < BARS["gap"] * jiggle,
    }
    if reasons := ", and ".join(doubt for doubt, holds in doubts.items() if holds):
        warn(f"the theory may be far off, because {reasons}; compare it with solve_radial")
