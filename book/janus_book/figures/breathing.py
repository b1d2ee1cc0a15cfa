"""The short-sighted group: its breathing, and what a finite swarm does to it."""

import itertools

import numpy as np
import xarray as xr

from janus_book.claims import mean_and_error
from janus_book.figures.beyond import OURS, SERIES
from janus_book.needs import one_case
from janus_book.plate import Plate, counted, end, error_bars, resolution, setting
from janus_book.screens import by_screen, flowing, page_figure, responsive
from janus_book.stored.results import Results
from janus_lib import plots

SETTLED = 0.3  # the share of a run that the group is given to forget its start


def histories(results: Results) -> tuple[dict[str, xr.Dataset], dict[int, xr.Dataset]]:
    """The PDE's by label, and the swarms' by size, both from the coarsest on."""
    runs = results["breathing"]
    cases = {str(case): one_case(runs, case) for case in runs["case"].data}
    grids = {case: each.isel(seed=0) for case, each in cases.items() if "PDE" in case}
    swarms = {int(each["n"][0]): each for case, each in cases.items() if "PDE" not in case}
    return grids, dict(sorted(swarms.items()))


def late(history: xr.DataArray) -> xr.DataArray:
    return history.sel(time=slice(SETTLED * float(history["time"][-1]), None))


def last_breath(share: xr.DataArray, swing: float = 0.02, within: float = 1200) -> float:
    """The last time from which the active share changes by over `swing` in so many seconds.

    It is infinite if the share still does so when the run ends, and NaN if it never does.
    """
    count = min(1 + round(within / float(share["time"].diff("time")[0])), len(share))
    swings = np.ptp(np.lib.stride_tricks.sliding_window_view(share.data, count), axis=1) > swing
    if not swings.any():
        return np.nan
    return np.inf if swings[-1] else float(share["time"][np.flatnonzero(swings)[-1]])


@responsive
def breathing(results: Results) -> Plate:
    grids, swarms = histories(results)
    (grid, pde), n = list(grids.items())[-1], max(swarms)
    shown = {grid: pde, f"{n:,} agents": swarms[n].isel(seed=0)}
    figure, (*maps, share) = flowing(3, across=(1, 1), row=(2, 2.1), sharex=True)
    top = plots.peak(late(pde["profile"]).fillna(0)) / plots.PER_AREA
    colours = (plots.GREEN, plots.PURPLE)
    for panel, letter, colour, (label, run) in zip(maps, "AB", colours, shown.items(), strict=True):
        profile = run["profile"].transpose("r", "time") / plots.PER_AREA
        mesh = panel.pcolormesh(
            run["time"], run["r"], profile, cmap=plots.DENSITY_MAP, vmin=0, vmax=top
        )
        panel.set_ylabel("r (µm)")
        plots.title(panel, label, letter)
        share.plot(run["time"], run["active_fraction"], color=colour, label=label)
    plots.colour_bar(mesh, maps)
    share.set(xlabel="time (s)", ylabel="active share")
    share.legend(frameon=False, ncols=2, loc="lower right")
    plots.title(share, "the share that swims", "C")
    return Plate(
        figure,
        "Density against radius and time in both models. The ring shrinks, and then a hole opens "
        "and closes in its middle again and again, while the active share swings.",
        f"{OURS} {setting(results['breathing'])}, from the nominal ring. (A, B) The density around "
        f"circles about the group's centre. {results.source('breathing')}",
    )


@responsive
def shot_noise(results: Results) -> Plate:
    grids, swarms = histories(results)
    figure, (axes,) = flowing(1, across=(1, 1), row=(2.8, 3))
    each = [late(runs["active_fraction"]).mean("time") for runs in swarms.values()]
    means, errors = zip(*map(mean_and_error, each), strict=True)
    axes.errorbar(list(swarms), means, errors, fmt="o-", color=plots.PURPLE, label="agents")
    for (label, run), style in zip(grids.items(), itertools.cycle(":-")):
        level = float(late(run["active_fraction"]).mean())
        axes.axhline(level, color=plots.GREEN, linestyle=style, label=label)
    axes.set(xscale="log", xlabel="number of agents", ylabel="mean active share")
    axes.set_xticks(list(swarms), [f"{n:,}" for n in swarms])
    axes.minorticks_off()
    axes.legend(frameon=False)
    return Plate(
        figure,
        "The agents' active share rises towards the PDE's as their number grows.",
        f"{OURS} {setting(results['breathing'])}. The mean over the last {1 - SETTLED:.0%} of each "
        f"run, {error_bars(each[0])}. {results.source('breathing')}",
    )


@responsive
def stalling(results: Results) -> Plate:
    branch, runs = results["short_branch"], results["first_breaths"].sortby("vision_range")
    figure = page_figure(4.6, 8.6)
    views, rates, middles = map(figure.subplot_mosaic(by_screen("AC;BC", "A;B;C;C")).get, "ABC")
    for nr, colour in zip(branch["nr"].data, itertools.cycle((plots.GREEN, "black"))):
        line = branch.sel(nr=nr, mode=0)
        views.plot(
            line["vision_range"], line["view"], "o-", ms=3, color=colour, label=f"{nr} shells"
        )
        known = line["growth_rate"].where(abs(line["growth_rate"]) > line["growth_rate_error"])
        rates.plot(line["vision_range"], 1e3 * known, "o-", ms=3, color=colour)
    views.axhline(1, color="grey", linewidth=0.8)
    views.set(xlabel="range (µm)", ylabel="over the threshold")
    views.legend(frameon=False)
    rates.axhline(0, color="grey", linewidth=0.8)
    rates.set(xlabel="range (µm)", ylabel="per 1,000 s", xlim=views.get_xlim())
    lines = runs["middle"].transpose("vision_range", "time")
    for place, line in enumerate((lines - lines.median("time")) / np.ptp(lines.data)):
        middles.plot(line["time"], place + line, color="black", linewidth=1)
    middles.set_yticks(range(len(lines)), [f"{reach:g}" for reach in lines["vision_range"].data])
    middles.set(xlabel="time (s)", ylabel="range (µm)")
    plots.title(views, "the view from the middle", "A")
    plots.title(rates, "the growth of mode 0, where it is known", "B")
    plots.title(middles, "the density in the middle", "C")
    return Plate(
        figure,
        "As the range shortens, the view from the middle falls to the threshold. At that range the "
        "rate of mode 0, negative until then, can no longer be found, and runs begin to pulse.",
        f"{OURS} {setting(branch)}. (A, B) The round steady state. (C) The PDE from the nominal "
        f"ring, on {resolution(runs)}, with all lines to one scale. "
        f"{results.source('short_branch', 'first_breaths')}",
    )


@responsive
def long_looks(results: Results) -> Plate:
    runs = results["long_looks"].sortby("vision_range", ascending=False)
    figure, (axes,) = flowing(1, across=(1, 1), row=(3.8, 4.2))
    for line in runs["active_fraction"].transpose("vision_range", "time"):
        axes.plot(line["time"] / 3600, line, linewidth=1, label=f"{line['vision_range']:g} µm")
    axes.set(xlabel="time (hours)", ylabel="active share")
    figure.legend(loc="outside upper center", ncols=by_screen(6, 3), frameon=False)
    return Plate(
        figure,
        "The active share against time, for each range of sight. One line swings for hours, and "
        "then stops. The shorter the range, the lower a line sinks.",
        f"{OURS} {setting(runs)}, from the nominal ring, on {resolution(runs)}. "
        f"{results.source('long_looks')}",
    )


@responsive
def stretching(results: Results) -> Plate:
    runs = results["stretching"]
    figure = page_figure(7, 10)
    above, below = figure.subfigures(2, 1, height_ratios=by_screen([2.6, 4.4], [4.5, 5.5]))
    pictures = above.subplots(*by_screen((1, 4), (2, 2))).ravel()
    for panel, field in zip(pictures, runs["density"], strict=True):
        image = plots.draw_density(panel, field, plots.peak(runs["density"]))
        plots.title(panel, counted(round(float(field["slice"]) / 3600), "hour"))
    plots.colour_bar(image, pictures, "10⁻⁴ µm⁻²", shrink=0.7)
    share, oval = below.subplots(2, 1, sharex=True)
    hours, grids = runs["time"] / 3600, runs["grid"].data
    styles = dict(zip(grids, itertools.cycle(("-", "--"))))
    for place, (stretch, colour) in enumerate(zip(runs["stretch"].data, itertools.cycle(SERIES))):
        line = runs["active_fraction"].sel(stretch=stretch, grid=grids[0])[hours > 0.5]
        share.plot(line["time"] / 3600, (line - line.median()) / 0.15 + place, color=colour, lw=0.8)
        for grid, style in styles.items():
            mode = runs["amplitude"].sel(mode=2, stretch=stretch, grid=grid)
            oval.plot(hours, mode, style, color=colour, linewidth=1)
    share.set_yticks(range(runs.sizes["stretch"]), [f"{by:.0%}" for by in runs["stretch"].data])
    share.set_ylabel("stretch at the start")
    for grid, style in styles.items():
        oval.plot([], [], style, color="grey", label=grid)
    oval.legend(frameon=False, loc="center right")
    oval.set(xlabel="time (hours)", ylabel="mode 2")
    plots.title(share, "the share that swims", "A")
    plots.title(oval, "how long the group is", "B")
    return Plate(
        figure,
        "A group stretches from an oval into a dumbbell. Below, the active share stops swinging "
        "as mode 2 climbs, sooner from a larger stretch. From a round start mode 2 stays at zero, "
        "and the swings go on.",
        f"{OURS} {setting(runs)}. The pictures are from a stretch of {runs['stretch'].item(-1):.0%}"
        f", on {grids[-1]}. (A) On {grids[0]}, with each line shifted, and all to one scale. The "
        f"colours in B are those of A. {results.source('stretching')}",
    )


@responsive
def lobes(results: Results) -> Plate:
    runs = results["lobes"]
    fields = runs["density"].isel(slice=-1)
    figure, axes = flowing(len(fields), across=(3, 3), row=(2.4, 1.9), rest=0.7)
    for panel, field in zip(axes, fields, strict=True):
        image = plots.draw_density(panel, field, plots.peak(fields))
        plots.title(panel, f"seed {field['seed']:d}")
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "Swarms that began round, and have grown lobes.",
        f"{OURS} {setting(runs)}. Snapshots of {runs.attrs['n']:,} agents, {end(runs)} after they "
        f"started from the nominal ring. {results.source('lobes')}",
    )
