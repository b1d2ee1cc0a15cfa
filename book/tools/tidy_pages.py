"""A Sphinx extension that keeps errors out of the browser's console."""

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


def drop_font_preloads(app: Any, _error: Exception | None) -> None:
    """Browsers refuse them when a page is opened from disk. The fonts load without them."""
    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        page.write_text(re.sub(r'<link rel="preload" as="font"[^>]*>', "", text), encoding="utf-8")


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", drop_font_preloads)
    return {"parallel_read_safe": True}
