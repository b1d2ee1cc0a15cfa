"""What the book's notebooks use to show figures, quote numbers and lay out tables."""

import inspect
from collections.abc import Iterable, Sequence
from typing import Any

from IPython.display import Image, Markdown, display
from myst_nb import glue

from janus_lib import plots
from janus_lib.plate import Plate


def show(plate: Plate) -> None:
    """Display a figure with its alt text and its caption."""
    display(Image(plots.png(plate.figure), alt=plate.alt))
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
    display(Markdown("```python\n" + "\n\n".join(map(inspect.getsource, functions)) + "```"))
