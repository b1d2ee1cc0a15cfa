"""The drawing vocabulary that every figure shares, and a picture and a movie of any run.

Figures are made without pyplot, so they need no display and leave no global state behind.
"""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.animation import FFMpegWriter, PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from janus_lib import _ensemble_plots, checks
from janus_lib.analysis.groups import comoving
from janus_lib.analysis.profiles import cell_size, density, mean_cross_section
from janus_lib.analysis.regimes import annulus
from janus_lib.dataset import has_histogram, in_order, kind_of, shells_of
from janus_lib.files.atomic import PathLike, replacing
from janus_lib.running._branch import summary as branch_summary
from janus_lib.running._stability import verdict as stability_verdict

DENSITY_MAP = "viridis"
ACTIVE, INACTIVE = "#D55E00", "#0072B2"  # Okabe and Ito's vermilion and blue
GREEN, PURPLE = "#009E73", "#CC79A7"
PER_AREA = 1e-4  # densities are drawn in these units of 1/µm²
DENSITY_LABEL = "density (10⁻⁴ µm⁻²)"
DENT_LABEL = "change in density, over its peak"
DPI = 200
COLUMN = 5.4  # inches: at this width 10-point type can still be read on a phone


def new_figure(width: float, height: float) -> Any:
    """Opaque white, so that it reads on a dark page too."""
    return Figure((width, height), dpi=DPI, facecolor="white", layout="constrained")


def panels(
    rows: int, columns: int, width: float, height: float, **shared: Any
) -> tuple[Figure, Any]:
    figure = new_figure(width, height)
    return figure, figure.subplots(rows, columns, **shared)


def title(axes: Axes, text: str, letter: str = "", colour: str = "black") -> None:
    axes.set_title(
        rf"$\bf({letter})$ {text}" if letter else text, fontsize=10, loc="left", color=colour
    )


def arena(axes: Axes, side: float) -> None:
    """Square axes in µm, labelled only along the outside of a grid of panels."""
    ticks = [0, 100, 200] if side == 250 else np.linspace(0, side, 3)
    axes.set(xlim=(0, side), ylim=(0, side), aspect="equal", xticks=ticks, yticks=ticks)
    axes.set(xlabel="x (µm)", ylabel="y (µm)")
    axes.label_outer()


def peak(*fields: xr.DataArray) -> float:
    """A top for a colour scale that a few outlying cells do not set."""
    return max(float(np.quantile(field, 0.999)) for field in fields) or PER_AREA


def draw_density(axes: Axes, field: xr.DataArray, top: float | None = None) -> AxesImage:
    side = cell_size(field) * field.sizes["x"]
    image = axes.imshow(
        field.transpose("y", "x") / PER_AREA,
        cmap=DENSITY_MAP,
        origin="lower",
        extent=(0, side, 0, side),
        vmin=0,
        vmax=(top or peak(field)) / PER_AREA,
    )
    arena(axes, side)
    axes.set_frame_on(False)  # a frame would hide mass that lies along a wall
    return image


def colour_bar(
    image: Any, axes: Any, label: str = DENSITY_LABEL, below: bool = False, **style: Any
) -> None:
    figure: Any = image.figure
    style = {"location": "bottom", "shrink": 0.7, "aspect": 30} | style if below else style
    figure.colorbar(
        image, ax=axes, label=label, **{"extend": "max", "shrink": 0.85, "pad": 0.02} | style
    )


def draw_agents(axes: Axes, frame: xr.Dataset) -> None:
    size = min(12, 900 / frame.sizes["agent"] ** 0.9)
    colours = np.select([frame["active"] > 0.5, frame["active"] <= 0.5], [ACTIVE, INACTIVE], "grey")
    x, y = frame["position"].data.T
    axes.scatter(x, y, s=size, c=colours, linewidths=0)
    arena(axes, frame.attrs["side"])


def agent_key(figure: Any, where: str = "outside upper right", inferred: bool = False) -> None:
    axes = figure.axes[0]
    marks = [axes.plot([], [], "o", color=colour)[0] for colour in (ACTIVE, INACTIVE)]
    heading = "inferred from the model" if inferred else None
    figure.legend(marks, ["active", "inactive"], loc=where, ncols=2, frameon=False, title=heading)


def section_axes(axes: Axes) -> None:
    axes.set(xlabel="distance from the centre (µm)", ylabel=DENSITY_LABEL)
    axes.set_ylim(bottom=0)
    axes.margins(x=0)


def draw_band(axes: Axes, mean: xr.DataArray, low: xr.DataArray, high: xr.DataArray) -> None:
    axes.fill_between(mean["s"], low / PER_AREA, high / PER_AREA, color="#9ecae1", linewidth=0)
    axes.plot(mean["s"], mean / PER_AREA, color="black", linewidth=1)


def greys(count: int) -> Sequence[Any]:
    return list(colormaps["Greys"](np.linspace(0.3, 1, count)))


def draw_dent(axes: Axes, dents: xr.Dataset, mode: int) -> Any:
    """The density of one of `stability`'s dents about the group's centre, over its own peak."""
    edges = shells_of(dents).edges
    sides = np.linspace(0, 2 * np.pi, 181)
    phase = mode * (sides[1:] + sides[:-1]) / 2
    field = dents["dent"].sel(mode=mode).mean("psi").data.T @ [np.cos(phase), np.sin(phase)]
    place, top = np.outer(edges, np.exp(1j * sides)), np.abs(field).max() or 1
    reach = np.fmin(1.5 * float(dents["radius"]), edges[-1])
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect=1, xlabel="x (µm)", ylabel="y (µm)")
    look: Any = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1, "rasterized": True}
    return axes.pcolormesh(place.real, place.imag, field / top, **look)


def _two_panels(narrow: bool) -> tuple[Figure, Any]:
    return panels(2, 1, COLUMN, 6.8, height_ratios=[3, 2]) if narrow else panels(1, 2, 9, 3.8)


def _with_one_mode(dent: xr.Dataset) -> xr.Dataset:
    return dent.expand_dims("mode").assign(area=dent["area"], radius=dent["radius"])


def _plot_dents(dents: xr.Dataset, narrow: bool) -> Figure:
    dents = dents if "mode" in dents.dims else _with_one_mode(dents)
    figure, (picture, rates) = _two_panels(narrow)
    shown = dents.drop_sel(mode=1, errors="ignore") if dents.sizes["mode"] > 1 else dents
    fastest = int(shown["growth_rate"].fillna(-np.inf).idxmax())
    colour_bar(draw_dent(picture, dents, fastest), picture, DENT_LABEL, extend="neither")
    title(picture, f"the fastest dent, m = {fastest}")
    rate, error = 1e3 * dents["growth_rate"], 1e3 * dents["growth_rate_error"]
    rates.errorbar(dents["mode"], rate, error, fmt="o", color="black")
    rates.axhline(0, color="grey", linewidth=0.8)
    rates.set(xlabel="mode m", ylabel="growth rate (per 1,000 s)", xticks=dents["mode"].data)
    figure.suptitle(stability_verdict(dents), fontsize=10, wrap=True)
    return figure


def _draw_branch(axes: Axes, branch: xr.Dataset, measure: str, label: str | None) -> None:
    """Solid where it is stable, dashed where it is not, and dotted where that is unknown."""
    if "step" not in branch.dims:
        raise ValueError("this is one step of a branch; draw solve_radial(..., initial=step)")
    name = branch.attrs["parameter"]
    held = [str(k) for k, each in branch.items() if each.dims == ("step",) and each.dtype != bool]
    if measure not in held:
        raise ValueError(f"a branch has no {measure!r} to draw; it has {', '.join(held)}")
    x, y = branch[name].data, branch[measure].data
    stable, fold, unknown = (
        branch["stable"].data == 1,
        branch["fold"].data == 1,
        branch["resolved"].data == 0,
    )
    colour = axes.plot(x[fold], y[fold], "o", ms=5)[0].get_color()
    for style, shown in (("-", stable), ("--", ~stable & ~unknown & ~fold), (":", unknown)):
        shown = shown | (np.convolve(shown, [1, 1, 1])[1:-1] > 0) & (fold | (style != "-"))
        named = label if style == "-" else None
        axes.plot(x, np.where(shown, y, np.nan), style, color=colour, label=named)
    axes.set(xlabel=_ensemble_plots.with_unit(name), ylabel=_ensemble_plots.with_unit(measure))


def _has_only_frames(run: xr.Dataset) -> bool:
    return isinstance(run, xr.Dataset) and "position" in run and not has_histogram(run)


def _plot_one_panel(
    run: xr.Dataset,
    kind: str | None,
    narrow: bool,
    measure: str | None,
    axes: Any,
    label: str | None,
) -> Figure:
    if kind == "stability" or (narrow and axes is not None):
        raise ValueError(
            "ax and label draw one line or map, so they take no stability result, and ax no narrow"
        )
    axes = panels(1, 1, COLUMN if narrow else 7, 4.2)[1] if axes is None else axes
    if kind == "sweep":
        _ensemble_plots.draw(axes, run, measure, label)
    elif kind == "branch":
        _draw_branch(axes, run, measure or "radius", label)
        if label is None:
            heading = f"{branch_summary(run)}\nsolid: stable; dashed: unstable; dotted: unknown"
            axes.set_title(heading, fontsize=10, wrap=True)
    else:
        section = mean_cross_section(comoving(run) if _has_only_frames(run) else run)["mean"]
        axes.plot(section["s"], section / PER_AREA, label=label)
        section_axes(axes)
        axes.set_ylim(0, 1.05 * axes.dataLim.y1)
    if label is not None:
        axes.legend(frameon=False)
    return axes.figure


def plot(
    run: xr.Dataset,
    narrow: bool = False,
    *,
    measure: str | None = None,
    ax: Any = None,
    label: str | None = None,
) -> Figure:
    """Draw a run's density, and its cross-sections as a mean and a 5–95% band.

    Particles with no histogram of their own, as from a file, are drawn in their group's frame.

    Args:
        run: A run of any kind. A result of `stability` shows its rates and its fastest mode.
            A sweep or an ensemble shows one measure: as a line with its range over seeds if it
            has one other axis, and as a map if it has two. A result of `follow_branch` shows one
            measure against its parameter: dashed where it is unstable, with a dot at each fold.
        narrow: Put one panel above the other.
        measure: Which variable of an ensemble or a branch to draw; `radius` by default. A ring's
            radius, width and contrast leave out the cases with no ring.
        ax: Your own matplotlib axes. A run then adds only its mean cross-section, so that
            several can be compared.
        label: The line's name in the legend.

    Returns:
        A matplotlib figure, with lengths in µm.

    Example:
        >>> plots.plot(jl.solve_radial()).axes[0].get_xlabel()
        'x (µm)'
    """
    kind = run.attrs.get("kind") if isinstance(run, xr.Dataset) else None
    if measure is not None and kind not in ("sweep", "branch"):
        raise ValueError(
            "measure chooses a variable of a branch, a sweep or an ensemble, and this is not one"
        )
    if kind in ("sweep", "branch") or ax is not None or label is not None:
        return _plot_one_panel(run, kind, narrow, measure, ax, label)
    if kind == "stability":
        return _plot_dents(run, narrow)
    verdict, follows = str(annulus(run)), _has_only_frames(run)
    run = comoving(run) if follows else run
    figure, (picture, profile) = _two_panels(narrow)
    colour_bar(draw_density(picture, density(run)), picture)
    picture.set_xlabel("x (µm)")
    picture.tick_params(labelbottom=True)
    if follows:
        title(picture, "in the group's frame")
    section = mean_cross_section(run)
    draw_band(profile, section["mean"], section["low"], section["high"])
    section_axes(profile)
    figure.suptitle(verdict.replace(" (", "\n(") if narrow else verdict, fontsize=10, wrap=True)
    return figure


def png(figure: Figure, dpi: float | None = None) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi or figure.dpi, metadata={"Software": None})
    return buffer.getvalue()


def save_figure(figure: Figure, path: PathLike, overwrite: bool = False) -> None:
    """Write a figure, whole or not at all.

    Args:
        figure: Any matplotlib figure.
        path: The file. Its ending sets the format.
        overwrite: Replace an existing file, which is otherwise an error.

    Example:
        >>> plots.save_figure(plots.plot(jl.solve_radial()), "ring.png")
    """
    with replacing(path, overwrite) as draft:
        figure.savefig(draft, dpi=200)


def _movie_writer(path: PathLike, fps: float) -> Any:
    rate: Any = checks.real("fps", fps, positive=True)
    if Path(path).suffix.lower() != ".mp4":
        return PillowWriter(rate)
    if not FFMpegWriter.isAvailable():
        raise ValueError(f"{path} needs the program ffmpeg; install it, or write a .gif")
    return FFMpegWriter(rate, "h264")


def _movie_inches(size: Sequence[int]) -> tuple[float, float, float]:
    """Its width, height and dpi. The picture is scaled, so that its type keeps in proportion."""
    if np.shape(size) != (2,):
        raise ValueError(f"size must be a width and a height in pixels, not {size!r}")
    width, height = (checks.whole("size", each, least=100) for each in size)
    dpi = min(width / 4.8, height / 4.2)
    return (width + 1e-6) / dpi, (height + 1e-6) / dpi, dpi


def save_movie(
    run: xr.Dataset,
    path: PathLike,
    overwrite: bool = False,
    *,
    size: Sequence[int] = (432, 378),
    fps: float = 10,
) -> None:
    """Write a movie with one image for each of the run's snapshots.

    Args:
        run: A run of the PDE or of agents.
        path: The file, which ends in `.gif`, or in `.mp4` if ffmpeg is installed.
        overwrite: Replace an existing file, which is otherwise an error.
        size: Width and height in pixels. An MP4 rounds each down to an even number.
        fps: Snapshots shown each second.

    Example:
        >>> plots.save_movie(jl.simulate_agents(n=50, t_end=100, times=2), "swarm.gif")
    """
    writer, (width, height, dpi) = _movie_writer(path, fps), _movie_inches(size)
    figure, axes = panels(1, 1, width, height)
    is_pde = kind_of(run, "pde", "agents") == "pde"
    run, top = in_order(run), peak(density(run))
    if is_pde:
        colour_bar(draw_density(axes, density(run), top), axes)
    else:
        agent_key(figure, inferred=run.attrs.get("active_from") == "model")
    with replacing(path, overwrite) as draft, writer.saving(figure, draft, dpi):
        for index in range(run.sizes["time"]):
            frame = run.isel(time=index)
            axes.clear()
            if is_pde:
                draw_density(axes, frame["density"], top)
            else:
                draw_agents(axes, frame)
            title(axes, f"t = {float(frame['time']):,.0f} s")
            writer.grab_frame()
            figure.set_layout_engine("none")  # the first frame's layout serves them all
