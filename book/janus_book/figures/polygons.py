"""The figures of the polygons' chapter."""

import itertools

import numpy as np
import xarray as xr

from janus_book import polygons
from janus_book.figures.beyond import OURS
from janus_book.plate import Plate, error_bars, setting, used
from janus_book.screens import flowing, page_figure, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle

MODE_COLOURS = {2: "black", 3: plots.GREEN, 4: plots.PURPLE, 5: "#E69F00", 6: "#56B4E9"}


@responsive
def growth(results: Results) -> Plate:
    dents, swarms = results["dents"], results["swarm_dents"]
    rates = polygons.growth_rates(dents["dent"])
    measured, errors = polygons.swarm_rates(swarms["dent"])
    figure, (whole, close) = flowing(2, across=(2, 1), row=(3.5, 3.3))
    for (mode, colour), panel in itertools.product(MODE_COLOURS.items(), (whole, close)):
        lines, x = rates.sel(mode=mode), rates["alpha"] / np.pi
        panel.plot(x, lines.isel(grid=0), color=colour, label=f"m = {mode}")
        panel.fill_between(x, lines.min("grid"), lines.max("grid"), color=colour, alpha=0.2, lw=0)
        aside = measured["alpha"] / np.pi + 0.002 * (mode - 4)
        panel.errorbar(
            aside, measured.sel(mode=mode), errors.sel(mode=mode), fmt="o", ms=3, color=colour
        )
    for panel in (whole, close):
        panel.axhline(0, color="grey", linewidth=0.8)
        panel.set(xlabel="half-angle α/π", ylabel="growth rate (per 1,000 s)")
    whole.set_ylim(-2, 2)
    whole.legend(frameon=False, ncols=2)
    close.set(xlim=(0.15, 0.35), ylim=(-0.5, 0.6))
    plots.title(whole, "a dent's growth", "A")
    plots.title(close, "close up", "B")
    bands = f", and bands span all {dents.sizes['grid']} grids" * (dents.sizes["grid"] > 1)
    return Plate(
        figure,
        "Growth rates against cone angle for modes 2 to 6. As the cone narrows they turn positive "
        "in that order, and the higher modes then overtake mode 2.",
        f"{OURS} {setting(dents)}. Lines are the PDE at {dents['grid'].item(0)}{bands}. Points are "
        f"{swarms.attrs['n']:,} agents, {error_bars(swarms['dent'])}; one is left out where noise "
        f"hides the dent. {results.source('dents', 'swarm_dents')}",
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
        f"{OURS} The mean of {runs.sizes['seed_of']} runs, over both starts and both arenas, with "
        f"its standard error. {results.source('census', 'fewer_agents')}",
    )
