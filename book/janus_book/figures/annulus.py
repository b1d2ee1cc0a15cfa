"""Figures 2–4: the ring in both models, by heading and by activity."""

import numpy as np

import janus_lib as jl
from janus_book.plate import Plate, resolution, setting
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle


def figure_2(results: Results) -> Plate:
    figure, axes = plots.panels(3, 5, 10, 6.6)
    pde = results["pde"]
    top = plots.peak(pde["density"])
    for row, letter, name in zip(axes, "AB", ("agents_200", "agents_1000"), strict=False):
        run = results[name]
        for index, panel in enumerate(row[:-1]):
            frame = run.isel(time=index)
            plots.draw_agents(panel, frame)
            plots.title(panel, f"{float(frame['time']):,.0f} s")
        plots.title(row[0], f"n = {run.attrs['n']}, {float(run['time'][0]):,.0f} s", letter)
        plots.draw_density(row[-1], run["histogram"], top)
        plots.title(row[-1], "5,000–10,000 s")
    for panel, field in zip(axes[2], pde["slices"], strict=True):
        image = plots.draw_density(panel, field, top)
        plots.title(panel, f"{float(field['slice']):,.0f} s")
    plots.title(axes[2, 0], f"PDE, {float(pde['slice'][0]):,.0f} s", "C")
    plots.colour_bar(image, axes, shrink=0.6)
    plots.agent_key(figure)
    return Plate(
        figure,
        "Scattered agents gather into a disc. Their time-averaged histograms and the PDE's "
        "density both show a bright ring at its edge.",
        f"**The paper's Figure 2.** {setting(pde)}. (A, B) Agents at four times, then their "
        f"histogram over the second half of the run. (C) The PDE at {resolution(pde)}, from 75 "
        f"random point masses. {results.source('agents_200', 'agents_1000', 'pde')}",
    )


def figure_3(results: Results) -> Plate:
    figure, axes = plots.panels(2, 3, 9, 5.6)
    pde = results["pde"]
    top, side = plots.peak(pde["by_heading"]), pde.attrs["side"]
    for panel, theta in zip(axes.flat, pde["shown"].data, strict=True):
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
    plots.colour_bar(image, axes, "density (10⁻⁴ µm⁻² rad⁻¹)")
    return Plate(
        figure,
        "For each of six headings, a bright arc lies on the side of the disc that the heading "
        "points to, just outside the region where that heading is active.",
        f"**The paper's Figure 3.** The PDE at 10,000 s, {resolution(pde)}, {setting(pde)}, one "
        "heading (arrow) at a time. The cross is the centre of all the mass, and the dot is that "
        "heading's own. The white line is where perception equals the threshold: the side that "
        f"holds the disc's middle is active. {results.source('pde')}",
    )


def figure_4(results: Results) -> Plate:
    figure, axes = plots.panels(2, 2, 7.2, 6.2)
    pde, agents = results["pde"], results["agents_1000"]
    top = plots.peak(jl.density(pde, "active"), jl.density(pde, "inactive"))
    for row, letter, name, run in zip(axes, "AB", ("PDE", "agents"), (pde, agents), strict=True):
        for panel, part in zip(row, ("active", "inactive"), strict=True):
            image = plots.draw_density(panel, jl.density(run, part), top)
            style = (letter, plots.ACTIVE) if part == "active" else ("", plots.INACTIVE)
            plots.title(panel, f"{name}, {part}", *style)
    plots.colour_bar(image, axes)
    return Plate(
        figure,
        "In both models the active particles fill a disc and the inactive ones form a ring.",
        f"**The paper's Figure 4.** {setting(pde)}. (A) The PDE at 10,000 s, {resolution(pde)}. "
        f"(B) {agents.attrs['n']} agents over 5,000–10,000 s. "
        f"{results.source('pde', 'agents_1000')}",
    )


def readings(results: Results) -> Plate:
    figure, axes = plots.panels(1, 3, 9, 3.1)
    runs = results["readings"]
    top = plots.peak(runs["density"].isel(case=0))
    titles = (
        "weight 1/(2πd), as we use",
        "weight 1/d, as in the text",
        "R₀ = 106 µm, as in the text",
    )
    for panel, field, text in zip(axes, runs["density"], titles, strict=True):
        image = plots.draw_density(panel, field, top)
        plots.title(panel, text)
    plots.colour_bar(image, axes)
    return Plate(
        figure,
        "With weight 1/(2πd) a ring forms. With 1/d the mass lines the walls. With the smaller "
        "reference radius the ring is smaller.",
        "**Three readings of the paper's Figure 2C.** The PDE at 10,000 s, "
        f"{resolution(runs)}, from one random start. {results.source('readings')}",
    )
