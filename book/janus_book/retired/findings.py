"""Released numbers and figures that no chapter shows."""

import itertools
import re
from typing import Any

import numpy as np
import xarray as xr

import janus_lib as jl
from janus_book.claims import block, mean_and_error, off_the_axes
from janus_book.figures.beyond import OURS
from janus_book.figures.mosaics import cell_of, draw_regimes, regime_key
from janus_book.findings import Estimate, falls_to, half_step, over_seeds
from janus_book.plate import Plate, both_ends, end, error_bars, setting, window
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import MOST_ANISOTROPY
from janus_lib.checks.angles import format_angle
from janus_lib.theory import onset_ratio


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


def with_all_the_mass(results: Results, runs: xr.Dataset, name: str) -> xr.DataArray:
    """A measure, corrected for stranded mass.

    A group with a share m of the mass is the whole mass at a threshold 1/m times higher.
    """
    line, ratio = results["radial_trends"][f"{name}_threshold_ratio"], runs.attrs["threshold_ratio"]
    at_ratio, at_share = (
        np.interp(value, line["threshold_ratio"], line)
        for value in (ratio, ratio / runs["group_mass"])
    )
    return runs[name] * at_ratio / at_share


def measured_onset(results: Results, case: str, alpha: float) -> Estimate:
    """The threshold, in onsets, at which the active share has fallen to half its first value.

    Chance neighbours keep a few agents active at any threshold, so no fixed level would serve.
    The error is the standard error over seeds, or half the step between thresholds if larger.
    """
    runs = results["onset"].sortby("excess")
    line = runs["active_fraction"].sel(case=case).sel(alpha=alpha, method="nearest")
    line, excess = line.dropna("seed").transpose("seed", "excess"), line["excess"].data
    each = [falls_to(float(row[0]) / 2, excess, row) for row in line]
    middle = falls_to(float(line[:, 0].mean()) / 2, excess, line.mean("seed"))
    scatter = over_seeds(each).error if len(each) > 1 else 0
    return Estimate(middle, float(np.fmax(scatter, half_step(excess, middle))))


def onset(results: Results) -> Plate:
    plane, runs = results["formation"], results["onset"]
    figure = plots.new_figure(plots.COLUMN, 10.6)
    above, below = figure.subfigures(2, 1, height_ratios=[5, 6])
    diagram = above.subplots()
    draw_regimes(diagram, plane)
    alphas = np.linspace(np.pi / 2, np.pi, 49)
    model = jl.model_of(plane, alpha=1, threshold_ratio=1)
    ratios = np.array([onset_ratio(model.replace(alpha=alpha)) for alpha in alphas])
    diagram.plot(*cell_of(plane, alphas, ratios), "k", linewidth=2)
    plots.title(diagram, "formation, and the onset curve", "A")
    regime_key(above)
    axes = below.subplots(runs.sizes["alpha"], 1, sharex=True, squeeze=False)[:, 0]
    colours = ["black", plots.GREEN, "#54278f", "#9e9ac8", plots.ACTIVE, plots.INACTIVE]
    for panel, alpha in zip(axes, runs["alpha"].data, strict=True):
        for case, colour in zip(runs["case"].data, itertools.cycle(colours)):
            line = runs["active_fraction"].sel(alpha=alpha, case=case).dropna("seed")
            error = mean_and_error(line)[1] if line.sizes["seed"] > 1 else None
            panel.errorbar(
                line["excess"], line.mean("seed"), error, fmt=".-", color=colour, label=case
            )
        panel.axvline(1, color="grey", linestyle=":")
        panel.set_ylabel("active share")
        plots.title(panel, f"α = {format_angle(alpha)}", "B" if panel is axes[0] else "")
    axes[-1].set_xlabel("threshold over the onset")
    below.legend(
        *axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=3,
        frameon=False,
    )
    return Plate(
        figure,
        "The onset curve runs below the region where no group forms. From an even start activity "
        "stops at the curve; random starts and few agents stay active beyond it.",
        f"{OURS} (A) The black curve is the onset from an even start; the runs began at random. "
        f"(B) {both_ends(runs, ' and')}, {error_bars(runs['active_fraction'])}. "
        f"{results.source('formation', 'onset')}",
    )


def critical_cone(rates: xr.DataArray, mode: int) -> Estimate:
    """The α/π below which a mode grows, on the first grid; and the most that the others differ."""
    lines = rates.sel(mode=mode).transpose("grid", "alpha")
    each = np.array([falls_to(0, lines["alpha"] / np.pi, line) for line in lines])
    return Estimate(
        float(each[0]), float(np.abs(each - each[0]).max()) if each[1:].size else np.nan
    )


def wall_effect(rates: xr.DataArray) -> float:
    """The most that two grids differ which differ only in the arena; NaN if there are none."""
    grids = {label: [*map(float, re.findall(r"[\d.]+", label))] for label in rates["grid"].data}
    cells = {label: (side / nx, ntheta) for label, (nx, ntheta, side) in grids.items()}
    gaps = [
        float(abs(rates.sel(grid=one) - rates.sel(grid=other)).max())
        for one, other in itertools.combinations(cells, 2)
        if cells[one] == cells[other]
    ]
    return max(gaps, default=np.nan)
