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
PIXELS_PER_INCH = 108  # on the page, where 10-point type then nearly matches the prose


def show(plate: Plate | Figure, alt: str | None = None) -> None:
    """Display a plate with its caption, or a figure of your own. `alt` describes the picture."""
    gc.collect()  # a figure refers to itself, so earlier ones would keep their pixels
    figure = plate.figure if isinstance(plate, Plate) else plate
    dpi = max(figure.dpi, plots.DPI)
    picture = plots.png(figure, dpi)
    if len(picture) > LARGEST_PNG:
        buffer, options = io.BytesIO(), {"quality": 80, "optimize": True}
        figure.savefig(buffer, format="jpeg", dpi=dpi, pil_kwargs=options)
        picture = buffer.getvalue()
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)  # or the notebook would show it a second time
    width = round(PIXELS_PER_INCH * figure.get_figwidth())
    if isinstance(plate, Plate):
        image = Image(picture, alt=alt or plate.alt, width=None if plate.wide else width)
        display(image, Markdown(plate.caption))
    else:
        display(Image(picture, alt=alt, width=width))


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
