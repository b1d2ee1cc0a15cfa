"""A rough estimate of the ring's radius, which `jl.ring_theory` has replaced."""

import numpy as np
import xarray as xr
from matplotlib.patches import Circle

import janus_lib as jl
from janus_book.figures.sketches import _arrow, _bare, _line, _write
from janus_book.plate import Plate
from janus_book.screens import flowing, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.theory import estimated_radius


def radius_estimates(results: Results, name: str) -> xr.DataArray:
    """`estimated_radius` along one of the trends."""
    line = results["radial_trends"][f"radius_{name}"]
    model = jl.model_of(results["radial_trends"].drop_dims(results["radial_trends"].dims))
    models = [model.replace(**{name: value}) for value in line[name].data]
    return line.copy(data=[estimated_radius(model) for model in models])


@responsive
def chords() -> Plate:
    figure, (axes,) = flowing(1, across=(1, 1), row=(3.2, 3.2))
    viewer, alpha = 0.62, 1.2
    axes.add_patch(Circle((0, 0), 1, color="0.8"))
    axes.add_patch(Circle((0, 0), viewer, color="0.93"))
    for beta in np.linspace(-alpha, alpha, 9):
        length = np.sqrt(1 - (viewer * np.sin(beta)) ** 2) - viewer * np.cos(beta)
        _line(axes, viewer, viewer + length * np.exp(1j * beta), color=plots.ACTIVE)
    _line(axes, 0, viewer, marker="o", ms=4)
    _arrow(axes, 0, np.exp(2.3j), width=1)
    _write(axes, {"$R$": -0.14 + 0.34j, r"$R-\ell$": 0.3 - 0.12j, r"$c(0)=\ell$": 1.32 + 0j})
    _write(axes, {r"$c(\alpha)$": 1.03 + 0.62j, "body": -0.15 - 0.35j, "rim": -0.81j})
    _bare(axes, (-1.7, 1.7), (-1.05, 1.05))
    return Plate(
        figure,
        "An even disc of radius R. A viewer one persistence length inside its edge looks outward "
        "along a fan of chords, of which the slanting ones are the longest.",
        "",
    )
