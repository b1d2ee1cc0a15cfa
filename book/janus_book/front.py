"""The front page's findings: a sentence and a small picture each, which lead to a chapter."""

import base64
import html
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from janus_book.borders import Curve
from janus_book.explorers.pages import Page
from janus_book.figures.borders import STYLES, on_the_plane
from janus_book.figures.mosaics import draw_regimes
from janus_lib import plots

Drawing = Callable[[Axes], Any]
STYLE = """
.findings { display: grid; gap: 0.7rem; margin-bottom: 1rem;
  grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)); }
.findings p { display: grid; margin: 0; }
.findings a.finding { display: flex; gap: 0.9rem; align-items: center; padding: 0.5rem;
  border: 1px solid #8886; border-radius: 0.5rem; color: inherit; text-decoration: none; }
.findings a.finding:is(:hover, :focus-visible) { border-color: currentColor; }
.findings a.finding img { width: 6.5rem; flex: none; margin: 0; border-radius: 0.3rem; }
"""


class Finding(NamedTuple):
    sentence: str
    link: str
    draw: Drawing
    alt: str


def picture(field: xr.DataArray, zoom: float = 1) -> Drawing:
    """The middle of a field, `zoom` times enlarged."""
    cut = [slice(round(n * (1 - 1 / zoom) / 2), round(n * (1 + 1 / zoom) / 2)) for n in field.shape]
    look: Any = {"cmap": plots.DENSITY_MAP, "origin": "lower", "aspect": "auto"}
    return lambda axes: axes.imshow(
        field.data[*cut], vmin=0, vmax=plots.peak(field.fillna(0)), **look
    )


def curves(lines: Iterable[xr.DataArray]) -> Drawing:
    def draw(axes: Axes) -> None:
        for line, colour in zip(lines, ("black", plots.GREEN, plots.PURPLE), strict=False):
            axes.plot(line[line.dims[0]], line, color=colour, linewidth=2)
        axes.margins(0.1)

    return draw


def regimes(plane: xr.Dataset, borders: Mapping[str, Curve]) -> Drawing:
    def draw(axes: Axes) -> None:
        draw_regimes(axes, plane)
        for name in sorted(borders.keys() - {"triangle", "square"}):
            axes.plot(*on_the_plane(plane, borders[name]), color=STYLES[name][0])

    return draw


def _card(finding: Finding) -> str:
    figure = Figure((1.2, 1.2), dpi=180, facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1))
    finding.draw(axes)
    axes.set_axis_off()
    image = f"data:image/png;base64,{base64.b64encode(plots.png(figure)).decode()}"
    # An untrusted notebook drops the style, and these must then read as a plain list.
    return (
        f'<p><a class="finding" href="{finding.link}"><img alt="{html.escape(finding.alt)}" '
        f'width="104" src="{image}"> <span>{html.escape(finding.sentence)}</span></a></p>'
    )


def cards(*findings: Finding) -> Page:
    return Page(
        f'<style>{STYLE}</style><div class="findings">{"".join(map(_card, findings))}</div>'
    )
