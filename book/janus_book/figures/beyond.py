"""The figures of the book's last part."""

import itertools

import numpy as np

import janus_lib as jl
from janus_book import findings
from janus_book.claims import mean_and_error
from janus_book.figures.mosaics import cell_of, draw_regimes, regime_key
from janus_book.plate import (
    Plate,
    both_ends,
    end,
    error_bars,
    first_panels,
    resolution,
    setting,
    settings,
    start,
    window,
)
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import LEAST_CONTRAST
from janus_lib.checks.angles import format_angle
from janus_lib.theory import onset_ratio

OURS = "**Ours, not the paper's.**"


def true_ring(results: Results) -> Plate:
    figure, (state, profiles, radii) = plots.panels(3, 1, plots.COLUMN, 8.6)
    radial, crowds = results["radial_convergence"].sortby("nr"), results["crowds"]
    series = findings.grid_series(results)
    pde = series.isel(nx=-1).assign_attrs(nx=int(series["nx"][-1]))
    inner = (
        radial["state"].isel(nr=-1, missing_dims="ignore").sel(r=slice(0, 90)).transpose("psi", "r")
    )
    mesh = state.pcolormesh(
        inner["r"], inner["psi"] / np.pi, inner / plots.PER_AREA, cmap=plots.DENSITY_MAP
    )
    plots.colour_bar(mesh, state, "10⁻⁴ µm⁻² rad⁻¹", extend="neither")
    state.set(xlabel="r (µm)", ylabel="ψ/π: 0 is outward")
    plots.title(state, "the round state", "A")

    crowd = f"{int(crowds['n'][-1])} agents"
    profiles.plot(radial["r"], radial["profile"][-1] / plots.PER_AREA, "k", label="radial")
    profiles.plot(
        pde["s"], pde["section"] / plots.PER_AREA, color=plots.GREEN, label=resolution(pde)
    )
    section = crowds["section"].isel(n=-1).mean("seed")
    profiles.plot(section["s"], section / plots.PER_AREA, color=plots.PURPLE, label=crowd)
    profiles.set(xlim=(0, 90), xlabel="r (µm)", ylabel=plots.DENSITY_LABEL)
    profiles.legend(frameon=False)
    plots.title(profiles, "profiles", "B")

    cell = series.attrs["side"] / series["nx"]
    radii.plot(cell, series["radius"], "o:", color="grey", label="square grid")
    corrected = findings.with_all_the_mass(results, series, "radius")
    radii.plot(cell, corrected, "o-", color=plots.GREEN, label="with all the mass")
    radii.errorbar(
        0, *findings.largest_crowd(results, "radius"), fmt="s", color=plots.PURPLE, label=crowd
    )
    radii.axhline(findings.true_ring(results)["radius"].value, color="black", label="radial")
    radii.set(xlabel="cell size (µm)", ylabel="ring radius (µm)")
    radii.legend(frameon=False)
    plots.title(radii, "the limit", "C")
    return Plate(
        figure,
        "The round state, its profile beside the grid's and the agents', and the grid's radius "
        "rising towards the radial value as the cells shrink.",
        f"{OURS} {settings(radial_convergence=radial, even_grids=series, crowds=crowds)}"
        f"(A) The radial solution at {int(radial['nr'][-1])} × "
        f"{int(radial['npsi'][-1])}. (B) As computed, stranded mass and all. (C) The "
        "green points and the agents are corrected for that mass. "
        f"{results.source('radial_convergence', 'even_grids', 'crowds')}",
    )


def trends(results: Results) -> Plate:
    figure, axes = plots.panels(3, 1, plots.COLUMN, 7.2, sharey=True)
    lines = results["radial_trends"]
    scales = {
        "threshold_ratio": ("threshold $P^*/P_c$", lines["threshold_ratio"]),
        "alpha": ("half-angle α/π", lines["alpha"] / np.pi),
        "rotational_diffusion": (
            "persistence length (µm)",
            lines.attrs["speed"] / lines["rotational_diffusion"],
        ),
    }
    for panel, (name, (label, x)) in zip(axes, scales.items(), strict=True):
        panel.plot(x, lines[f"radius_{name}"], "ko-", markersize=3, label="radial solver")
        panel.plot(
            x, findings.radius_estimates(results, name), "--", color=plots.GREEN, label="estimate"
        )
        panel.set(xlabel=label, ylabel="ring radius (µm)", ylim=(0, 105))
    axes[0].legend(frameon=False)
    return Plate(
        figure,
        "The radius falls with the threshold, and rises with the cone angle and the persistence "
        "length. A simple estimate follows each trend from a little below.",
        f"{OURS} One parameter at a time about {setting(lines.drop_dims(scales))}, on "
        f"{lines.attrs['nr']} × {lines.attrs['npsi']} cells. The persistence length is varied "
        f"through the rotational diffusion. {results.source('radial_trends')}",
    )


def onset(results: Results) -> Plate:
    plane, runs = results["formation"], results["onset"]
    figure = plots.new_figure(plots.COLUMN, 10.6)
    above, below = figure.subfigures(2, 1, height_ratios=[5, 6])
    diagram = above.subplots()
    draw_regimes(diagram, plane)
    alphas = np.linspace(np.pi / 2, np.pi, 49)
    ratios = np.array([onset_ratio(jl.model_of(plane).replace(alpha=alpha)) for alpha in alphas])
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


def speckle(results: Results) -> Plate:
    runs = results["speckle"]
    pictures = runs["density"].isel(seed=0, missing_dims="ignore")
    rows = (runs.sizes["case"] + 1) // 2
    figure, axes = plots.panels(rows, 2, plots.COLUMN, 1.1 + 2.5 * rows)
    for panel, case in zip(first_panels(axes, runs.sizes["case"]), runs["case"].data, strict=True):
        image = plots.draw_density(panel, pictures.sel(case=case), plots.peak(pictures))
        plots.title(panel, case)
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "The density under full-circle vision. The upwind scheme's speckle becomes finer with the "
        "grid. The second-order scheme and the agents have none.",
        f"{OURS} {setting(runs)}. {both_ends(runs, f' from {start(runs)};')}. "
        f"{results.source('speckle')}",
    )


def particle_size(results: Results) -> Plate:
    agents, pde = results["sized_agents"].sortby("n"), results["sized_pde"].sortby("n")
    figure, (contrast, *profiles) = plots.panels(3, 1, plots.COLUMN, 8.6)
    packing = findings.packing_fraction(results, agents["n"])
    for index, (style, name) in enumerate(((":", "points"), ("-", "discs"))):
        mean, error = mean_and_error(agents["contrast"].isel(diameter=index))
        contrast.errorbar(
            packing, mean, error, fmt=f"o{style}", ms=4, color=plots.PURPLE, label=f"agents, {name}"
        )
        contrast.plot(
            findings.packing_fraction(results, pde["n"]),
            pde["contrast"][index],
            style,
            color=plots.GREEN,
            label=f"PDE, {name}",
        )
    contrast.axhline(LEAST_CONTRAST, color="grey", linewidth=0.8)
    contrast.set(xlabel="packing fraction", ylabel="contrast", ylim=(0.9, 3))
    contrast.legend(frameon=False, ncols=2, columnspacing=0.8)
    plots.title(contrast, "the ring's contrast", "A")
    beads = jl.Model(diameter=float(agents["diameter"][-1]))
    curves = {"agents": agents["profile"].mean("seed"), "PDE": pde["profile"]}
    for panel, letter, (name, curve) in zip(profiles, "BC", curves.items(), strict=True):
        area = findings.covered_area(beads, curve["n"])
        for line, grey in zip(
            (area * curve.isel(diameter=-1)), plots.greys(len(area)), strict=True
        ):
            panel.plot(line["r"], line, color=grey, label=str(int(line["n"])))
        panel.set(xlim=(0, 125), ylim=(0, 1), xlabel="r (µm)", ylabel="local packing fraction")
        plots.title(panel, f"{name}, discs", letter)
    profiles[0].legend(frameon=False, title="n", ncols=2)
    span = window(agents) if "average_from" in agents.attrs else f"the second half of {end(agents)}"
    return Plate(
        figure,
        "Contrast against packing fraction for points and for discs, and the discs' profiles, "
        "which flatten as their number grows.",
        f"{OURS} {settings(sized_agents=agents, sized_pde=pde)}The diameter is "
        f"{float(agents['diameter'][-1]):g} µm. Agents are "
        f"averaged in their group's own frame over {span}, {error_bars(agents['contrast'])}. "
        f"The PDE is at {end(pde)}, {resolution(pde)}, from {start(pde)}. "
        f"{results.source('sized_agents', 'sized_pde')}",
    )
