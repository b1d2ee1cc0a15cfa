"""What the book's notebooks use to show figures, write sentences and lay out tables."""

import gc
import inspect
import io
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from janus_book.plate import Plate
from janus_lib import plots

LARGEST_PNG = 500_000  # bytes; a mosaic goes as a JPEG, to keep its page light


def show(plate: Plate | Figure, alt: str | None = None) -> None:
    """Display a plate with its caption, or a figure of your own. `alt` describes the picture."""
    gc.collect()  # a figure refers to itself, so earlier ones would keep their pixels
    figure = plate.figure if isinstance(plate, Plate) else plate
    picture = plots.png(figure, max(figure.dpi, plots.DPI))
    if len(picture) > LARGEST_PNG:
        buffer = io.BytesIO()
        figure.savefig(buffer, format="jpeg", pil_kwargs={"quality": 80, "optimize": True})
        picture = buffer.getvalue()
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or the notebook would show it a second time
    if isinstance(plate, Plate):
        display(Image(picture, alt=alt or plate.alt), Markdown(plate.caption))
    else:
        display(Image(picture, alt=alt))


def say(text: str) -> None:
    """Display prose that holds computed values. It reads the same on the page and in Jupyter."""
    display(Markdown(inspect.cleandoc(text)))


def quote(**values: object) -> None:
    """Hand values to `{glue:text}`, and print them, since Jupyter does not show glue."""
    from myst_nb import glue  # it loads all of Sphinx

    for name, value in values.items():
        glue(name, str(value), display=False)
        print(f"{name} = {value}")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [header, ["---"] * len(header), *rows]
    display(Markdown("\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)))


def listing(*functions: Any) -> None:
    """Display the library's own source, so that the book cannot drift from it."""
    sources = (textwrap.dedent(inspect.getsource(function)) for function in functions)
    display(Markdown("```python\n" + "\n\n".join(sources) + "```"))
