"""A Sphinx extension that turns notebooks into pages: in order, light and fit for phones."""

import base64
import hashlib
import html
import json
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
    """Sphinx would take a live case, a run or a claim for a heading."""
    link = r"\[([^][]+)\]\(([\w-]+)\.ipynb(#(?:\w+=|run-|claim-)[^)]*)\)"
    if name.startswith("notebooks/"):
        source[0] = re.sub(link, r"<a href='\2.html\3'>\1</a>", runs_last(source[0]))


REWRITES = {
    # Browsers refuse these when a page is opened from disk, and the fonts load without them.
    r'<link rel="preload" as="font"[^>]*>': "",
    # 1.5 MB of script that redraws icons which the font already draws.
    r'<script src="[^"]*fontawesome[^"]*"></script>': "",
    # The front page's cards lead to notebooks in Jupyter, and here to their pages.
    r'(<a class="finding" href="[\w-]+)\.ipynb': r"\1.html",
    # What a screen reader needs, and the theme or the bibliography leaves out.
    '(class="bd-sidebar-primary bd-sidebar[^"]*")>': r'\1 role="complementary" aria-label="Book">',
    '<summary>(<span class="toctree-toggle")': r'<summary aria-label="More pages">\1',
    'role="doc-biblioentry"': 'role="listitem"',
    # A figure gets its own link, below.
    r'<a class="reference internal image-reference"[^>]*>(<img[^>]*>)\s*</a>': r"\1",
}
FIGURE = re.compile(r'<img alt="[^"]*"( src="(([^"]*_images)/([^".]*)[^"]*)"[^>]*>)')
CODE = re.compile(
    r'(<div class="highlight-(?:ipython3|python) [^>]*>.*?<pre>)(.*?)(?=</pre>)', re.S
)
MATHJAX = re.compile(r'<script[^>]* src="[^"]*mathjax[^"]*"[^>]*></script>')


def descriptions(notebook: Path) -> dict[str, str]:
    """Each picture's alt text, which myst-nb drops, by the digest that it names the picture."""
    found = {}
    for cell in json.loads(notebook.read_bytes())["cells"] if notebook.exists() else ():
        for output in cell.get("outputs", ()):
            for kind, details in output.get("metadata", {}).items():
                if kind.startswith("image/") and "alt" in details:
                    picture = base64.b64decode("".join(output["data"][kind]))
                    found[hashlib.sha256(picture).hexdigest()] = details["alt"]
    return found


def hang_lines(code: re.Match[str]) -> str:
    """Each line knows its indent, so that on a phone it can wrap to the right of it."""
    lines = code[2].removeprefix("<span></span>").splitlines(keepends=True)
    indents = (len(re.match(" *", re.sub("<[^>]*>", "", line))[0]) for line in lines)  # type: ignore[index]
    return code[1] + "".join(
        f'<span class="line" style="--indent:{indent}">{line}</span>'
        for line, indent in zip(lines, indents, strict=True)
    )


def rewrite_pages(app: Any, _error: Exception | None) -> None:
    def figure(found: re.Match[str]) -> str:
        """A tap opens it at full size, and a phone gets its own layout."""
        rest, address, folder, digest = found.groups()
        image = f'<img alt="{html.escape(alts[digest])}"{rest}' if digest in alts else found[0]
        for narrow in Path(app.srcdir, "phone", page.stem).glob(f"{digest}.*"):
            shutil.copy(narrow, Path(app.outdir, "_images", f"phone-{narrow.name}"))
            source = f'<source media="(max-width: 600px)" srcset="{folder}/phone-{narrow.name}">'
            image = f"<picture>{source}{image}</picture>"
        return f'<a class="zoom" href="{address}">{image}</a>'

    for page in Path(app.outdir).rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        alts = descriptions(Path(app.srcdir, page.relative_to(app.outdir)).with_suffix(".ipynb"))
        for pattern, replacement in REWRITES.items():
            text = re.sub(pattern, replacement, text)
        if 'class="math ' not in text:  # it would keep a slow phone busy for seconds
            text = MATHJAX.sub("", text)
        page.write_text(CODE.sub(hang_lines, FIGURE.sub(figure, text)), encoding="utf-8")


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("source-read", arrange_and_link)
    app.connect("build-finished", rewrite_pages)
    return {"parallel_read_safe": True}
