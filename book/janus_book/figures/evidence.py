"""A claim's criteria, each as its starts' values against its bound."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from janus_book.criteria import CLOSE, VERDICTS, Claim, Criterion, tally
from janus_book.plate import Plate
from janus_book.screens import by_screen, flowing, page_figure, responsive
from janus_lib import plots

OUTCOMES = {"yes": ("met", "#00664b"), "no": ("missed", "#a8326f"), CLOSE: ("too close", "#8a5d00")}


def _draw(axes: Axes, criterion: Criterion) -> None:
    value, error, bound = float(criterion.value), criterion.error, criterion.bound
    marks = np.array([*criterion.starts, value - error, value + error, bound, 0])
    low, high = np.nanmin(marks), np.nanmax(marks)
    margin = 0.06 * (high - low or 1)
    low, high = low - margin, high + margin
    allowed = {"≥": (bound, high), ">": (bound, high), "=": (bound, bound)}
    axes.axvspan(
        *allowed.get(criterion.comparison, (low, bound)), color=plots.GREEN, alpha=0.18, lw=0
    )
    axes.axvline(bound, color=plots.GREEN)
    rows = np.linspace(-0.65, 0.65, len(criterion.starts))
    axes.plot(criterion.starts, rows, "o", ms=3.5, color="grey", mew=0)
    axes.errorbar(value, 0, xerr=error, fmt="|", ms=12, mew=2, color="black")
    axes.set(xlim=(low, high), ylim=(-1, 1), yticks=[])
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    is_share = criterion.style.endswith("%")
    axes.xaxis.set_major_formatter(lambda x, _: f"{100 * x:g}%" if is_share else f"{x:g}")
    axes.spines[["left", "top", "right"]].set_visible(False)
    word, colour = OUTCOMES[criterion.outcome]
    text = textwrap.fill(f"{criterion.measure}: {word}", by_screen(50, 68))
    plots.title(axes, text, colour=colour)


@responsive
def evidence(claim: Claim) -> Plate:
    counted = [criterion for criterion in claim.criteria if criterion.counts]
    figure, axes = flowing(len(counted), across=(2, 1), row=(1.05, 1))
    for panel, criterion in zip(axes, counted, strict=True):
        _draw(panel, criterion)
    found = (f"{each.measure}: {OUTCOMES[each.outcome][0]}" for each in counted)
    return Plate(figure, f"Each start's value against the bound. {'; '.join(found)}.", "")


@responsive
def scoreboard(claims: Sequence[Claim]) -> Plate:
    figure = page_figure(1.5, 1.5)
    axes, colours = figure.subplots(), ("#00664b", "#8a5d00", "#555555", "#a8326f")
    for row, (verdict, colour) in enumerate(zip(VERDICTS, colours, strict=True)):
        numbers = [number for number, claim in enumerate(claims, 1) if claim.verdict == verdict]
        axes.barh(row, [0.92] * len(numbers), 0.85, np.arange(len(numbers)), color=colour)
        for place, number in enumerate(numbers):
            axes.text(place + 0.46, row, str(number), color="white", ha="center", va="center")
        if not numbers:
            axes.text(0, row, "none", va="center")
    axes.set(xticks=[], yticks=range(len(VERDICTS)), yticklabels=VERDICTS, ylim=(3.5, -0.5))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    return Plate(figure, f"The claims' numbers, sorted by verdict: {tally(claims)}.", "")
