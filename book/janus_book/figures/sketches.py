"""Drawings for the derivations. They need no run."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle, Rectangle

import janus_lib as jl
from janus_book.plate import Plate
from janus_book.screens import flowing, responsive
from janus_lib import plots
from janus_lib.grid import Grid
from janus_lib.pde import vision_kernel


def _bare(axes: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    axes.set(xlim=x, ylim=y, aspect="equal")
    axes.set_axis_off()


def _line(axes: Axes, *points: complex, **style: Any) -> None:
    chosen: dict[str, Any] = {"color": "black", "lw": 1, **style}
    axes.plot(np.real(points), np.imag(points), **chosen)


def _arrow(
    axes: Axes, tail: complex, tip: complex, colour: str = "black", width: float = 1.5
) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=style)


def _write(axes: Axes, words: dict[str, complex], colour: str = "black") -> None:
    for text, at in words.items():
        axes.text(at.real, at.imag, text, fontsize=11, ha="center", va="center", color=colour)


def _angle(axes: Axes, at: complex, radius: float, first: float, last: float) -> None:
    ends = {"theta1": np.degrees(first), "theta2": np.degrees(last)}
    axes.add_patch(Arc((at.real, at.imag), 2 * radius, 2 * radius, **ends))


@responsive
def kernel_and_stencil(model: jl.Model) -> Plate:
    figure, (seen, moved) = flowing(2, across=(2, 2), row=(3.3, 2.6))
    grid, reach = Grid(32, 12, model.side), 6
    weights = np.roll(vision_kernel(model, grid, np.pi / 6, 64), reach, (0, 1))
    weights = weights[2 * reach :: -1, 2 * reach :: -1]  # a convolution's kernel is back to front
    edges = np.arange(-reach - 0.5, reach + 1)
    seen.pcolormesh(edges, edges, weights, cmap="Oranges", ec="0.85", lw=0.3)
    _arrow(seen, 0, 4 * np.exp(1j * np.pi / 6))
    seen.plot(0, 0, "ko")
    _bare(seen, (-6.6, 6.6), (-6.6, 6.6))
    plots.title(seen, "what one cell sees", "A")
    for x, y in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):
        shade = "0.9" if x or y else "#fdd0a2"
        moved.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fc=shade, ec="grey"))
    for way, strength in ((1, 3.5), (1j, 2)):
        for tail in (0.2, -0.8):
            _arrow(moved, tail * way, (tail + 0.6) * way, plots.ACTIVE, strength)
    _write(moved, {"upwind": -1.02 + 0.3j, "upwind ": 0.03 - 1.2j, r"$\rho_i$": -0.27 + 0.27j})
    _write(moved, {r"$\rho_{i+1}$": 1.1 + 0.27j, "$F$": 0.62 - 0.25j})
    _bare(moved, (-1.55, 1.55), (-1.55, 1.55))
    plots.title(moved, "where its swimmers go", "B")
    return Plate(
        figure,
        "A cell's view as weights on the cells ahead of it, and its swimmers as fluxes through "
        "its four faces.",
        "One heading of the PDE. (A) Darker cells count for more, and those behind for nothing. "
        "(B) Swimmers arrive from the two upwind cells, and leave for the two others.",
    )


@responsive
def polar() -> Plate:
    figure, (angles, rays) = flowing(2, across=(2, 2), row=(3, 2.5))
    viewer, heading, ray = np.exp(0.45j), np.exp(1.4j), np.exp(1.75j)
    for axes in (angles, rays):
        axes.add_patch(Circle((0, 0), 1.35, color="0.92"))
        _line(axes, 0, viewer, marker="o", ms=4)
        _line(axes, viewer, 1.75 * viewer, ls=":")
        _write(axes, {"$r$": 0.42 + 0.36j})
        _bare(axes, (-0.45, 1.85), (-0.3, 1.5))
    _line(angles, 0, 1.7, ls=":")
    _arrow(angles, viewer, viewer + 0.8 * heading, plots.ACTIVE)
    _angle(angles, 0, 0.5, 0, 0.45)
    _angle(angles, viewer, 0.3, 0.45, 1.4)
    _write(angles, {r"$\varphi$": 0.66 + 0.13j, r"$\psi$": viewer + 0.45 * np.exp(0.9j)})
    _write(angles, {"outward": 1.55 + 0.48j, "heading": 1.05 + 1.36j})
    plots.title(angles, "two angles in one", "A")
    seen = viewer + 0.65 * ray
    _line(rays, viewer, viewer + ray, color=plots.ACTIVE, lw=1.5)
    _line(rays, 0, seen, ls="--", marker="o", ms=4)
    _angle(rays, viewer, 0.25, 0.45, 1.75)
    _write(
        rays,
        {
            "$s$": 0.72 + 0.72j,
            r"$\tilde r$": 0.28 + 0.66j,
            r"$\beta$": viewer + 0.42 * np.exp(1.1j),
        },
    )
    plots.title(rays, "one ray of the cone", "B")
    return Plate(
        figure,
        "A particle at radius r, with its heading at an angle ψ from outward; and a ray at an "
        "angle β, which after a distance s is at another radius.",
        "The grey disc is the group. (A) A particle's place and heading. (B) A line of its sight.",
    )


@responsive
def rays_to_the_walls() -> Plate:
    figure, axes = flowing(3, across=(3, 3), row=(2.6, 2))
    views = {"α = π": (0.5 + 0.5j, 0.0, np.pi), "α = π/2": (0.5j, 0.0, np.pi / 2)}
    views["α = π/8"] = (0j, np.pi / 4, np.pi / 8)
    for panel, (text, (viewer, heading, alpha)) in zip(axes, views.items(), strict=True):
        panel.add_patch(Rectangle((0, 0), 1, 1, fc="0.92", ec="black"))
        for ray in np.exp(1j * (heading + np.linspace(-alpha, alpha, 17) * (1 - 1e-9) + 1e-12)):
            pairs = ((viewer.real, ray.real), (viewer.imag, ray.imag))
            length = min((int(way > 0) - at) / way for at, way in pairs)
            _line(panel, viewer, viewer + length * ray, color=plots.ACTIVE)
        _line(panel, viewer, marker="o")
        _bare(panel, (-0.05, 1.05), (-0.05, 1.05))
        plots.title(panel, text)
    return Plate(
        figure,
        "Rays from a viewer to the walls: from the centre with all-round vision, from a wall with "
        "half of it, and from a corner with a narrow cone.",
        "The best view of an evenly filled arena, for three cones. The dot is the viewer, and the "
        "lines are rays of its cone. The longer they are, the more it perceives.",
    )


@responsive
def collision() -> Plate:
    figure, (axes,) = flowing(1, across=(1, 1), row=(3, 2.7))
    first = 0.45
    touch, delay = -np.exp(-1j * first), np.log(1 / np.tan(first / 2)) - np.cos(first)
    axes.add_patch(Circle((0, 0), 0.5, color=plots.INACTIVE, alpha=0.6, lw=0))
    axes.add_patch(Circle((0, 0), 1, fill=False, ls=":", color="grey"))
    axes.add_patch(Circle((touch.real, touch.imag), 0.5, color=plots.ACTIVE, alpha=0.5, lw=0))
    slide = -np.exp(-1j * np.linspace(first, np.pi / 2))
    _line(axes, touch - 1.5, *slide, 0.9 + 1j, color=plots.ACTIVE, lw=2)
    _arrow(axes, 0.9 + 1j, 1.3 + 1j, plots.ACTIVE)
    _line(axes, touch, delay + 1j * touch.imag, ls="--")
    _line(axes, -2.4, 0, touch, 0, 1j)
    for end in (1j, delay + 1j * touch.imag):
        _line(axes, end, marker="o")
    _arrow(axes, 0.72j, delay + 0.72j, width=1)
    _arrow(axes, -2.2, -2.2 + 1j * touch.imag, width=1)
    _angle(axes, 0, 0.62, np.pi - first, np.pi)
    _write(axes, {r"$\chi_0$": -0.77 + 0.14j, "$y$": -2.34 + 0.2j, "$a$": 0.13 + 0.22j})
    _write(
        axes, {r"$\Lambda$": delay / 2 + 0.84j, "$w$": -1.9 + 0.6j, "its free path": 1.35 + 0.43j}
    )
    _bare(axes, (-2.6, 2.1), (-0.6, 1.2))
    return Plate(
        figure,
        "One disc meets another, slides round it, and leaves a distance Λ behind where its free "
        "path would have taken it.",
        "A collision, as seen from the blue disc. The two dots are at the same moment.",
    )
