"""Figures 2–4: the ring in both models, by heading and by activity."""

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
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle


def figure_2(results: Results) -> Plate:
    figure, grid = plots.panels(5, 3, plots.COLUMN, 10)
    axes = grid.T
    pde = results["pde"]
    top = plots.peak(pde["density"])
    swarms = {name: results[name] for name in ("agents_200", "agents_1000")}
    times = []
    for column, letter, run in zip(axes, "AB", swarms.values(), strict=False):
        # The last panel is the histogram's, so the last snapshot is the first to be left out.
        held, room = run.sizes["time"], len(column) - 1
        shown = np.linspace(0, held - 2, room).astype(int) if held > room else np.arange(held)
        times.append(counted(len(shown), "time"))
        for index, panel in zip(shown, first_panels(column[:-1], len(shown)), strict=True):
            frame = run.isel(time=index)
            plots.draw_agents(panel, frame)
            plots.title(panel, f"{float(frame['time']):,.0f} s")
        plots.title(column[0], f"n = {run.attrs['n']}\n{float(run['time'][0]):,.0f} s", letter)
        plots.draw_density(column[-1], run["histogram"], top)
        plots.title(column[-1], window(run))
    slices = pde["slices"].drop_duplicates("slice")
    for panel, field in zip(first_panels(axes[2], len(slices)), slices, strict=True):
        image = plots.draw_density(panel, field, top)
        plots.title(panel, f"{float(field['slice']):,.0f} s")
    plots.title(axes[2, 0], f"PDE\n{float(pde['slice'][0]):,.0f} s", "C")
    plots.colour_bar(image, axes, below=True)
    plots.agent_key(figure, "outside upper center")
    counts = " and ".join(str(run.attrs["n"]) for run in swarms.values())
    return Plate(
        figure,
        "Scattered agents gather into a disc. Their time-averaged histograms and the PDE's "
        "density both show a bright ring at its edge.",
        f"**The paper's Figure 2.** {settings(**swarms, pde=pde)}(A, B) {counts} agents at "
        f"{' and '.join(dict.fromkeys(times))}, then their histogram over the time given. (C) The "
        f"PDE at {resolution(pde)}, from {start(pde)}. {results.source(*swarms, 'pde')}",
    )


def figure_3(results: Results) -> Plate:
    pde = results["pde"].drop_duplicates("shown")
    count = pde.sizes["shown"]
    rows = (count + 1) // 2
    figure, axes = plots.panels(rows, 2, plots.COLUMN, (12 + 24 * rows) / 10)
    top, side = plots.peak(pde["by_heading"]), pde.attrs["side"]
    for panel, theta in zip(first_panels(axes, count), pde["shown"].data, strict=True):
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


def figure_4(results: Results) -> Plate:
    figure, axes = plots.panels(2, 2, plots.COLUMN, 6.2)
    pde, agents = results["pde"], results["agents_1000"]
    top = plots.peak(jl.density(pde, "active"), jl.density(pde, "inactive"))
    for row, letter, name, run in zip(axes, "AB", ("PDE", "agents"), (pde, agents), strict=True):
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


def readings(results: Results) -> Plate:
    runs = results["readings"]
    figure, axes = plots.panels(1, runs.sizes["case"], plots.COLUMN, 3.1)
    top = plots.peak(runs["density"].isel(case=0))
    varied = {name: used(runs, name) for name in ("alpha", "threshold_ratio", "r0")}
    first = runs.drop_vars(list(varied), errors="ignore").assign_attrs(varied)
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
