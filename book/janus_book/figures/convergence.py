"""Figures 5 and 6: what the ring owes to the grid, the time and the number of agents."""

from collections.abc import Sequence

import xarray as xr
from matplotlib.axes import Axes

from janus_book.plate import Plate, resolution, setting
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.profiles import folded


def figure_5(results: Results) -> Plate:
    ends = results["headings"]
    figure, axes = plots.panels(4, 3, 9, 9.6, height_ratios=[3, 1.7, 3, 1.7])
    top = plots.peak(ends["density"].isel(ntheta=slice(1, None)))
    for index, ntheta in enumerate(ends["ntheta"].data):
        end, (row, column) = ends.sel(ntheta=ntheta), divmod(index, 3)
        picture, profile = axes[2 * row : 2 * row + 2, column]
        image = plots.draw_density(picture, end["density"], top)
        picture.tick_params(labelbottom=True)
        picture.set_xlabel("x (µm)")
        plots.title(picture, f"{ntheta} headings")
        plots.draw_band(profile, end["section"], end["low"], end["high"])
        plots.section_axes(profile)
        profile.set_ylim(
            0,
            1.05
            * float(ends["high"].max() if index == 0 else ends["high"][1:].max())
            / plots.PER_AREA,
        )
        profile.set_ylabel(profile.get_ylabel() if column == 0 else "")
    plots.colour_bar(image, axes, shrink=0.4)
    return Plate(
        figure,
        "End states for six numbers of headings: a square of four clusters, an eight-pointed "
        "star, then ever rounder rings whose cross-sections differ less and less.",
        f"**The paper's Figure 5.** The PDE at 10,000 s on {ends.attrs['nx']}² cells, "
        f"{setting(ends)}, from one random start. Under each state are 20 cross-sections through "
        "its centre of mass, as their mean and 5–95% band. The first has its own vertical scale. "
        f"{results.source('headings')}",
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
    axes.legend(fontsize=8, frameon=False, loc="upper right", handlelength=1.2, borderaxespad=0.2)


def figure_6(results: Results) -> Plate:
    figure, ((crowd, time), (space, angle)) = plots.panels(2, 2, 9.5, 6.6)
    pde, crowds, headings = results["pde"], results["crowds"], results["headings"]
    crowd.plot(
        pde["s"], folded(pde["section"]) / plots.PER_AREA, color="#56B4E9", linewidth=4, label="PDE"
    )
    draw_family(crowd, list(crowds["section"].isel(seed=0)), [f"n = {n}" for n in crowds["n"].data])
    plots.title(crowd, "agents against the PDE", "A")

    named = (200, 1000, 2000, 10_000)
    times = [f"{t:,.0f} s" if t in named else "" for t in pde["time"].data]
    draw_family(time, list(pde["section_history"]), times)
    plots.title(time, f"{len(times)} times", "B")

    grids = results["grids"].sel(ntheta=pde.attrs["ntheta"])
    sizes = [*grids["nx"].data, pde.attrs["nx"]]
    draw_family(space, [*grids["section"], pde["section"]], [f"{nx}²" for nx in sizes])
    plots.title(space, "cells", "C")

    draw_family(angle, list(headings["section"]), [str(count) for count in headings["ntheta"].data])
    plots.title(angle, "headings", "D")
    return Plate(
        figure,
        "Mean cross-sections with two peaks. They settle on one shape as the number of agents, "
        "the time, the cells and the headings each increase.",
        f"**The paper's Figure 6.** Mean cross-sections at {setting(pde)}, with their two "
        "halves averaged. Darker is more. "
        f"(A) Agents over 5,000–10,000 s in {crowds.attrs['bins']}² bins, first seed, and the "
        f"PDE at {resolution(pde)}. (B) That run every 200 s to 2,000 s, then every 1,000 s. "
        f"(C) At {pde.attrs['ntheta']} headings. (D) On {headings.attrs['nx']}² cells. "
        f"{results.source('crowds', 'pde', 'grids', 'headings')}",
    )
