"""The figures of the book's last part."""

import itertools

import numpy as np

import janus_lib as jl
from janus_book import findings
from janus_book.claims import mean_and_error
from janus_book.plate import (
    Plate,
    both_ends,
    end,
    error_bars,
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
from janus_lib.analysis.regimes import LEAST_CONTRAST

SERIES = ("black", plots.GREEN, plots.PURPLE, "#E69F00")
OURS = "**Ours, not the paper's.**"


@responsive
def true_ring(results: Results) -> Plate:
    figure = page_figure(6, 8.6)
    radii, profiles, state = figure.subplot_mosaic(by_screen("AB;CC", "A;B;C")).values()
    radial, swarms = findings.radial_series(results), results["round_swarms"]
    series = findings.grid_series(results)
    pde = series.isel(nx=-1).assign_attrs(nx=int(series["nx"][-1]))
    crowd, cell = f"{used(swarms, 'n'):,} agents", series.attrs["side"] / series["nx"]

    radii.axhline(findings.true_ring(results)["radius"].value, color="black", label="round solver")
    radii.plot(cell, series["radius"], "o-", color=plots.GREEN, label="the paper's scheme")
    mean = findings.largest_crowd(results, "radius")
    radii.errorbar(0, *mean, fmt="s", color=plots.PURPLE, label=crowd)
    radii.set(xlabel="cell size (µm)", ylabel="ring radius (µm)")
    radii.legend(frameon=False, loc="lower left")
    plots.title(radii, "the radius, as the cells shrink", "A")

    profiles.plot(radial["r"], radial["profile"][-1] / plots.PER_AREA, "k", label="round solver")
    lines = {resolution(pde): pde["section"], crowd: swarms["section"].mean("seed")}
    for (label, line), colour in zip(lines.items(), (plots.GREEN, plots.PURPLE), strict=True):
        profiles.plot(line["s"], line / plots.PER_AREA, color=colour, label=label)
    profiles.set(xlim=(0, 90), xlabel="r (µm)", ylabel=plots.DENSITY_LABEL)
    profiles.legend(frameon=False)
    plots.title(profiles, "profiles", "B")

    inner = radial["state"].isel(nr=-1, missing_dims="ignore").sel(r=slice(0, 90))
    inner = inner.transpose("psi", "r") / plots.PER_AREA
    mesh = state.pcolormesh(inner["r"], inner["psi"] / np.pi, inner, cmap=plots.DENSITY_MAP)
    plots.colour_bar(mesh, state, "10⁻⁴ µm⁻² rad⁻¹", extend="neither")
    state.set(xlabel="r (µm)", ylabel="heading ψ/π: 0 is outward")
    plots.title(state, "the round state, by heading", "C")
    return Plate(
        figure,
        "The grid's radius rises towards the round solver's as the cells shrink. The profiles "
        "nearly agree, and the rim is made of particles that head outward.",
        f"{OURS} {settings(radial_convergence=radial, round_grids=series, round_swarms=swarms)}"
        f"The round solver is at {int(radial['nr'][-1])} × {int(radial['npsi'][-1])}. The others "
        f"start from its state: the PDE is at {end(series)}, and agents are over {window(swarms)}, "
        f"{error_bars(swarms['radius'])}. "
        f"{results.source('radial_convergence', 'round_grids', 'round_swarms')}",
    )


@responsive
def trends(results: Results) -> Plate:
    figure, axes = flowing(3, across=(3, 1), row=(2.9, 2.4), sharey=True)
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
        panel.plot(x, lines[f"radius_{name}"], "ko-", markersize=3, label="round solver")
        theory = results["theory_trends"][f"radius_{name}"].interp({name: lines[name]})
        panel.plot(x, theory, "--", color=plots.GREEN, label="theory")
        panel.set(xlabel=label, ylim=(0, 105))
        panel.set_ylabel("ring radius (µm)" * by_screen(panel is axes[0], True))
    axes[0].legend(frameon=False)
    return Plate(
        figure,
        "The radius falls with the threshold, and rises with the cone angle and the persistence "
        "length. The theory follows each trend closely.",
        f"{OURS} One parameter at a time about {setting(lines.drop_dims(scales))}, on "
        f"{lines.attrs['nr']} × {lines.attrs['npsi']} cells. The persistence length is varied "
        f"through the rotational diffusion. {results.source('radial_trends', 'theory_trends')}",
    )


@responsive
def speckle(results: Results) -> Plate:
    runs = results["speckle"]
    pictures = runs["density"].isel(seed=0, missing_dims="ignore")
    figure, axes = flowing(runs.sizes["case"], across=(4, 2), row=(1.95, 2.5), rest=1.1)
    for panel, case in zip(axes, runs["case"].data, strict=True):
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


@responsive
def particle_size(results: Results) -> Plate:
    agents, pde = results["sized_agents"].sortby("n"), results["sized_pde"].sortby("n")
    figure = page_figure(6, 8.6)
    contrast, *profiles = figure.subplot_mosaic(by_screen("AA;BC", "A;B;C")).values()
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


@responsive
def stiffness(results: Results) -> Plate:
    figure, (axes,) = flowing(1, across=(1, 1), row=(3.2, 3.2))
    runs = findings.by_stiffness(results)
    for (k, line), colour in zip(runs.items(), itertools.cycle(SERIES)):
        label = f"κ = {k:g}/s: overlaps up to {findings.overlap(line):.0%}"
        axes.errorbar(
            line["n"], *mean_and_error(line["contrast"]), fmt="o-", color=colour, label=label
        )
    axes.axhline(LEAST_CONTRAST, color="grey", linewidth=0.8)
    axes.set(xlabel="number of discs", ylabel="contrast")
    axes.legend(frameon=False)
    stiff = results["stiff_discs"]
    return Plate(
        figure,
        "Contrast against the number of discs. It falls through the bar for a ring sooner when "
        "the discs are stiffer.",
        f"{OURS} The grey line is the least contrast that counts as a ring. Agents are over "
        f"{window(stiff)}, {error_bars(stiff['contrast'])}. "
        f"{results.source('sized_agents', 'stiff_discs')}",
    )


@responsive
def waiting(results: Results) -> Plate:
    figure, (waits,) = flowing(1, across=(1, 1), row=(3.2, 3.6))
    runs = results["waiting"]
    longest = float(runs["patience"].max())
    for n, colour in zip(runs["n"].data, itertools.cycle(SERIES)):
        low, middle, high = findings.waits(results).sel(n=n) / 3600
        waits.plot(
            runs["excess"],
            middle.where(np.isfinite(middle)),
            "o-",
            color=colour,
            label=f"{n} agents",
        )
        low, high = (each.clip(max=longest / 3600) for each in (low, high))
        waits.fill_between(runs["excess"], low, high, color=colour, alpha=0.2, lw=0)
    waits.axvline(1, color="grey", linestyle=":")
    waits.set(xlabel="threshold over the onset", ylabel="time to form (hours)", yscale="log")
    waits.set_ylim(top=longest / 3600)
    waits.yaxis.set_major_formatter("{x:g}")
    waits.legend(frameon=False, loc="lower right")
    return Plate(
        figure,
        "Above the onset the time to form climbs steeply, and more steeply for a larger swarm.",
        f"{OURS} {setting(runs)}. The median of {runs.sizes['seed']} seeds, in a band that holds "
        f"the middle half. Runs stop at {longest / 3600:.0f} hours. {results.source('waiting')}",
    )
