"""The live explorer, as a reader uses it."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import janus_lib as jl

CHAPTER = "notebooks/09-explorer"
LIVE = "document.querySelector('.jx-live').janus"
STILL = {"reduced_motion": "reduce"}


@pytest.fixture
def live(visit):
    def live(address="", **settings):
        page = visit(CHAPTER, address, **settings)
        page.locator(".jx-live").scroll_into_view_if_needed()
        page.wait_for_function(LIVE)
        return page

    return live


def run_for(page, seconds):
    until = page.evaluate(f"{LIVE}.frame.time") + seconds
    page.wait_for_function(f"{LIVE}.frame.time > {until}", timeout=120_000)
    return page.evaluate(f"{LIVE}.frame.pde.ring")


def picture(page):
    return np.reshape(page.evaluate(f"[...{LIVE}.frame.picture]"), (64, 64))


def test_from_disk_a_ring_forms_shrinks_as_it_runs_and_heals(live):
    page = live(from_disk=True)
    before = run_for(page, 3500)
    assert before["radius"] == pytest.approx(52, abs=3)
    expect(page.locator(".jx-readout")).to_contain_text(
        re.compile("PDE: ring.*Particles: ring", re.S)
    )
    threshold = page.get_by_role("slider", name="Threshold")
    for _ in range(6):
        threshold.press("ArrowRight")
    assert page.evaluate(f"{LIVE}.frame.time") > 3500
    assert run_for(page, 1500)["radius"] < before["radius"] - 3
    expect(page).to_have_url(re.compile(r"09-explorer\.html#.*threshold_ratio=1\.3&"))

    page.get_by_role("button", name="Pause").click()
    page.get_by_label("erase", exact=True).check()
    canvas = page.get_by_role("img", name="The PDE's density. Drag")
    for key in ["ArrowRight", "Enter", "Enter"] * 6:
        canvas.press(key)
    page.wait_for_function(f"!{LIVE}.frame.pde.ring")
    page.get_by_role("button", name="Play").click()
    assert run_for(page, 1000)


def test_a_preset_keeps_a_group_that_it_cannot_form(live):
    page = live()
    page.get_by_role("button", name="Keeps a group").click()
    page.wait_for_function(f"{LIVE}.settings.start == 'ring' && {LIVE}.frame.pde.ring")
    assert run_for(page, 3000)
    page.get_by_label("random", exact=True).check()
    page.wait_for_function(f"{LIVE}.frame.time < 2000")
    assert not run_for(page, 3000) and page.evaluate(f"{LIVE}.frame.pde.active") < 0.05


def test_a_link_restores_the_settings_and_the_copied_call_has_them(live):
    permissions = ["clipboard-read", "clipboard-write"]
    page = live("#alpha=135deg&speed=0.4&seed=5", permissions=permissions, **STILL)
    page.get_by_role("slider", name="Dx").press("End")
    expect(page).to_have_url(re.compile("diffusion=1&"))
    page.reload()
    page.wait_for_function(LIVE)
    page.get_by_role("button", name="Copy the Python").click()
    code, names = page.evaluate("navigator.clipboard.readText()"), {}
    exec(code.replace("(model, ", "(model, t_end=0, "), names)
    assert names["model"] == jl.Model(3 * np.pi / 4, speed=0.4, diffusion=1)
    np.testing.assert_allclose(picture(page), jl.density(names["pde"]), atol=1e-9)
    x = page.evaluate(f"[...{LIVE}.frame.swarm.x]")
    np.testing.assert_allclose(x, names["agents"]["position"][0, :, 0])


def test_a_link_turns_the_cone_and_the_range_goes_to_no_limit_and_back(live):
    page = live("#misalignment=-45deg&vision_range=150&start=ring")
    run_for(page, 1000)
    expect(page.locator(".jx-readout")).to_contain_text("turns clockwise at")
    page.get_by_role("slider", name="Range").press("End")
    expect(page).to_have_url(re.compile("misalignment=-45deg&vision_range=Infinity&"))
    page.reload()
    page.wait_for_function(LIVE)
    assert jl.Model(**page.evaluate(f"{LIVE}.frame.model")) == jl.Model(misalignment=-np.pi / 4)


def test_a_bad_address_is_clamped_or_dropped(live):
    page = live("#alpha=1e999&speed=-3&diffusion=many&seed=9e99&start=constructor&side=1", **STILL)
    for name, shown in (("Half-angle", "π"), ("Speed", "0"), ("Dx", "0.02")):
        expect(page.get_by_role("slider", name=name)).to_have_attribute("aria-valuetext", shown)
    assert page.evaluate(f"[{LIVE}.settings.seed, {LIVE}.settings.start]") == [2**32 - 1, "random"]
    assert page.evaluate(f"{LIVE}.frame.mass") == pytest.approx(1)


def test_another_chapter_links_to_its_own_case(visit):
    page = visit("notebooks/12-polygons", **STILL)
    page.get_by_role("link", name="watch both").click()
    expect(page.get_by_role("slider", name="Half-angle")).to_have_attribute(
        "aria-valuetext", "π/12"
    )
    expect(page.get_by_label("ring", exact=True)).to_be_checked()


def test_a_mouse_and_a_finger_paint_where_they_point(live):
    page = live("#start=uniform", has_touch=True, **STILL)
    canvas = page.get_by_role("img", name="The PDE's density. Drag")
    size = canvas.bounding_box()["width"]
    canvas.click(position={"x": size / 4, "y": size / 4})
    page.wait_for_function(f"{LIVE}.frame.picture[48 * 64 + 16] > 3 * {LIVE}.frame.picture[0]")
    canvas.tap(position={"x": 3 * size / 4, "y": size / 4})
    page.wait_for_function(f"{LIVE}.frame.picture[48 * 64 + 48] > 3 * {LIVE}.frame.picture[0]")
    assert page.evaluate(f"{LIVE}.frame.mass") == pytest.approx(1, abs=1e-10)


def test_the_views_add_up_and_a_heading_has_the_librarys_contour(live):
    page, views = live("#start=ring", **STILL), {}
    start = jl.solve_pde(initial=jl.solve_radial(), t_end=0)
    for name in ("active", "inactive", "total", "heading"):
        before = page.evaluate(f"{LIVE}.frame.picture.join()")
        page.get_by_label(name, exact=True).check()
        page.wait_for_function(f"(before) => {LIVE}.frame.picture.join() != before", arg=before)
        views[name] = picture(page)
    np.testing.assert_allclose(views["active"] + views["inactive"], views["total"], atol=1e-9)
    assert jl.l1_distance(jl.density(start).copy(data=views["total"]), start) < 0.1
    shown = start.assign(density=start["density"].copy(data=views["total"][None]))
    ratio = np.reshape(page.evaluate(f"[...{LIVE}.frame.ratio]"), (64, 64))
    np.testing.assert_allclose(ratio, jl.perception_field(shown, 0)[0], atol=1e-4)
