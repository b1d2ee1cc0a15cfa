"""Figure 1: one particle and its vision cone."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Wedge

import janus_lib as jl
from janus_book.plate import Plate
from janus_book.screens import by_screen, page_figure, responsive
from janus_book.stored.results import Results
from janus_lib import plots
from janus_lib.checks.angles import format_angle
from janus_lib.model import cone_depth

CLUSTER_SIZE = 75


def draw_particle(
    axes: Axes, at: tuple[float, float], heading: float, model: jl.Model, on: bool
) -> None:
    degrees, axis, half = np.degrees([heading, heading + model.misalignment, model.alpha])
    colour = plots.ACTIVE if on else plots.INACTIVE
    reach = min(model.vision_range, 400)
    axes.add_patch(Wedge(at, reach, axis - half, axis + half, color=colour, alpha=0.15, lw=0))
    for start, face in ((degrees - 90, "white"), (degrees + 90, colour)):
        axes.add_patch(Wedge(at, 7, start, start + 180, fc=face, ec=colour, zorder=4))
    if on:
        tip = (at[0] + 36 * np.cos(heading), at[1] + 36 * np.sin(heading))
        axes.annotate("", tip, at, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": 2})
    axes.set(xlim=(-70, 100), ylim=(-75, 75), aspect="equal", xlabel="x (µm)", ylabel="y (µm)")
    axes.label_outer()


def _definitions(axes: Axes) -> None:
    at, heading, alpha = (-40.0, -35.0), 50, 28
    draw_particle(axes, at, np.radians(heading), jl.Model(np.radians(alpha)), on=True)
    for angle in (0, heading):
        end = np.array(at) + 130 * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
        axes.plot(*zip(at, end, strict=True), ":", color="grey", linewidth=1)
    axes.add_patch(Arc(at, 96, 96, theta1=0, theta2=heading))
    axes.add_patch(Arc(at, 150, 150, theta1=heading, theta2=heading + alpha))
    labels = {
        r"$\theta_p$": (10, -27),
        r"$\alpha$": (-8, 39),
        "$v_0$": (-20, -22),
        "$C_p$": (62, 32),
    }
    for text, place in labels.items():
        axes.text(*place, text, fontsize=12)
    plots.title(axes, "a particle and its cone", "A")


@responsive
def figure_1(results: Results | jl.Model) -> Plate:
    """It needs no run, so a model will do."""
    model = results if isinstance(results, jl.Model) else results.model
    figure = page_figure(2.8, 5.2)
    first, *others = figure.subplot_mosaic(by_screen("ABC", "AA;BC")).values()
    _definitions(first)
    index = np.arange(CLUSTER_SIZE - 1) + 0.5  # a sunflower spiral fills a disc evenly
    cluster = 50 * np.sqrt(index / len(index)) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * index)
    at = (46.0, 0.0)
    x, y = np.append(at[0], cluster.real), np.append(at[1], cluster.imag)
    for axes, letter, heading in zip(others, "BC", (0.2, np.pi + 0.2), strict=True):
        seen = jl.perception(x, y, np.full(len(x), heading), model)[0]
        threshold = model.threshold(len(x))
        visible = cone_depth(x - at[0], y - at[1], heading, model)[1:] >= 0
        visible &= np.abs(cluster - complex(*at)) <= model.vision_range
        axes.scatter(x[1:], y[1:], s=14, c=np.where(visible, "black", "silver"), linewidths=0)
        draw_particle(axes, at, heading, model, on=seen > threshold)
        state = "active" if seen > threshold else "inactive"
        plots.title(axes, f"P = {seen / (threshold or np.nan):.2f} P*: {state}", letter)
    return Plate(
        figure,
        "A particle with its heading and vision cone. At a cluster's edge it sees few others when "
        "it faces outward, and nearly all of them when it faces inward.",
        "**The paper's Figure 1.** (A) Heading, cone and swimming velocity. (B, C) One of "
        f"{CLUSTER_SIZE} particles at the edge of a disc, facing out and facing in, with "
        f"α = {format_angle(model.alpha)}. It sees the black ones. Its perception P is computed "
        "just now.",
    )
