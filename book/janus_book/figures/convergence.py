"""Figures 5 and 6: what the ring owes to the grid, the time and the number of agents."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from janus_book.plate import Plate, counted, end, resolution, setting, settings, start, used, window
from janus_book.screens import by_screen, flowing, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.profiles import folded

NAMED = (0.02, 0.1, 0.2, 1)  # the shares of a run that the legend of Figure 6B names


@responsive
def figure_5(results: Results) -> Plate:
    ends = results["headings"]
    rows = ends.sizes["ntheta"]
    pairs = by_screen(min(2, rows), 1)
    figure, panels = flowing(2 * rows, (4, 2), (1.85, 2.1), rest=1, width_ratios=[3, 4] * pairs)
    axes = panels.reshape(rows, 2)
    rest = ends.isel(ntheta=slice(min(1, rows - 1), None))
    for index, (picture, profile) in enumerate(axes):
        state = ends.isel(ntheta=index)
        image = plots.draw_density(picture, state["density"], plots.peak(rest["density"]))
        plots.title(picture, f"{int(state['ntheta'])} headings")
        plots.draw_band(profile, state["section"], state["low"], state["high"])
        plots.section_axes(profile)
        profile.set_ylim(0, 1.05 * float((rest if index else ends)["high"].max()) / plots.PER_AREA)
        profile.set(xlabel="distance (µm)" * (index >= rows - pairs), ylabel="density")
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        f"End states for {counted(rows, 'number')} of headings: a square of four clusters, an "
        "eight-pointed star, then ever rounder rings whose cross-sections differ less and less.",
        f"**The paper's Figure 5.** The PDE at {end(ends)} on {used(ends, 'nx')}² cells, "
        f"{setting(ends)}, from {start(ends)}. Beside each state are 20 cross-sections through "
        "the group's centre, as their mean and 5–95% band, in the colour bar's units. The "
        f"first has its own vertical scale. {results.source('headings')}",
    )


def draw_family(axes: Axes, sections: Sequence[xr.DataArray], labels: Sequence[str]) -> None:
    """Cross-sections in ever darker grey. An empty label is left out of the legend."""
    for section, label, grey in zip(sections, labels, plots.greys(len(labels)), strict=True):
        axes.plot(
            section["s"],
            folded(section) / plots.PER_AREA,
            color=grey,
            linewidth=1.1,
            label=label or None,
        )
    plots.section_axes(axes)
    axes.set_xlim(0, None)  # the halves are mirror images
    axes.legend(frameon=False, loc="upper right", handlelength=1.2, borderaxespad=0.2)


def grid_series(results: Results) -> dict[int, xr.Dataset]:
    """By cells a side: the sweep's runs at the headings nearest to `pde`'s, and `pde` itself."""
    pde = results["pde"]
    grids = results["grids"].sortby("ntheta").sel(ntheta=pde.attrs["ntheta"], method="nearest")
    runs = {int(nx): grids.sel(nx=nx) for nx in grids["nx"].data} | {pde.attrs["nx"]: pde}
    return dict(sorted(runs.items()))


@responsive
def figure_6(results: Results) -> Plate:
    figure, (crowd, time, space, angle) = flowing(4, across=(2, 1), row=(3, 2.6))
    pde, grids = results["pde"], results["grids"]
    crowds, headings = results["crowds"].sortby("n"), results["headings"].sortby("ntheta")
    crowd.plot(
        pde["s"], folded(pde["section"]) / plots.PER_AREA, color="#56B4E9", linewidth=4, label="PDE"
    )
    draw_family(crowd, list(crowds["section"].isel(seed=0)), [f"n = {n}" for n in crowds["n"].data])
    plots.title(crowd, "agents against the PDE", "A")

    named = pde["time"].sel(time=np.multiply(NAMED, pde.attrs["t_end"]), method="nearest")
    times = [f"{t:,.0f} s" if t in named else "" for t in pde["time"].data]
    draw_family(time, list(pde["section_history"]), times)
    plots.title(time, counted(len(times), "time"), "B")

    series = grid_series(results)
    draw_family(space, [run["section"] for run in series.values()], [f"{nx}²" for nx in series])
    plots.title(space, "cells", "C")
    counts = sorted({run.attrs.get("ntheta") or int(run["ntheta"]) for run in series.values()})

    draw_family(angle, list(headings["section"]), [str(count) for count in headings["ntheta"].data])
    plots.title(angle, "headings", "D")
    grids_end = f", and but for {pde.attrs['nx']}² at {end(grids)}" * (end(grids) != end(pde))
    headings_end = f", at {end(headings)}" * (end(headings) != end(pde))
    return Plate(
        figure,
        "Mean cross-sections that peak at the rim. They settle on one shape as the number of "
        "agents, the time, the cells and the headings each increase.",
        "**The paper's Figure 6.** "
        f"{settings(crowds=crowds, pde=pde, grids=grids, headings=headings)}"
        "Mean cross-sections, with their two halves averaged. Darker is more. "
        f"(A) Agents over {window(crowds)} in {used(crowds, 'bins')}² bins, first seed, and the "
        f"PDE at {resolution(pde)}. (B) That run from {float(pde['time'][0]):,.0f} s to "
        f"{end(pde)}. (C) At {' or '.join(map(str, counts))} headings{grids_end}. "
        f"(D) On {used(headings, 'nx')}² cells{headings_end}. "
        f"{results.source('crowds', 'pde', 'grids', 'headings')}",
    )
