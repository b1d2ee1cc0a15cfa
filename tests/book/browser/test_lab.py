"""The lab, done as a student does it, and checked against its own answers."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.book.browser.reader import LAPTOP, LIVE, PHONE

LAB = "notebooks/09b-lab"


def numbers(page, question):
    text = page.locator("div.cell_output details:not(.jx-fold)").nth(question - 1).text_content()
    return [float(each.replace("−", "-")) for each in re.findall(r"−?\d+(?:\.\d+)?", text)]


def record(page, ratio, wait):
    page.wait_for_function(LIVE)
    page.get_by_role("slider", name="Threshold").fill(str(round(20 * ratio) - 1))
    settled = f"{LIVE}.frame.model.threshold_ratio == {ratio} && {LIVE}.frame.calm >= {wait}"
    page.wait_for_function(settled, timeout=180_000)
    page.get_by_role("button", name="Record", exact=True).click()


def downloaded(page):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as CSV").click()
    return pd.read_csv(download.value.path())


@pytest.mark.slow
@pytest.mark.parametrize("screen", [LAPTOP, PHONE])
def test_the_students_records_give_the_labs_answers(visit, screen):
    page = visit(LAB, **screen)
    page.get_by_role("button", name="Follow a particle").click()
    for words in ("so it swims", "so it waits", "so it swims"):
        expect(page.locator(".jx-story")).to_contain_text(words, timeout=120_000)
    page.get_by_role("button", name="Follow a particle").click()
    for ratio in (1, 1.2, 1.4, 0.8, 0.6):
        record(page, ratio, 3000)
    rings = downloaded(page).set_index("threshold_ratio")
    pde, particles, theory = (rings[f"{k}_radius_um"] for k in ("pde", "particles", "theory"))
    assert [pde[0.6], 0.6, pde[1.4], 1.4] == pytest.approx(numbers(page, 4), abs=0.8)
    assert particles.count() >= 3 and abs(particles - pde).max() < 7
    slopes = [np.log(radii[1.4] / radii[0.6]) / np.log(1.4 / 0.6) for radii in (pde, theory)]
    said = numbers(page, 5)
    assert slopes == pytest.approx(said[:2], abs=0.02) and slopes[0] - said[-1] > -1
    length, steep, offset, worst, _ = numbers(page, 6)
    assert abs(steep / pde.index + offset - pde).max() < worst + 1 and 0 < offset < length
    assert page.evaluate("document.documentElement.scrollWidth") <= screen["viewport"]["width"]


def test_records_outlast_a_reload_and_can_be_removed(visit):
    page = visit(LAB, f"#weight={','.join('1' * 12)}&start=ring", reduced_motion="reduce", **PHONE)
    for ratio in (0.5, 0.6, 0.7):
        record(page, ratio, 0)
    page.get_by_role("button", name="Remove row 2").click()
    page.reload()
    rings = downloaded(page)
    assert rings["threshold_ratio"].tolist() == [0.5, 0.7]
    assert rings["theory_radius_um"].isna().all() and rings["pde_radius_um"].notna().all()
    assert "weight=1,1," in rings["settings"][0]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_it_prints_with_its_questions_and_a_blank_table_but_no_answer(visit):
    page = visit(LAB, reduced_motion="reduce")
    page.locator("article details").evaluate_all("(all) => all.forEach((d) => { d.open = true; })")
    on_screen = page.locator("article").first.inner_text()
    page.emulate_media(media="print")
    on_paper = page.locator("article").first.inner_text()
    for words in ("It doubles", "the simple law fails", "The ring shrinks", "Follow a particle\n"):
        assert words in on_screen and words not in on_paper
    assert on_paper.count("Question ") == 6
    assert "Your prediction, µm" in on_paper and "Your prediction, µm" not in on_screen
