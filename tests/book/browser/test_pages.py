import functools
import re
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlparse

import pytest

from book.tools import website

PAGES = website.ROOT / "_build" / "html"
NAMES = re.findall(r"(?:root|file): (\S+)", (website.ROOT / "_toc.yml").read_text())
CUT_OFF_MATHS = """[...document.querySelectorAll('div.math mjx-container')]
    .filter((m) => m.scrollWidth > m.clientWidth + 1)
    .filter((m) => getComputedStyle(m).backgroundImage == 'none')
    .map((m) => m.textContent)"""
HAS_PHONE_PICTURES = """[...document.querySelectorAll('a.zoom img[style*="848px"]')]
    .every((image) => image.currentSrc.includes("phone-"))"""
text_of = functools.cache(Path.read_text)
PHONE = {"viewport": {"width": 375, "height": 700}}


@pytest.mark.parametrize("name", NAMES)
def test_a_page_is_whole_light_and_fits_a_phone(visit, site, name):
    page = visit(name, reduced_motion="reduce", **PHONE)
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-container'))"
    )
    page.wait_for_function(HAS_PHONE_PICTURES)
    assert page.locator("mjx-merror, .problematic").count() == 0
    assert not re.search(r"\{glue|\$\$|\bnan\b", page.locator("article").inner_text())
    assert (
        page.evaluate("[...document.images].filter(i => !i.naturalWidth || !i.alt).map(i => i.src)")
        == []
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate(CUT_OFF_MATHS) == []
    assert (
        page.evaluate(
            "performance.getEntries().reduce((sum, e) => sum + (e.decodedBodySize ?? 0), 0)"
        )
        < 5e6
    )
    links = page.evaluate("[...document.links].map(a => a.href)")
    assert any("mybinder.org/v2" in link for link in links) == bool(
        website.repository() and "notebooks/" in name
    )
    for link in {link for link in links if link.startswith(site)}:
        address, anchor = urldefrag(link)
        target = PAGES / Path(unquote(urlparse(address).path)).relative_to("/")
        assert target.is_file(), link
        if "=" in anchor:  # a case of the live explorer
            assert target.name == "09-explorer.html"
            continue
        assert not anchor or f'id="{unquote(anchor)}"' in text_of(target), link
    if re.match(r"notebooks/\d", name):  # a chapter shows a picture in a laptop's first screen
        page.set_viewport_size({"width": 1400, "height": 900})
        assert page.locator("article :is(a.zoom, .jx, table)").first.bounding_box()["y"] < 600


@pytest.mark.parametrize("name", ["index", "03-annulus", "06-phase-diagram", "09-explorer"])
def test_without_javascript_there_is_a_picture(visit, name):
    assert visit(f"notebooks/{name}", java_script_enabled=False).locator(".jx img").is_visible()


@pytest.mark.parametrize("width", [1000, 1199, 1200, 1440])
def test_a_figure_fills_the_column_and_stays_inside_the_window(visit, width):
    page = visit("notebooks/03-annulus", viewport={"width": width, "height": 700})
    box, column = (page.locator(each).first.bounding_box() for each in ("a.zoom img", "article p"))
    assert box["x"] + box["width"] <= width and box["width"] > 0.9 * min(column["width"], 848)
