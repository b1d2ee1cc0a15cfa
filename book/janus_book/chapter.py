"""What the book's notebooks use to show figures, write sentences and lay out tables."""

import gc
import hashlib
import inspect
import io
import os
import re
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import PIL.Image
from IPython.display import Image, Markdown, display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from janus_book.plate import Plate
from janus_lib import plots

LARGEST_PNG = 500_000  # bytes; a mosaic goes as a JPEG, to keep its page light
PIXELS_PER_INCH = 108  # on the page, where 10-point type then nearly matches the prose
PHONE_PICTURES = "JANUS_PHONE_PICTURES"  # names a folder, while the site is being built
_NO_PICTURES = "JANUS_NO_PICTURES"  # set under nbval, which compares all but the pictures
UNDEFINED = re.compile(r"[+-]?\b(nan|inf)\b%?")  # as a format writes it

gc.freeze()  # so that collecting old figures does not search all the imported modules each time


def show(plate: Plate | Figure, alt: str | None = None) -> None:
    """Display a plate with its caption, or a figure of your own. `alt` describes the picture."""
    plate = plate if isinstance(plate, Plate) else Plate(plate, "", "")
    width = round(PIXELS_PER_INCH * plate.figure.get_figwidth())
    picture = b"\x89PNG\r\n\x1a\n" if os.environ.get(_NO_PICTURES) else _encoded(plate.figure)
    display(Image(picture, alt=alt or plate.alt or None, width=None if plate.wide else width))
    if plate.caption:
        display(Markdown(plate.caption))
    if folder := os.environ.get(PHONE_PICTURES):
        _keep_for_phones(plate, Path(folder, hashlib.sha256(picture).hexdigest()))
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(plate.figure)  # or the notebook would show it a second time


def _keep_for_phones(plate: Plate, path: Path) -> None:
    """Under the name that the page gives the desktop's picture, which is its digest."""
    if plate.figure.get_figwidth() > plots.COLUMN:
        figure = plate.narrow() if plate.narrow else plate.figure
        figure.set_figwidth(plots.COLUMN)
        picture = _encoded(figure)
        path.with_suffix(".png" if picture.startswith(b"\x89PNG") else ".jpg").write_bytes(picture)


def _encoded(figure: Figure) -> bytes:
    """Drawn once, where `savefig` would draw twice for each format that is tried."""
    gc.collect()  # a figure refers to itself, so earlier ones would keep their pixels
    figure.set_dpi(dpi := max(figure.dpi, plots.DPI))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = PIL.Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    pixels.save(picture := io.BytesIO(), "png", dpi=(dpi, dpi))
    if picture.tell() > LARGEST_PNG:
        pixels.save(picture := io.BytesIO(), "jpeg", dpi=(dpi, dpi), quality=80, optimize=True)
    return picture.getvalue()


def say(text: str, unless: Mapping[str, Any] | None = None) -> None:
    """Display prose that holds computed values. It reads the same on the page and in Jupyter.

    `unless` pairs reasons why the prose may not fit a changed run with whether they hold. Those
    that do are shown in its place. A paragraph with an undefined number is left out too.
    """
    if reasons := " and ".join(reason for reason, holds in (unless or {}).items() if holds):
        text = f"*A passage is left out, because {reasons}.*"
    blank = "*A paragraph is left out, because these runs leave one of its numbers undefined.*"
    paragraphs = inspect.cleandoc(text).split("\n\n")
    display(Markdown("\n\n".join(blank if UNDEFINED.search(each) else each for each in paragraphs)))


def quote(**values: object) -> None:
    """Hand values to `{glue:text}`, and print them, since Jupyter does not show glue."""
    from myst_nb import glue  # it loads all of Sphinx

    for name, value in values.items():
        glue(name, str(value), display=False)
        print(f"{name} = {value}")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [header, ["---"] * len(header), *rows]
    text = "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
    display(Markdown(UNDEFINED.sub("unknown", text)))


def listing(*functions: Any) -> None:
    """Display the library's own source, so that the book cannot drift from it."""
    sources = (textwrap.dedent(inspect.getsource(function)) for function in functions)
    brief = (re.sub(r'\n\n +Args:.*?"""', '"""', source, flags=re.DOTALL) for source in sources)
    display(Markdown("```python\n" + "\n\n".join(brief) + "```"))
