"""The ring's theory, solved in the reader's browser."""

from typing import Any

import numpy as np

import janus_lib as jl
from janus_book.explorers.pages import Page, page, steps
from janus_lib import _closure, plots
from janus_lib.running._theory import BARS


def tables() -> dict[str, Any]:
    """What the page's theory needs of the library's."""
    table = _closure.table().round(9) + 0.0  # or its zeros would differ between processors
    return {"moments": [[float(f"{value:.5g}") for value in row] for row in table], "bars": BARS}


def theory_explorer() -> Page:
    model, ring = jl.Model(), jl.ring_theory()
    still, (profile, headings) = plots.panels(1, 2, plots.COLUMN, 2.6, sharex=True)
    profile.plot(ring["r"], ring["density"] / plots.PER_AREA, "black")
    plots.section_axes(profile)
    headings.plot(ring["r"], np.degrees(ring["parking_angle"]), color=plots.INACTIVE)
    headings.set(xlim=(0, model.side / 2), xlabel="r (µm)", ylabel="parking angle (°)")
    cones, length = np.radians(np.arange(30, 166, 5)), model.speed / model.rotational_diffusion
    data = {
        "model": vars(model),
        **tables(),
        "alpha": steps(cones, lambda alpha: f"{np.degrees(alpha):.0f}°", model.alpha),
        "ratio": steps(np.arange(8, 41) / 20, "{:.2f}".format, model.threshold_ratio),
        "length": steps(np.arange(6, 45, 2), "{} µm".format, length),
    }
    alt = "The theory's profile, and the headings that are parked at each radius."
    return page("theory", ["theory-model", "theory-view"], data, still, alt)
