"""A Sphinx extension that turns notebooks into pages: in order, light and fit for phones."""

import re
import shutil
from pathlib import Path
from typing import Any

from book.tools.page_order import runs_last


def drop_thebe(_app: Any, _page: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
    """Jupyter Book always loads sphinx-thebe, whose script declares a constant twice."""
    context["script_files"] = [
        script
        for script in context.get("script_files", [])
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def arrange_and_link(_app: Any, name: str, source: list[str]) -> None:
    """Sphinx would take a live case or a run for a heading. In Jupyter they open the chapter."""
    link = r"\[([^][]+)\]\(([\w-]+)\.ipynb(#(?:\w+=|run-)[^)]*)\)"
    if name.startswith("notebooks/"):
        source[0] = re.sub(link, r"<a href='\2.html\3'>\1</a>", runs_last(source[0]))


REWRITES = {
    # Browsers refuse these when a page is opened from disk, and the fonts load without them.
    r'<link rel="preload" as="font"[^>]*>': "",
    # 1.5 MB of script that redraws icons which the font already draws.
    r'<script src="[^"]*fontawesome[^"]*"></script>': "",
    # The front page's cards lead to notebooks in Jupyter, and here to their pages.
    r'(<a class="finding" href="[\w-]+)\.ipynb': r"\1.html",
}
FIGURE = re.compile(r'<img alt="[^"]*" src="(([^"]*_images)/([^".]*)[^"]*)"[^>]*>')


def rewrite_pages(app: Any, _error: Exception | None) -> None:
    def figure(found: re.Match[str]) -> str:
        """A tap opens it at full size, and a phone gets its own layout."""
        image, address, folder, digest = found[0], *found.groups()
        for narrow in Path(app.srcdir, "phone", page.stem).glob(f"{digest}.*"):
            shutil.copy(narrow, Path(app.outdir, "_images", f"phone-{narrow.name}"))
            source = f'<source media="(max-width: 600px)" srcset="{folder}/phone-{narrow.name}">'
            image = f"<picture>{source}{image}</picture>"
        return f'<a class="zoom" href="{address}">{image}</a>'

    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        for pattern, replacement in REWRITES.items():
            text = re.sub(pattern, replacement, text)
        page.write_text(FIGURE.sub(figure, text), encoding="utf-8")


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("source-read", arrange_and_link)
    app.connect("build-finished", rewrite_pages)
    return {"parallel_read_safe": True}
