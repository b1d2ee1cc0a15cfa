"""Figure 7's lettered panels."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

import janus_lib as jl
from janus_book.plate import (
    Plate,
    end,
    first_panels,
    first_ring,
    resolution,
    setting,
    settings,
    start,
    used,
)
from janus_book.screens import by_screen, flowing, page_figure, responsive, table_of
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle

WALL_PIXELS = 64


@responsive
def cuts(results: Results) -> Plate:
    figure, axes = flowing(2, across=(2, 1), row=(3.1, 3.2))
    plane = results["formation"]
    row = plane.sel(threshold_ratio=1.0, method="nearest")
    column = plane.sel(alpha=np.pi / 2, method="nearest")
    ratio, alpha = float(row["threshold_ratio"]), format_angle(float(column["alpha"]))
    lines = (
        ("A", f"the row $P^*/P_c$ = {ratio:g}", row, row["alpha"].data / np.pi, "α/π"),
        (
            "B",
            f"the column α = {alpha}",
            column,
            column["threshold_ratio"].data,
            "$P^*/P_c$",
        ),
    )
    for panel, (letter, text, cut, values, label) in zip(axes, lines, strict=True):
        greys = plots.greys(len(values))
        for field, grey in zip(cut["density"], greys, strict=True):
            section = jl.mean_cross_section(field, centre=jl.group_centre(field))["mean"]
            panel.plot(section["s"], section / plots.PER_AREA, color=grey, linewidth=1)
        plots.section_axes(panel)
        plots.title(panel, text, letter)
        key = ScalarMappable(Normalize(values[0], values[-1]), ListedColormap(greys))
        figure.colorbar(key, ax=panel, label=label, pad=0.02)
    return Plate(
        figure,
        "Cross-sections along one row and one column of the phase diagram. The peaks move "
        "outward at first as the cone widens, and inward as the threshold rises.",
        f"**The paper's Figure 7A–B.** Mean cross-sections of the formation runs, "
        f"{resolution(plane)}. {results.source('formation')}",
    )


@responsive
def details(results: Results) -> Plate:
    runs = results["details"]
    figure, panels = flowing(3 * runs.sizes["case"], across=(3, 3), row=(2.35, 1.85), rest=0.4)
    axes = panels.reshape(-1, 3)
    cells = max(runs.sizes["x"] // WALL_PIXELS, 1)
    for row, letter in zip(axes, runs["case"].data, strict=True):
        run = runs.sel(case=letter)
        alpha, ratio = used(run, "alpha"), used(run, "threshold_ratio")
        if jl.classify(run) == "wall-bound":  # a layer one fine cell thick would not show
            run = run.coarsen(y=cells, x=cells, boundary="trim").mean()
        parts = (run["density"], run["active_density"], run["density"] - run["active_density"])
        where = f"α = {format_angle(alpha)},\nratio {ratio:g}"
        for panel, field, text in zip(row, parts, (where, "active", "inactive"), strict=True):
            image = plots.draw_density(panel, field, plots.peak(run["density"]))
            plots.title(panel, text, letter if text == where else "")
        plots.colour_bar(image, row, "10⁻⁴ µm⁻²", shrink=0.7)
    averaged = f"A wall-bound state is averaged onto {runs.sizes['x'] // cells}² pixels. "
    return Plate(
        figure,
        "Three end states, with active and inactive mass apart: clusters at the tips of a concave "
        "shape, an inactive haze, and an even layer along the walls.",
        f"**The paper's Figure 7C–E.** {settings(runs=runs)}The PDE at {end(runs)}, "
        f"{resolution(runs)}, from {start(runs)}. "
        "The paper does not give the three points, so we chose them from its description. "
        f"{averaged * (cells > 1)}{results.source('details')}",
    )


@responsive
def collapse(results: Results) -> Plate:
    runs = results["collapse"]
    figure = page_figure(5, 9.2)
    above, below = figure.subfigures(2, 1, height_ratios=by_screen([4, 5], [6, 5]))
    pictures = above.subplots(*by_screen((1, 4), (2, 2))).ravel()
    slices, pictured = runs["slices"].drop_duplicates("slice"), "the finest grid"
    if "nx" in slices.dims:
        slices = slices.sel(nx=slices["nx"].max())
    elif runs.sizes["x"] < runs["nx"].max():
        pictured = "the last grid given"
    letters = ("", "", "F", "G")[-len(slices) :]
    for panel, field, letter in zip(
        first_panels(pictures, len(slices)), slices, letters, strict=True
    ):
        image = plots.draw_density(panel, field, plots.peak(slices))
        plots.title(panel, f"{float(field['slice']):,.0f} s", letter)
    plots.colour_bar(image, pictures, "10⁻⁴ µm⁻²", shrink=0.7)
    mass, active = table_of(below, 2, 1).ravel()
    for nx, grey in zip(np.sort(runs["nx"]), plots.greys(runs.sizes["nx"]), strict=True):
        for panel, name in ((mass, "group_mass"), (active, "active_fraction")):
            panel.plot(runs["time"] / 1000, runs[name].sel(nx=nx), color=grey, label=f"{nx}²")
            panel.set(xlabel="time (1,000 s)", ylabel=name.replace("_", " "), ylim=(-0.02, 1.02))
    mass.axhline(float(runs["even_share"][-1]), color="grey", linestyle=":", label="even spread")
    mass.legend(frameon=False, ncols=2)
    return Plate(
        figure,
        "A ring under a wide cone fades to a haze, while its mass and its active share fall.",
        f"**The paper's Figure 7F–G.** {first_ring(runs).capitalize()}, switched to "
        f"{setting(runs)}, with {runs.attrs['ntheta']} headings and the "
        f"{runs.attrs['scheme']} scheme. Pictures are of {pictured}. The group's mass is the share "
        "inside a circle 1.3 times as wide as the first ring. "
        f"{results.source('collapse')}",
    )
