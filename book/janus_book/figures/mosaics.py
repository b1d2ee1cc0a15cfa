"""Figure 7's phase diagrams, and maps of what is in them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Rectangle

import janus_lib as jl
from janus_book.plate import Plate, end, first_ring, resolution, settings, start, used, window
from janus_book.screens import by_screen, flowing, page_figure, responsive, table_of
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import has_rim
from janus_lib.checks.angles import format_angle

REGIME_COLOURS = {
    "annulus": plots.GREEN,
    "polygon": "#E69F00",
    "disc": "#F0E442",
    "several groups": "#56B4E9",
    "wall-bound": plots.PURPLE,
    "no group": "#BBBBBB",
    "undecided": "#555555",
}
Marks = Mapping[str, Mapping[Any, Any]]
BELOW: dict[str, Any] = {"below": True, "shrink": 0.9, "aspect": 15}
MOSAIC_DPI = 250  # nearly a pixel for each cell of each tile
STARTS = {"formation": "from a random start", "cohesion": "from the nominal ring"}


def plane_axes(axes: Axes, plane: xr.Dataset, ticks: int = 4) -> None:
    """Label axes on which each cell of the sweep is one unit square."""
    for axis, name, write in (
        (axes.xaxis, "alpha", format_angle),
        (axes.yaxis, "threshold_ratio", "{:g}".format),
    ):
        values = plane[name].data
        stride = max(1, len(values) // ticks)
        shown = range(stride - 1, len(values), stride)
        axis.set_ticks(shown, [write(values[index]) for index in shown])
    axes.set(xlabel="half-angle α", ylabel="threshold $P^*/P_c$")
    axes.label_outer()


def cell_of(plane: xr.Dataset, alpha: Any, ratio: Any) -> tuple[Any, Any]:
    """Where a point lies on those axes."""
    column, row = (
        np.interp(value, plane[name], np.arange(plane.sizes[name]), right=np.nan)
        for name, value in (("alpha", alpha - 1e-9), ("threshold_ratio", ratio - 1e-9))
    )
    return column, row


def draw_mosaic(axes: Axes, plane: xr.Dataset) -> Any:
    tiles = plane["density"].transpose("threshold_ratio", "alpha", "y", "x").to_numpy()
    tiles = tiles / np.quantile(tiles, 0.999, axis=(2, 3), keepdims=True)
    rows, columns, size, _ = tiles.shape
    image = axes.imshow(
        tiles.transpose(0, 2, 1, 3).reshape(rows * size, columns * size),
        plots.DENSITY_MAP,
        vmin=0,
        vmax=1,
        origin="lower",
        interpolation_stage="data",  # resampling colours instead takes 150 MB more
        extent=(-0.5, columns - 0.5, -0.5, rows - 0.5),
    )
    axes.hlines(np.arange(rows - 1) + 0.5, -0.5, columns - 0.5, "black", linewidth=0.25)
    axes.vlines(np.arange(columns - 1) + 0.5, -0.5, rows - 0.5, "black", linewidth=0.25)
    plane_axes(axes, plane, ticks=6)
    return image


def draw_regimes(axes: Axes, plane: xr.Dataset) -> None:
    names = list(REGIME_COLOURS)
    codes = np.vectorize(names.index)(jl.classify(plane).transpose("threshold_ratio", "alpha"))
    colours = ListedColormap(list(REGIME_COLOURS.values()))
    axes.imshow(codes, colours, vmin=-0.5, vmax=len(names) - 0.5, origin="lower")
    plane_axes(axes, plane)


def regime_key(figure: Any, columns: int = 3) -> None:
    patches = [Patch(color=colour, label=name) for name, colour in REGIME_COLOURS.items()]
    figure.legend(handles=patches, loc="outside lower center", ncols=columns, frameon=False)


def _key_to_tiles(image: Any, axes: Axes) -> None:
    style: Any = by_screen({"shrink": 0.5}, {"below": True})
    plots.colour_bar(image, axes, "density over the tile's peak", **style)


def _mark(
    axes: Axes, letter: str, column: float, row: float, width: int = 1, height: int = 1
) -> None:
    axes.add_patch(
        Rectangle((column - 0.5, row - 0.5), width, height, fill=False, ec="white", lw=1.1)
    )
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "lw": 0}
    axes.text(
        column - 0.5, row + height - 0.5, letter, weight="bold", ha="center", va="center", bbox=box
    )


def _marks_of(results: Results, name: str) -> Marks:
    if name != "formation":
        return {"F, G": results["collapse"].attrs}
    runs = results["details"]
    return {str(letter): runs.sel(case=letter) for letter in runs["case"].data}


@responsive
def mosaic(results: Results, name: str, marks: Marks | None = None) -> Plate:
    """`marks` holds an alpha and a threshold_ratio by letter; by default, the close-ups' own."""
    plane = results[name]
    figure, (axes,) = flowing(1, across=(1, 1), row=(7, 6.1))
    figure.set_dpi(MOSAIC_DPI)
    _key_to_tiles(draw_mosaic(axes, plane), axes)
    if name == "formation":
        column, row = np.rint(cell_of(plane, np.pi / 2, 1.0))
        _mark(axes, "A", 0, row, width=plane.sizes["alpha"])
        _mark(axes, "B", column, 0, height=plane.sizes["threshold_ratio"])
    for letter, point in (_marks_of(results, name) if marks is None else marks).items():
        place = cell_of(plane, float(point["alpha"]), float(point["threshold_ratio"]))
        _mark(axes, letter, *np.rint(place))
    origin = _origin(plane, name)
    axes.set_title(f"Group {name}, {origin}", fontsize=10, loc="left", pad=12)  # clear of the marks
    return Plate(
        figure,
        f"A grid of end states {origin}. Rings fill the middle, polygons the narrow cones, "
        "and mass along the walls the low thresholds.",
        f"**The paper's Figure 7, {name}.** {settings(plane=plane)}Each tile is the "
        f"{plane.attrs['side']:g} µm arena at {end(plane)}, {resolution(plane)}, {origin}. "
        "Letters mark the panels below. "
        f"{results.source(name)}",
        wide=True,
    )


@responsive
def maps(results: Results) -> Plate:
    figure = page_figure(5.6, 7.9)
    axes = table_of(figure, 3, 2)
    scales = {"radius": ("ring radius (µm)", 0, 110), "contrast": ("contrast", 1, 3.5)}
    for column, name in zip(axes.T, STARTS, strict=True):
        plane = results[name].transpose("threshold_ratio", "alpha", ...)
        draw_regimes(column[0], plane)
        plots.title(column[0], f"{name}: regime")
        ringed = jl.classify(plane).isin(["annulus", "polygon"]) & has_rim(plane)
        for panel, (measure, (label, low, high)) in zip(column[1:], scales.items(), strict=True):
            image = panel.imshow(
                plane[measure].where(ringed), "cividis", vmin=low, vmax=high, origin="lower"
            )
            plane_axes(panel, plane)
            plots.title(panel, f"{name}: {measure}")
            if name == "cohesion":
                plots.colour_bar(image, panel, label, **by_screen(BELOW, {}))
    regime_key(figure, by_screen(4, 3))
    return Plate(
        figure,
        "Maps of regime, ring radius and contrast over cone angle and threshold. The ring grows "
        "as the threshold falls, and up to a point as the cone widens.",
        "**Not in the paper.** Measures of the mosaics' runs. Blank cells have no "
        f"ring. {results.source(*STARTS)}",
    )


def _origin(plane: xr.Dataset, name: str) -> str:
    return f"from {start(plane) if name == 'formation' else first_ring(plane)}"


@responsive
def agent_mosaic(results: Results, name: str = "formation") -> Plate:
    plane = results[f"agent_{name}"]
    figure = page_figure(5.6, 9.6)
    figure.set_dpi(0.75 * MOSAIC_DPI)  # finer pixels would hold only noise, which is heavy
    beside, stacked = {"ncols": 2, "width_ratios": [5, 3]}, {"nrows": 2, "height_ratios": [7, 4]}
    above, below = figure.subfigures(**by_screen(beside, stacked))
    tiles = above.subplots()
    plots.colour_bar(draw_mosaic(tiles, plane), tiles, "density over the tile's peak", below=True)
    plots.title(tiles, f"Group {name} with {plane.attrs['n']} agents")
    pair = {"agents": plane, "PDE": results[name]}
    for axes, (model, each) in zip(table_of(below, 1, 2)[0], pair.items(), strict=True):
        draw_regimes(axes, each)
        plots.title(axes, f"regime: {model}")
    regime_key(below, by_screen(2, 3))
    return Plate(
        figure,
        f"The agents' {name} diagram, and its regimes beside the PDE's: groups over most of the "
        "plane, and wall-bound states at low thresholds.",
        f"**Not in the paper.** {settings(plane=plane)}Histograms of "
        f"{plane.attrs['n']} agents over {window(plane)} {_origin(plane, name)}, in steps of "
        f"{used(plane, 'dt'):g} s, one run a cell. {results.source(f'agent_{name}', name)}",
        wide=True,
    )
