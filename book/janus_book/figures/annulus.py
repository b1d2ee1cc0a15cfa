"""Figures 2–4: the ring in both models, by heading and by activity."""

from typing import Any

import numpy as np

import janus_lib as jl
from janus_book.plate import (
    Plate,
    counted,
    end,
    first_panels,
    resolution,
    setting,
    settings,
    start,
    used,
    window,
)
from janus_book.screens import by_screen, flowing, page_figure, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle


def _earlier(held: int, room: int) -> Any:
    """Which snapshots to show. The end has its own panel, so it is the first to be left out."""
    return np.linspace(0, held - 2, room).astype(int) if held > room else np.arange(held)


@responsive
def figure_2(results: Results) -> Plate:
    figure = page_figure(11, 15)
    above, below = figure.subfigures(2, 1, height_ratios=by_screen([5, 6], [15, 14]))
    ends = above.subplot_mosaic(by_screen("ACC;BCC", "CC;CC;AB"))
    films = below.subplots(*by_screen((3, 4), (4, 3)))
    films = by_screen(films, films.T)
    pde, swarms = results["pde"], {name: results[name] for name in ("agents_200", "agents_1000")}
    top, times = plots.peak(pde["density"]), []
    for film, letter, run in zip(films, "AB", swarms.values(), strict=False):
        plots.draw_density(ends[letter], run["histogram"], top)
        plots.title(ends[letter], f"{run.attrs['n']} agents,\n{window(run)}", letter)
        shown = _earlier(run.sizes["time"], len(film))
        times.append(counted(len(shown), "time"))
        for index, panel in zip(shown, first_panels(film, len(shown)), strict=True):
            plots.draw_agents(panel, run.isel(time=index))
            plots.title(panel, f"{float(run['time'][index]):,.0f} s", letter * (panel is film[0]))
    image = plots.draw_density(ends["C"], pde["density"], top)
    plots.title(ends["C"], f"the PDE, at {end(pde)}", "C")
    plots.colour_bar(image, ends["C"], shrink=0.7)
    slices = pde["slices"].drop_duplicates("slice")
    slices = slices[_earlier(len(slices), len(films[2]))]
    for panel, field in zip(first_panels(films[2], len(slices)), slices, strict=True):
        plots.draw_density(panel, field, top)
        plots.title(panel, f"{float(field['slice']):,.0f} s", "C" * (panel is films[2, 0]))
    plots.agent_key(below, "outside lower center")
    counts = " and ".join(str(run.attrs["n"]) for run in swarms.values())
    return Plate(
        figure,
        "Scattered agents gather into a disc. Their time-averaged histograms and the PDE's "
        "density both show a bright ring at its edge.",
        f"**The paper's Figure 2.** {settings(**swarms, pde=pde)}(A, B) {counts} agents, "
        f"counted over the time given. (C) The PDE at {resolution(pde)}, from {start(pde)}. Below "
        f"is how they got there, with the agents at {' and '.join(dict.fromkeys(times))}. "
        f"{results.source(*swarms, 'pde')}",
    )


@responsive
def figure_3(results: Results) -> Plate:
    pde = results["pde"].drop_duplicates("shown")
    count = pde.sizes["shown"]
    figure, axes = flowing(count, across=(3, 2), row=(2.5, 2.4), rest=1.2)
    top, side = plots.peak(pde["by_heading"]), pde.attrs["side"]
    for panel, theta in zip(axes, pde["shown"].data, strict=True):
        image = plots.draw_density(panel, pde["by_heading"].sel(shown=theta), top)
        panel.contour(
            pde["x"],
            pde["y"],
            pde["perception"].sel(shown=theta),
            [1],
            colors="white",
            linewidths=1,
        )
        panel.plot(*jl.centre_of_mass(pde), "x", color="white")
        panel.plot(
            *pde["heading_centre"].sel(theta=theta), "o", color=plots.ACTIVE, mec="white", ms=6
        )
        pointer = 0.07 * side * np.array([np.cos(theta), np.sin(theta)])
        arrow = {"arrowstyle": "-|>", "color": "white", "lw": 1.5}
        panel.annotate(
            "", tuple(0.88 * side + pointer), tuple(0.88 * side - pointer), arrowprops=arrow
        )
        plots.title(panel, f"θ = {format_angle(theta)}")
    plots.colour_bar(image, axes, "density (10⁻⁴ µm⁻² rad⁻¹)", below=True)
    return Plate(
        figure,
        f"For each of {counted(count, 'heading')}, a bright arc lies on the side of the disc that "
        "the heading points to, just outside the region where that heading is active.",
        f"**The paper's Figure 3.** The PDE at {end(pde)}, {resolution(pde)}, {setting(pde)}, one "
        "heading (arrow) at a time. The cross is the centre of all the mass, and the dot is that "
        "heading's own. The white line is where perception equals the threshold: the side that "
        f"holds the disc's middle is active. {results.source('pde')}",
    )


@responsive
def figure_4(results: Results) -> Plate:
    figure, axes = flowing(4, across=(4, 2), row=(1.9, 2.5), rest=1.2)
    pde, agents = results["pde"], results["agents_1000"]
    top = plots.peak(jl.density(pde, "active"), jl.density(pde, "inactive"))
    rows = zip(axes.reshape(2, 2), "AB", ("PDE", "agents"), (pde, agents), strict=True)
    for row, letter, name, run in rows:
        for panel, part in zip(row, ("active", "inactive"), strict=True):
            image = plots.draw_density(panel, jl.density(run, part), top)
            style = (letter, plots.ACTIVE) if part == "active" else ("", plots.INACTIVE)
            plots.title(panel, f"{name}, {part}", *style)
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "In both models the active particles fill a disc and the inactive ones form a ring.",
        f"**The paper's Figure 4.** {settings(pde=pde, agents_1000=agents)}"
        f"(A) The PDE at {end(pde)}, {resolution(pde)}. "
        f"(B) {agents.attrs['n']} agents over {window(agents)}. "
        f"{results.source('pde', 'agents_1000')}",
    )


@responsive
def readings(results: Results) -> Plate:
    runs = results["readings"]
    figure, axes = flowing(runs.sizes["case"], across=(3, 3), row=(2.7, 1.9), rest=1.2)
    top = plots.peak(runs["density"].isel(case=0))
    varied = {name: used(runs, name) for name in ("alpha", "threshold_ratio", "r0")}
    first = runs.isel(case=0).drop_vars(list(varied), errors="ignore").assign_attrs(varied)
    glosses = {
        "1/(2πd)": "weight 1/(2πd),\nas we use",
        "1/d": "weight 1/d,\nas in the text",
        "R0 = 106 µm": "R₀ = 106 µm,\nas in the text",
    }
    titles = [glosses.get(case, case) for case in runs["case"].data]
    for panel, field, text in zip(axes, runs["density"], titles, strict=True):
        image = plots.draw_density(panel, field, top)
        plots.title(panel, text)
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "With weight 1/(2πd) a ring forms. With 1/d the mass lines the walls. With the smaller "
        "reference radius the ring is smaller.",
        f"**Three readings of the paper's Figure 2C.** {setting(first)}, before the changes named. "
        f"The PDE at {end(runs)}, {resolution(runs)}, from {start(runs)}. "
        f"{results.source('readings')}",
    )
