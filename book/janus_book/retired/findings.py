"""Released numbers and figures that no chapter shows."""

from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.claims import block, off_the_axes
from janus_book.figures.beyond import OURS
from janus_book.findings import Estimate, falls_to, half_step
from janus_book.plate import Plate, end, setting, window
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import MOST_ANISOTROPY
from janus_lib.checks.angles import format_angle


def both_models(results: Results) -> dict[str, xr.Dataset]:
    agents = results["agents_1000"]
    return {"PDE": results["pde"], f"{agents.attrs['n']} agents": agents}


def regimes(plane: xr.Dataset, alpha: tuple[float, float], ratio: tuple[float, float]) -> Any:
    """The regimes in a block of the phase diagram; `alpha` is in units of π."""
    return jl.classify(block(plane, alpha, ratio))


def exponent(line: xr.DataArray) -> Estimate:
    """The slope of a straight line through a log-log plot."""
    x, y = np.log(line[line.dims[0]].data), np.log(line.data)
    slope, offset = np.polyfit(x, y, 1)
    scatter = np.sum((y - slope * x - offset) ** 2) / max(len(x) - 2, 1)
    return Estimate(float(slope), float(np.sqrt(scatter / np.sum((x - x.mean()) ** 2))))


def roundness_lost(results: Results, case: str) -> Estimate:
    """The α, in units of π, below which a mode with corners (m ≥ 3) exceeds the polygon bar.

    The widest cone gives a round ring, so its amplitudes are the noise, and are taken off in
    quadrature. The error is half the step in α, or half the gap between the starts if larger.
    """
    power = results["polygons"]["amplitude"].sel(case=case, mode=slice(3, None)) ** 2
    lines = (power - power.isel(alpha=-1, drop=True)).clip(0).max("mode") ** 0.5
    alphas = lines["alpha"].data / np.pi
    each = [falls_to(MOST_ANISOTROPY, alphas, line) for line in lines.transpose("turn", "alpha")]
    middle = float(np.mean(each))
    return Estimate(middle, max(float(np.ptp(each)) / 2, half_step(alphas, middle)))


def off_the_grid(shapes: xr.Dataset) -> Any:
    """Degrees by which a shape misses the grid's symmetry, from the stronger of modes 2 and 4.

    A long axis is measured from the nearest grid axis, and a corner from an axis or a diagonal.
    """
    modes = shapes["cosine"] + 1j * shapes["sine"]
    long, square = (modes.sel(mode=m).to_numpy() for m in (2, 4))
    return np.where(np.abs(long) > np.abs(square), off_the_axes(long, 2), off_the_axes(square, 4))


def polygon_shapes(results: Results) -> Plate:
    shapes = results["polygons"].isel(alpha=0)
    rows = shapes.sizes["case"]
    figure, axes = plots.panels(
        rows, shapes.sizes["turn"], plots.COLUMN, 1 + 2.45 * rows, squeeze=False
    )
    for column, turn in zip(axes.T, shapes["turn"].data, strict=True):
        for panel, case in zip(column, shapes["case"].data, strict=True):
            field = shapes["density"].sel(case=case, turn=turn)
            image = plots.draw_density(panel, field, plots.peak(shapes["density"]))
            plots.title(panel, f"{case}, {np.degrees(turn):.0f}°")
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "End shapes at a narrow cone from one start and a turned copy of it, on two grids and "
        "with two numbers of agents.",
        f"{OURS} α = {format_angle(float(shapes['alpha']))}, {setting(shapes)}, from a slightly "
        f"dented ring (left) and from the same ring turned (right). The PDE at {end(shapes)}; "
        f"agents over {window(shapes)}. {results.source('polygons')}",
    )


def roundness(results: Results) -> Plate:
    shapes = results["polygons"]
    figure, axes = plots.panels(3, 1, plots.COLUMN, 7.2, sharey=True)
    for panel, mode in zip(axes, (2, 3, 4), strict=True):
        for index, case in enumerate(shapes["case"].data):
            lines = shapes["amplitude"].sel(case=case, mode=mode)
            colour, x = plots.GREEN if "PDE" in case else plots.PURPLE, lines["alpha"] / np.pi
            panel.plot(
                x, lines.mean("turn"), "o-" if index % 2 else ".:", color=colour, ms=4, label=case
            )
            panel.fill_between(
                x, lines.min("turn"), lines.max("turn"), color=colour, alpha=0.15, lw=0
            )
        panel.axhline(MOST_ANISOTROPY, color="grey", linewidth=0.8)
        panel.set(xlabel="half-angle α/π", ylabel="amplitude")
        plots.title(panel, f"mode {mode}: {('ellipse', 'triangle', 'square')[mode - 2]}")
    axes[-1].legend(frameon=False)
    return Plate(
        figure,
        "Shape modes against cone angle. At narrow cones the agents' threefold mode is strong, "
        "and the grids' is weak.",
        f"{OURS} The PDE at {end(shapes)}; for agents, the root mean square over the frames of the "
        "second half. Bands span the two starts, and the grey line is the bar for a polygon. "
        f"{results.source('polygons')}",
    )
