"""A Sphinx extension that keeps the pages light and quiet, and links to the live explorer."""

import re
from pathlib import Path
from typing import Any


def drop_thebe(_app: Any, _page: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
    """Jupyter Book always loads sphinx-thebe, whose script declares a constant twice."""
    context["script_files"] = [
        script
        for script in context.get("script_files", [])
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def link_to_live_cases(_app: Any, name: str, source: list[str]) -> None:
    """Sphinx would look for a heading of that name. In Jupyter the link just opens the chapter."""
    case = r"\[([^][]+)\]\(09-explorer\.ipynb(#\w+=[^)]*)\)"
    if name.startswith("notebooks/"):
        source[0] = re.sub(case, r"<a href='09-explorer.html\2'>\1</a>", source[0])


REWRITES = {
    # Browsers refuse these when a page is opened from disk, and the fonts load without them.
    r'<link rel="preload" as="font"[^>]*>': "",
    # 1.5 MB of script that redraws icons which the font already draws.
    r'<script src="[^"]*fontawesome[^"]*"></script>': "",
    # A tap on a figure opens it at full size.
    r'<img alt="[^"]*" src="([^"]*_images/[^"]*)"[^>]*>': r'<a class="zoom" href="\1">\g<0></a>',
}


def rewrite_pages(app: Any, _error: Exception | None) -> None:
    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        for pattern, replacement in REWRITES.items():
            text = re.sub(pattern, replacement, text)
        page.write_text(text, encoding="utf-8")


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("source-read", link_to_live_cases)
    app.connect("build-finished", rewrite_pages)
    return {"parallel_read_safe": True}
