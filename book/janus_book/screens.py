"""A figure has one layout for a desktop's column, and another for a phone's."""

import dataclasses
import functools
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, ParamSpec

import numpy as np
from matplotlib.figure import Figure

from janus_book.plate import Plate
from janus_lib import plots
from janus_lib.checks.context import set_to

DESKTOP = 7.85  # inches: it fills the column, with 10-point type about as large as the prose
_ON_A_PHONE = ContextVar("on_a_phone", default=False)
Given = ParamSpec("Given")


def by_screen(desktop: Any, phone: Any) -> Any:
    return phone if _ON_A_PHONE.get() else desktop


def responsive(draw: Callable[Given, Plate]) -> Callable[Given, Plate]:
    """The plate is the desktop's, and its `narrow` draws the phone's."""

    @functools.wraps(draw)
    def both(*arguments: Given.args, **keywords: Given.kwargs) -> Plate:
        def narrow() -> Figure:
            with set_to(_ON_A_PHONE, True):
                return draw(*arguments, **keywords).figure

        return dataclasses.replace(draw(*arguments, **keywords), narrow=narrow)

    return both


def page_figure(desktop: float, phone: float) -> Any:
    """As wide as the column. The heights are in inches."""
    return plots.new_figure(*by_screen((DESKTOP, desktop), (plots.COLUMN, phone)))


def flowing(
    count: int, across: tuple[int, int], row: tuple[float, float], rest: float = 0, **shared: Any
) -> tuple[Figure, Any]:
    """So many panels in reading order. Each pair is for a desktop and a phone.

    `row` is a row's height, and `rest` that of a key or a colour bar, in inches.
    """
    columns = min(by_screen(*across), count)
    rows = -(-count // columns)
    figure = page_figure(rest + rows * row[0], rest + rows * row[1])
    axes = np.ravel(figure.subplots(rows, columns, **shared))
    for spare in axes[count:]:
        spare.set_visible(False)
    return figure, axes[:count]


def table_of(figure: Any, lines: int, each: int, **shared: Any) -> Any:
    """Panels by (line, place in it). A line is a column on a desktop, and a row on a phone."""
    rows, columns = by_screen((each, lines), (lines, each))
    axes = figure.subplots(rows, columns, squeeze=False, **shared)
    return by_screen(axes.T, axes)
