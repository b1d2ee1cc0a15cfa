import functools
import re
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlparse

import pytest

from book.tools import website
from tests.book.browser.reader import violations

PAGES = website.ROOT / "_build" / "html"
NAMES = re.findall(r"(?:root|file): (\S+)", (website.ROOT / "_toc.yml").read_text())
CUT_OFF_MATHS = """[...document.querySelectorAll('div.math mjx-container')]
    .filter((m) => m.scrollWidth > m.clientWidth + 1)
    .filter((m) => getComputedStyle(m).backgroundImage == 'none')
    .map((m) => m.textContent)"""
HAS_PHONE_PICTURES = """[...document.querySelectorAll('a.zoom img[style*="848px"]')]
    .every((image) => image.currentSrc.includes("phone-"))"""
FRAMED = ("notebooks/index", "notebooks/09-explorer", "book/manual/library")
UNDESCRIBED = r"""[...document.images]
    .filter(({ naturalWidth, alt }) => !naturalWidth || !/ /.test(alt) || /_images|\.png/.test(alt))
    .map((image) => image.src)"""
ONE_VALUE_AS_A_RANGE = re.compile(r"(?<![\d.,])(\d[\d.,]*%?)( to |–)\1(?![\d%]|[.,]\d)")
# For each line of code that wraps: where its text begins, and where its later rows do.
WRAPPED = """[...document.querySelectorAll("div.cell_input span.line")].flatMap((line) => {
    const words = [...line.children].filter((each) => each.textContent.trim());
    const [first, ...rest] = words.flatMap((each) => [...each.getClientRects()]);
    const later = rest.filter((box) => box.top > first.top + 5).map((box) => box.left);
    return later.length ? [[first.left, Math.min(...later)]] : [];
})"""
text_of = functools.cache(Path.read_text)
PHONE = {"viewport": {"width": 375, "height": 700}}


@pytest.mark.parametrize("name", NAMES)
def test_a_page_is_whole_light_accessible_and_fits_a_phone(visit, site, name):
    page = visit(name, reduced_motion="reduce", **PHONE)
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-container'))"
    )
    page.wait_for_function(HAS_PHONE_PICTURES)
    assert page.locator("mjx-merror, .problematic").count() == 0
    assert not re.search(r"\{glue|\$\$|\bnan\b", page.locator("article").inner_text())
    assert page.evaluate(UNDESCRIBED) == []
    assert not ONE_VALUE_AS_A_RANGE.search(page.locator("article").inner_text())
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
    page.set_viewport_size({"width": 1400, "height": 900})
    if re.match(r"notebooks/\d", name):  # a chapter shows a picture in a laptop's first screen
        assert page.locator("article :is(a.zoom, .jx)").first.bounding_box()["y"] < 600
    # The pages share their frame, so a few are checked whole, and the others' articles.
    assert violations(page, "html" if name in FRAMED else "article") == []


def test_the_accessibility_check_can_fail(visit):
    page = visit("book/references")
    page.locator("article").evaluate(
        """(article) => article.insertAdjacentHTML("beforeend", `<button></button>
            <p style="color:#444">Too dark for one theme.</p>`)"""
    )
    found = [each.split(":")[0] for each in violations(page, "article")]
    assert found == ["light button-name", "dark color-contrast"]


@pytest.mark.parametrize("number", [1, 5, 7])
def test_a_search_for_a_figure_finds_it_first(visit, number):
    found = visit("search", f"?q=Figure+{number}").locator("ul.search li a").first
    assert found.get_attribute("href").endswith(f"08b-figures.html#figure-{number}")


def test_each_figure_has_its_claims_and_leads_to_its_chapter_and_run(visit):
    page = visit("notebooks/08b-figures")
    claims = set()
    for number in range(1, 8):
        section = page.locator(f"#figure-{number}")
        links = section.locator("a").evaluate_all("(all) => all.map((a) => a.href)")
        assert f"The paper's Figure {number}" in section.inner_text().replace("’", "'")
        assert any(re.search(r"/0[1-6]-\w+[\w-]*\.html", link) for link in links)
        assert number == 1 or all(any(k in link for link in links) for k in ("#run-", "#claim-"))
        claims |= {int(link.partition("#claim-")[2]) for link in links if "#claim-" in link}
    assert claims == set(range(1, 21)) - {12}  # which the paper makes only in its text


def test_code_that_wraps_on_a_phone_stays_to_the_right_of_its_indent(visit):
    lines = visit("notebooks/11-onset", **PHONE).evaluate(WRAPPED)
    assert len(lines) > 20 and all(later >= first for first, later in lines)


@pytest.mark.parametrize("name", ["index", "03-annulus", "06-phase-diagram", "09-explorer"])
def test_without_javascript_there_is_a_picture(visit, name):
    assert visit(f"notebooks/{name}", java_script_enabled=False).locator(".jx img").is_visible()


@pytest.mark.parametrize("width", [1000, 1199, 1200, 1440])
def test_a_figure_fills_the_column_and_stays_inside_the_window(visit, width):
    page = visit("notebooks/03-annulus", viewport={"width": width, "height": 700})
    box, column = (page.locator(each).first.bounding_box() for each in ("a.zoom img", "article p"))
    assert box["x"] + box["width"] <= width and box["width"] > 0.9 * min(column["width"], 848)
