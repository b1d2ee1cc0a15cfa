"""The figures of the polygons' chapter."""

import itertools

import numpy as np
import xarray as xr
from matplotlib.lines import Line2D

from janus_book import polygons
from janus_book.figures.beyond import OURS
from janus_book.plate import Plate, end, error_bars, setting, used
from janus_book.screens import by_screen, flowing, page_figure, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle

MODE_COLOURS = {2: "black", 3: plots.GREEN, 4: plots.PURPLE, 5: "#E69F00", 6: "#56B4E9"}


@responsive
def growth(results: Results) -> Plate:
    dents, swarms = results["dents"].isel(grid=[0]), results["swarm_dents"]
    theory = results["dent_rates"].sortby("alpha")
    direct = polygons.growth_rates(dents["dent"])
    measured, errors = polygons.swarm_rates(swarms["dent"])
    figure, (axes,) = flowing(1, across=(1, 1), row=(4.2, 4.6))
    for mode, colour in MODE_COLOURS.items():
        rate, error = (1e3 * theory[k].sel(mode=mode) for k in ("growth_rate", "growth_rate_error"))
        x = np.degrees(theory["alpha"])
        axes.plot(x, rate, color=colour, label=f"m = {mode}")
        axes.fill_between(x, rate - error, rate + error, color=colour, alpha=0.2, lw=0)
        for line in direct.sel(mode=mode).transpose("grid", "alpha"):
            axes.plot(np.degrees(line["alpha"]), line, "s", ms=5, color=colour, mfc="none")
        aside = np.degrees(measured["alpha"]) + 0.4 * (mode - 4)
        axes.errorbar(
            aside, measured.sel(mode=mode), errors.sel(mode=mode), fmt="o", ms=3, color=colour
        )
    axes.plot([], [], "s", ms=5, color="grey", mfc="none", label="PDE")
    axes.plot([], [], "o", ms=3, color="grey", label="agents")
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xlabel="half-angle α (°)", ylabel="growth rate (per 1,000 s)", ylim=(-2.3, 2.3))
    axes.legend(frameon=False, ncols=by_screen(4, 2), loc="upper right")
    return Plate(
        figure,
        "Growth rates against cone angle for modes 2 to 6. As the cone narrows they turn positive "
        "in that order, and the higher modes then overtake mode 2. Direct runs lie near the lines.",
        f"{OURS} {setting(theory)}. Lines are `jl.stability`, within its grid's error. Squares "
        f"are the PDE at {' and '.join(dents['grid'].data)}. Points are "
        f"{swarms.attrs['n']:,} agents, {error_bars(swarms['dent'])}; one is left out where noise "
        f"hides the dent. {results.source('dent_rates', 'dents', 'swarm_dents')}",
    )


@responsive
def dent_shapes(dents: xr.Dataset) -> Plate:
    """Of one result of `jl.stability`."""
    figure, axes = flowing(dents.sizes["mode"], across=(3, 2), row=(2.5, 2.7), rest=0.7)
    for panel, mode in zip(axes, dents["mode"].data, strict=True):
        image = plots.draw_dent(panel, dents, mode)
        panel.label_outer()
        plots.title(panel, f"m = {mode}")
    plots.colour_bar(image, axes, plots.DENT_LABEL, below=True, extend="neither", ticks=[-1, 0, 1])
    return Plate(
        figure,
        "Rings of red and blue arcs, with more arcs for each higher mode.",
        f"{OURS} {setting(dents)}. Where red lies outside blue, the rim moves outward.",
    )


@responsive
def final_shapes(results: Results) -> Plate:
    census = polygons.in_step(results["census"].isel(side=[-1], seed=[0]))
    shown = census["density"].isel(side=0, seed=0)
    rows = list(itertools.product(*(shown[dim].data for dim in ("alpha", "start"))))
    columns = list(itertools.product(shown["case"].data, np.unique(shown["time"][[0, -1]])))
    figure = page_figure(8.3, 6.6)
    axes = figure.subplots(len(rows), len(columns), squeeze=False)
    top = 1.5 * plots.peak(shown)
    for (alpha, start), row in zip(rows, axes, strict=True):
        for (case, time), panel in zip(columns, row, strict=True):
            field = shown.sel(alpha=alpha, start=start, case=case, time=time)
            image = plots.draw_density(panel, field, top)
            panel.set(xlim=(50, 350), ylim=(50, 350), xticks=[100, 300], yticks=[100, 300])
            if panel in axes[0]:
                plots.title(panel, f"{case.split()[-1]}\n{time:,.0f} s")
        row[0].set_ylabel(f"{format_angle(alpha)}, {start}\ny (µm)")
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "Groups early and late, in both models. At the narrower cone they are concave, with three "
        "or four tips. At the wider one they have three, or draw out into a needle.",
        f"{OURS} {setting(census)}. The first seed of each cone and start, in the middle of the "
        f"{census['side'].item(-1)} µm arena. {results.source('census')}",
    )


@responsive
def tips(results: Results, counts: xr.DataArray, fewer: xr.DataArray) -> Plate:
    """`counts` are the census's corners, and `fewer` those of the smaller swarms."""
    figure, axes = flowing(counts.sizes["alpha"], across=(2, 1), row=(3.2, 3), sharey=True)
    swarms = f"{used(results['fewer_agents'], 'n'):,} agents"
    for panel, alpha in zip(axes, counts["alpha"].data, strict=True):
        lines = {case: counts.sel(alpha=alpha, case=case) for case in counts["case"].data}
        lines |= {swarms: fewer.sel(alpha=alpha)} if alpha in fewer["alpha"] else {}
        for (label, line), colour in zip(
            lines.items(), (plots.PURPLE, plots.GREEN, "grey"), strict=False
        ):
            runs = line.stack(seed_of=("start", "side", "seed"))
            error = runs.std("seed_of", ddof=1) / np.sqrt(runs.sizes["seed_of"])
            panel.errorbar(
                line["time"] / 1000,
                runs.mean("seed_of"),
                error,
                fmt="o-",
                color=colour,
                label=label,
            )
        panel.set(xlabel="time (1,000 s)", ylabel="corners", xlim=(0, None))
        plots.title(panel, f"α = {format_angle(alpha)}")
    axes[0].legend(frameon=False)
    return Plate(
        figure,
        "The number of corners falls with time in both models, and is lower at the wider cone.",
        f"{OURS} The mean of {runs.sizes['seed_of']} runs, from both starts, with "
        f"its standard error. {results.source('census', 'fewer_agents')}",
    )


@responsive
def two_shapes(results: Results) -> Plate:
    runs = results["lenses"]
    cases, cones = runs["case"].data, runs["cone"].data
    figure = page_figure(5.9, 11)
    above, below = figure.subfigures(2, 1, height_ratios=by_screen([2.8, 3.1], [4.7, 6.3]))
    pictures = above.subplots(*by_screen((1, 4), (2, 2))).ravel()
    finest = [case for case in cases if "PDE" in case][-1]
    shown = runs["density"].sel(case=[finest, cases[-1]])
    pairs = itertools.product(shown["case"].data, shown["start"].data)
    for panel, (case, start) in zip(pictures, pairs, strict=True):
        image = plots.draw_density(panel, shown.sel(case=case, start=start), plots.peak(shown))
        plots.title(panel, f"{case},\nfrom a {start}")
    plots.colour_bar(image, pictures, "10⁻⁴ µm⁻²", shrink=0.7)
    layout = by_screen((1, len(cones)), (len(cones), 1))
    histories = below.subplots(*layout, squeeze=False, sharex=True, sharey=True).ravel()
    colours = dict(zip(cases, itertools.cycle(("#56B4E9", plots.GREEN, "#E69F00", plots.PURPLE))))
    for panel, cone in zip(histories, cones, strict=True):
        for case, (start, style) in itertools.product(cases, {"lens": "-", "ring": ":"}.items()):
            lines = runs["amplitude"].sel(mode=2, cone=cone, case=case, start=start)
            look = {"color": colours[case], "linewidth": 1.8 if "PDE" in case else 0.9}
            panel.plot(lines["time"] / 1000, lines.transpose("time", ...), style, **look)
        panel.set(xlabel="time (1,000 s)", ylabel="mode 2", ylim=(0, 1))
        panel.label_outer()
        plots.title(panel, f"α = {cone:g}°")
    key = [Line2D([], [], color=colour, label=case) for case, colour in colours.items()]
    below.legend(handles=key, loc="outside lower center", ncols=by_screen(4, 2), frameon=False)
    return Plate(
        figure,
        "At one cone, both models end as a pointed lens or as a round ring, according to the "
        "start. Below, mode 2 against time: the lens stays long at the narrowest cone, except in "
        "small swarms, and rounds off at the widest.",
        f"{OURS} {setting(runs)}. The pictures are at α = {cones[0]:g}°, after {end(runs)}. Solid "
        "lines start from a lens, and dotted ones from a slightly oval ring. A swarm has a line "
        f"for each seed, and was not run at every cone. {results.source('lenses')}",
    )
