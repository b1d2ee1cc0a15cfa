"""The phase diagram's borders: from theory, and under the experiment's conditions."""

import itertools
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from janus_book import borders
from janus_book.figures.beyond import OURS, SERIES
from janus_book.figures.mosaics import REGIME_COLOURS, STARTS, cell_of, draw_regimes
from janus_book.needs import pick
from janus_book.plate import Plate, error_bars, setting
from janus_book.screens import by_screen, flowing, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle

# Each curve's colour, and its dashes and gaps in line widths.
STYLES: dict[str, tuple[str, list[float]]] = {
    "walls": ("white", []),
    "oval": ("black", []),
    "triangle": ("black", [3, 1.5]),
    "square": ("black", [1, 1.2]),
    "onset": ("#0033CC", []),
    "branch ends": ("#CC0000", []),
}


def on_the_plane(plane: Any, curve: borders.Curve) -> tuple[Any, Any]:
    """A curve in units of a diagram's cells, in steps so fine that it stops at the edge."""
    if not len(curve.alpha):
        return curve
    along = np.linspace(0, len(curve.alpha) - 1, 20 * len(curve.alpha))
    return cell_of(plane, *(np.interp(along, np.arange(len(each)), each) for each in curve))


def _line(name: str) -> dict[str, Any]:
    colour, dashes = STYLES[name]
    return {"color": colour, "linestyle": (0, dashes) if dashes else "-", "linewidth": 1.8}


@responsive
def theory(results: Results) -> Plate:
    figure, axes = flowing(2, across=(2, 1), row=(4.3, 4.9), rest=0.9)
    scores, lines = borders.scores(results), borders.curves(results)
    for panel, letter, name in zip(axes, "AB", STARTS, strict=True):
        draw_regimes(panel, results[name])
        missed = scores["miss"].sel(diagram=name) != ""
        column, row = np.nonzero(missed.transpose("alpha", "threshold_ratio").data)
        panel.plot(column, row, ".", color="black", markersize=2.5)
        for label, curve in lines[name].items():
            panel.plot(*on_the_plane(results[name], curve), **_line(label))
        panel.tick_params(labelbottom=True)
        panel.set_xlabel("half-angle α")
        plots.title(panel, f"{name}, {STARTS[name]}", letter)
    keys: list[Any] = [
        Patch(color=colour, label=name)
        for name, colour in REGIME_COLOURS.items()
        if (scores["found"] == name).any()
    ]
    keys += [Line2D([], [], color="black", marker=".", markersize=3, lw=0, label="a miss")]
    keys += [Line2D([], [], label=name, **_line(name)) for name in STYLES]
    look = {"facecolor": "#DDDDDD", "edgecolor": "none", "framealpha": 1}
    figure.legend(handles=keys, loc="outside lower center", ncols=by_screen(4, 3), **look)
    return Plate(
        figure,
        "Both regime maps, with curves that follow the borders between their colours: upright "
        "ones at narrow cones, a rising one at low thresholds, and one across the top right.",
        f"{OURS} Colours are Figure 7's runs, and curves are theory. Left of a black curve, that "
        f"shape of dent grows. {results.source('branches', 'folds', 'dent_plane', *STARTS)}",
    )


@responsive
def branch_ends(results: Results) -> Plate:
    runs = results["folds"].sortby("degrees")
    shown = runs.sel(degrees=[90, 120, 135, 150], method="nearest").drop_duplicates("degrees")
    figure, axes = flowing(2, across=(2, 1), row=(3.4, 3), sharex=True)
    for degrees, colour in zip(shown["degrees"].data, SERIES, strict=False):
        line = shown.sel(degrees=degrees)
        fold, stable = line["fold"] == 1, line["stable"] == 1
        for panel, y in zip(axes, (line["radius"], line["haze"]), strict=True):
            panel.plot(line["ratio"], y.where(stable | fold), color=colour, label=f"α = {degrees}°")
            panel.plot(line["ratio"], y.where(~stable), "--", color=colour)
            panel.plot(line["ratio"][fold], y[fold], "o", color=colour)
    for panel, label in zip(axes, ("radius (µm)", "share of the mass"), strict=True):
        panel.set(xlabel="threshold $P^*/P_c$", ylabel=label)
    axes[0].set_ylim(bottom=0)
    axes[0].legend(frameon=False)
    plots.title(axes[0], "the ring", "A")
    plots.title(axes[1], "the haze around it", "B")
    return Plate(
        figure,
        "As the threshold rises each ring shrinks, and a haze takes more and more of the mass. "
        "Each curve then turns back, and goes on as ever smaller rings in more haze.",
        f"{OURS} Round steady states. A dot is a fold. Solid lines are stable to round "
        f"disturbances, and dashed ones are not. {results.source('folds')}",
    )


@responsive
def conditions(results: Results, watched: int = 1) -> Plate:
    runs = results["conditions"].isel(watched=watched)
    figure, axes = flowing(
        runs.sizes["threshold_ratio"], (2, 1), (3.3, 3.1), sharey=by_screen(True, False)
    )
    names = ["the paper's PDE", *runs["change"].data]
    for panel, letter, ratio in zip(axes, "ABCDEFGH", runs["threshold_ratio"].data, strict=False):
        pde = pick(results["pde_conditions"], "the PDE's bar", threshold_ratio=ratio)
        row = runs.sel(threshold_ratio=ratio)
        edges = [
            borders.widest_cone(each) for each in (pde, *(row.sel(change=c) for c in names[1:]))
        ]
        colours = [plots.GREEN] + [plots.PURPLE] * len(names[1:])
        values, errors = np.transpose(edges)
        bars = panel.barh(names, np.nan_to_num(values), xerr=np.nan_to_num(errors), color=colours)
        panel.bar_label(bars, [f"{v:.0f}°" if v > 0 else "none found" for v in values], padding=3)
        panel.set(xlim=(0, 205), xticks=[0, 90, 180], xlabel="widest half-angle (°)")
        panel.set_ylim(len(names) - 0.5, -0.5)
        plots.title(panel, f"threshold {ratio:g}", letter)
    return Plate(
        figure,
        "Bars for the widest cone that gives a group. At threshold 1 only the smaller R0 shortens "
        "it. At the low threshold only the bars without a wall are long.",
        f"{OURS} The widest cone that gives a group by {runs['watched']:,.0f} s, "
        f"{error_bars(runs['wall_mass'])}. The four after “75 particles” each change one thing. "
        f"{results.source('conditions', 'pde_conditions')}",
    )


@responsive
def fitted_videos(results: Results) -> Plate:
    fits = results["fitted_videos"]
    figure, (axes,) = flowing(1, across=(1, 1), row=(3, 3.2))
    sizes = np.linspace(1, 0, fits.sizes["minutes"]) * 20 + 12
    for minutes, colour, size in zip(fits["minutes"].data, itertools.cycle(SERIES), sizes):
        some = fits.sel(minutes=minutes)
        for accepted, style in ((1, {"label": f"{minutes:g} min"}), (0, {"facecolors": "none"})):
            shown = some.isel(seed=some["accepted"].data == accepted)
            axes.scatter(np.degrees(shown["cone"]), shown["ratio"], size, color=colour, **style)
    axes.plot(np.degrees(fits.true_cone), fits.true_ratio, "k+", ms=16, label="truth")
    axes.set(xlabel="fitted half-angle (°)", ylabel="fitted threshold ratio")
    axes.legend(loc="lower right")
    return Plate(
        figure,
        "The fitted cones and thresholds close in on the truth as the videos get longer.",
        f"{OURS} Each point is the fit to one video, and is hollow if the fit did not accept the "
        f"rule. {results.source('fitted_videos')}",
    )


@responsive
def videos(results: Results) -> Plate:
    runs = results["videos"]
    figure, (axes,) = flowing(1, across=(1, 1), row=(2.8, 3))
    minutes = runs["length"].data / 60
    for alpha, colour in zip(runs["alpha"].data, itertools.cycle(SERIES)):
        share = 100 * runs["found"].sel(alpha=alpha).mean("seed")
        axes.semilogx(minutes, share, "o-", color=colour, label=f"α = {format_angle(alpha)}")
    axes.set(xlabel="minutes of video", ylabel="videos that show the ring (%)", ylim=(-3, 103))
    axes.set_xticks(minutes, [f"{each:g}" for each in minutes])
    axes.minorticks_off()
    axes.legend(frameon=False, loc="lower right")
    return Plate(
        figure,
        "The share of videos in which the ring is found rises with their length.",
        f"{OURS} {setting(runs)}. Each point is {runs.sizes['seed']} swarms. "
        f"{results.source('videos')}",
    )
