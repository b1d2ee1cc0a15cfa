"""The live explorer's address. The explorer stands alone here, so the book need not be built."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import janus_lib as jl
from janus_book.explorers.live import PRESETS, live_explorer, sliders
from tests import ROOT
from tests.book.browser.reader import LIVE, unfold

NOTEBOOKS = ROOT / "notebooks"


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    path = tmp_path_factory.mktemp("live") / "explorer.html"
    path.write_text(f'<meta charset="utf-8">{live_explorer().html}', encoding="utf-8")
    page = browser.new_page(reduced_motion="reduce")
    page.goto(f"{path.as_uri()}#alpha=3π/4&speed=fast")
    page.wait_for_function(LIVE)
    yield page
    page.close()


def follow(page, address):
    """The model that an address gives, and what the page says about it."""
    page.evaluate(
        """(address) => new Promise((done) => {
            addEventListener("hashchange", () => done(), { once: true });
            history.replaceState(null, "", "#");
            location.hash = address;
        })""",
        address,
    )
    page.wait_for_function(f"!{LIVE}.isBusy")
    return page.evaluate(f"{LIVE}.frame.model"), page.get_by_role("status").text_content()


def test_the_address_is_read_as_the_page_opens(page):
    page.goto(f"{page.url.partition('#')[0]}#alpha=3π/4&speed=fast")
    page.reload()
    page.wait_for_function(LIVE)
    assert page.evaluate(f"{LIVE}.frame.model.alpha") == pytest.approx(3 * np.pi / 4)
    notice = page.get_by_text("“speed=fast” cannot be read, so 0.2 is used.")
    expect(notice).to_be_visible()
    unfold(page)
    page.get_by_role("slider", name="Speed, µm").press("End")
    expect(notice).to_be_hidden()
    expect(page).to_have_url(re.compile("speed=1&"))
    assert follow(page, page.url.partition("#")[2])[1] == ""


def test_every_form_of_an_angle_is_read_as_the_library_reads_it(page):
    forms = ["3π/8", "45°", "pi/2", "PI/3", "Π/6", "5 * pi / 24", ".25pi", "+7.5deg", "30 degrees"]
    forms += ["15 Degree", "6e+1°", "0.785", "1.571rad", "1.047 radians", " π/12 ", "2.5e-1π/1."]
    for form in forms:
        turned = f"{'-−'[len(form) % 2]}{form.strip(' +')}"
        model, said = follow(page, f"alpha={form}&misalignment={turned}")
        expected = [jl.parse_angle(form), jl.parse_angle(turned)]
        assert [model["alpha"], model["misalignment"]] == pytest.approx(expected, abs=1e-3), form
        assert said == "", form


def test_what_the_library_cannot_read_as_an_angle_is_named(page):
    for form in ["", "wide", "pi/0", "3/4", "45°C", "1,5", "pi2", "--1", "0x1", "<b>1</b>", "5%"]:
        with pytest.raises(ValueError, match="not an angle"):
            jl.parse_angle(form)
        model, said = follow(page, f"alpha={form}")
        assert model["alpha"] == pytest.approx(np.pi / 2)
        assert f"“alpha={form}” cannot be read, so π/2 is used." in said


@pytest.mark.parametrize(
    ("address", "note"),
    [
        ("alpha=45", "“alpha=45” is outside π/24 to π, so π is used"),
        ("misalignment=-100deg", "is outside -π/2 to π/2, so -π/2 is used"),
        ("speed=-3", "“speed=-3” is outside 0 to 1, so 0 is used"),
        ("speed=0.4deg", "“speed=0.4deg” cannot be read"),
        ("threshold_ratio=1,2", "“threshold_ratio=1,2” cannot be read"),
        ("alpha=50deg", "is between the slider's steps, so 7π/24 is used"),
        ("vision_range=1000", "is between the slider's steps, so 150"),
        ("seed=1.5", "“seed=1.5” is not a whole number"),
        ("seed=", "“seed=” is not a whole number"),
        ("start=constructor", "is not one of disc, random, even, ring, formed, so random"),
        ("scheme=best", "is not one of second order, the paper's, so the paper's is used"),
        ("speed=1&aplha=1", "“aplha” is not a setting"),
        ("speed=1&speed=0", "“speed=0” is not used"),
    ],
)
def test_whatever_is_not_used_as_written_is_named(page, address, note):
    assert note in follow(page, address)[1]


def test_sound_addresses_draw_no_note(page):
    chapters = "".join(path.read_text(encoding="utf-8") for path in NOTEBOOKS.glob("*.py"))
    links = set(re.findall(r"09-explorer\.ipynb#([^)]*=[^)]*)", chapters))
    usual = "&".join(f"{name}={getattr(jl.Model(), name):.3g}" for name in sliders())
    assert links
    for address in (
        *links,
        *filter(None, PRESETS.values()),
        usual,
        "vision_range=no limit",
        "start=even&seed=7&",
    ):
        assert follow(page, address)[1] == "", address


@pytest.mark.parametrize(
    "address",
    [
        "?alpha=pi/4&seed=3",
        "?seed=3#alpha=pi/4",
        "?highlight=ring#alpha=pi/4&seed=3",
        "#alpha%3D%CF%80%2F4%26seed%3D3",
        "#alpha%3D45%25C2%25B0%26seed%3D3",
    ],
)
def test_a_query_and_an_address_that_mail_has_encoded_are_read(page, address):
    home = re.split("[?#]", page.url)[0]
    page.goto("about:blank")
    page.goto(home + address)
    page.wait_for_function(LIVE)
    assert page.evaluate(f"{LIVE}.frame.model.alpha") == pytest.approx(np.pi / 4)
    assert page.evaluate(f"{LIVE}.settings.seed") == 3
    assert page.get_by_role("status").text_content() == ""
    page.get_by_role("slider", name="Half-angle").press("End")
    expect(page).to_have_url(re.compile(r"html#alpha=180deg"))


def test_a_link_that_names_no_scheme_gets_the_papers(page):
    for address, headings in {"alpha=45deg&start=ring": 30, "scheme=muscl": 16}.items():
        follow(page, address)
        assert page.evaluate(f"{LIVE}.frame.headings") == headings
