"""What the book's notebooks use to show figures, quote numbers and lay out tables."""

import inspect
import io
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from IPython.display import Image, Markdown, display
from myst_nb import glue

from janus_book.plate import Plate
from janus_lib import plots

LARGEST_PNG = 500_000  # bytes; a mosaic goes as a JPEG, to keep its page light


def show(plate: Plate) -> None:
    """Display a figure with its alt text and its caption."""
    picture = plots.png(plate.figure)
    if len(picture) > LARGEST_PNG:
        buffer = io.BytesIO()
        plate.figure.savefig(buffer, format="jpeg", pil_kwargs={"quality": 80, "optimize": True})
        picture = buffer.getvalue()
    display(Image(picture, alt=plate.alt))
    display(Markdown(plate.caption))


def quote(**values: object) -> None:
    """Hand values to the prose, and print them for a reader in Jupyter, where glue is not shown."""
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
