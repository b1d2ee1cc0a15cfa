"""The figures of the pages on turned cones and short sight."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Circle

import janus_lib as jl
from janus_book.claims import mean_and_error
from janus_book.figures.beyond import OURS
from janus_book.figures.cone import draw_particle
from janus_book.needs import one_case
from janus_book.plate import Plate, both_ends, end, error_bars, resolution, setting
from janus_book.screens import flowing, page_figure, responsive, table_of
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.analysis.regimes import has_rim
from janus_lib.checks.angles import format_angle

STREAMLINES = 10


def draw_cases(axes: Axes, x: xr.DataArray, values: xr.DataArray, style: str = "-") -> None:
    """The PDE as a line, and agents as points, with the standard error over their seeds."""
    for case in values["case"].data:
        runs = one_case(values, case)
        if case == "PDE":
            axes.plot(x, runs.mean("seed"), style, color=plots.GREEN, label=case)
            continue
        runs = runs.dropna(x.dims[0])  # a point needs every seed
        filled = plots.PURPLE if style == "-" else "white"
        look = {"fmt": "o", "ms": 4, "color": plots.PURPLE, "mfc": filled, "label": case}
        axes.errorbar(x.reindex_like(runs), *mean_and_error(runs), **look)


@responsive
def turning(results: Results, estimate: xr.DataArray) -> Plate:
    runs = results["turning"]
    figure, (rate, size) = flowing(2, across=(2, 1), row=(3.3, 3.1))
    turns = runs["misalignment"] / np.pi
    draw_cases(rate, turns, 1e4 * runs["angular_velocity"])
    rate.plot(turns, 1e4 * estimate, "--", color="grey", label="estimate")
    rate.set(xlabel="misalignment γ/π", ylabel="Ω (10⁻⁴ rad/s)")
    rate.legend(frameon=False)
    plots.title(rate, "angular velocity", "A")
    ringed = (has_rim(runs) | runs["gyration"].isnull()).all("seed")  # of those that were run
    draw_cases(size, turns, runs["radius"].where(ringed))
    draw_cases(size, turns, runs["gyration"], ":")
    handles = size.get_legend_handles_labels()[0][:2]
    size.legend(handles, ["the ring, where there is one", "the gyration radius"], frameon=False)
    size.set(xlabel="misalignment γ/π", ylabel="radius (µm)", ylim=(0, 115))
    plots.title(size, "size", "B")
    return Plate(
        figure,
        "The angular velocity rises with the misalignment and then falls. The ring shrinks and "
        "vanishes, while the group as a whole spreads out. The agents follow the PDE.",
        f"{OURS} {setting(runs)}, from the nominal ring. {both_ends(runs)}, "
        f"{error_bars(runs['gyration'])}. {results.source('turning')}",
    )


@responsive
def swirl(results: Results) -> Plate:
    run = results["swirl"]
    figure, (picture, profile) = flowing(2, across=(2, 1), row=(3.4, 3.7))
    plots.colour_bar(plots.draw_density(picture, run["density"]), picture, "10⁻⁴ µm⁻²")
    picture.set_xlabel("x (µm)")
    picture.tick_params(labelbottom=True)
    stream = run["stream_function"]
    strongest = float(stream.data.flat[np.abs(stream.data).argmax()])
    levels = np.sort(strongest * (np.arange(STREAMLINES) + 0.5) / STREAMLINES)
    lines = picture.contour(
        run["along"], run["up"], stream, levels, colors="white", linewidths=0.7, linestyles="-"
    )
    x, y = max(lines.get_paths()[STREAMLINES // 2].vertices.tolist(), key=lambda at: at[1])
    arrow = {"arrowstyle": "-|>", "color": plots.ACTIVE, "lw": 2, "mutation_scale": 18}
    picture.annotate("", (x - 14 * np.sign(strongest), y), (x, y), arrowprops=arrow)
    plots.title(picture, "streamlines of the mass", "A")
    for name, colour, label in (
        ("profile", "black", "all"),
        ("active_profile", plots.ACTIVE, "active"),
    ):
        profile.plot(run["r"], run[name] / plots.PER_AREA, color=colour, label=label)
    around = run["flux_around"] / run.attrs["speed"] / plots.PER_AREA
    profile.plot(run["r"], around, color=plots.GREEN, label="flux / $v_0$")
    profile.axhline(0, color="grey", linewidth=0.8)
    profile.set(xlabel="r (µm)", ylabel=plots.DENSITY_LABEL, xlim=(0, 125))
    profile.legend(frameon=False, loc="upper right", handlelength=1)
    plots.title(profile, "by radius", "B")
    return Plate(
        figure,
        "Circular streamlines fill the skirt outside the rim. The flux is backwards on the rim's "
        "crest, and zero in the middle.",
        f"{OURS} {setting(run)}, at {end(run)} on {resolution(run)}. Equal fluxes run between "
        f"neighbouring streamlines, and in B the flux is that around the centre. "
        f"{results.source('swirl')}",
    )


@responsive
def why_it_turns(model: jl.Model) -> Plate:
    figure, axes = flowing(2, across=(2, 2), row=(3.3, 3.1), sharey=True)
    index = np.arange(300) + 0.5
    crowd = np.append(46, 52 * np.sqrt(index / len(index)) * np.exp(2.399963j * index))
    for panel, heading, way in zip(axes, (np.pi / 2, -np.pi / 2), ("anti", ""), strict=True):
        seen = jl.perception(crowd.real, crowd.imag, np.full(len(crowd), heading), model)[0]
        ratio = seen / model.threshold(len(crowd))
        panel.add_patch(Circle((0, 0), 52, color="0.8"))
        draw_particle(panel, (46, 0), heading, model, on=ratio > 1)
        plots.title(panel, f"{way}clockwise: P = {ratio:.2f} P*")
    return Plate(
        figure,
        "Two particles on a group's edge. One heads anticlockwise, and its turned cone takes in "
        "the group. The other heads clockwise, and its cone looks away.",
        f"{OURS} A particle on the edge of an even disc, heading either way along it, with its "
        f"cone turned left by {format_angle(model.misalignment)}. Computed just now.",
    )


@responsive
def short_sight(results: Results) -> Plate:
    runs = results["scattered"]
    rows = runs.sizes["vision_range"]
    figure = page_figure(5, 1 + 2.3 * rows)
    axes = table_of(figure, rows, 2)
    pictures = runs["density"].isel(seed=0, missing_dims="ignore")
    top = plots.peak(pictures.data[pictures.notnull()])
    for row, reach in zip(axes, runs["vision_range"].data, strict=True):
        for panel, case in zip(row, runs["case"].data, strict=True):
            field = pictures.sel(vision_range=reach, case=case)
            # The cases' grids may differ, and each is then blank at the other's cells.
            field = field.dropna("y", how="all").dropna("x", how="all")
            image = plots.draw_density(panel, field, top)
            plots.title(panel, f"{case}, {reach:g} µm")
    plots.colour_bar(image, axes, below=True)
    return Plate(
        figure,
        "End states by range. The PDE goes from small clusters and threads to one group, and the "
        "agents from a grainy haze to large groups.",
        f"{OURS} From a random start, first seed, with the threshold ratio at the range over "
        f"{runs.attrs['r0']:g} µm. {both_ends(runs)}. {results.source('scattered')}",
    )
