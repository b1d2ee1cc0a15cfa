"""The live explorer, as a reader uses it."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import janus_lib as jl
from tests.book.browser.reader import LAPTOP, LIVE, PHONE, is_in_view, swipe, unfold

CHAPTER = "notebooks/09-explorer"
STILL = {"reduced_motion": "reduce"}


@pytest.fixture
def live(visit):
    def live(address="", unfolded=True, **settings):
        page = visit(CHAPTER, address, **settings)
        page.locator(".jx-live").scroll_into_view_if_needed()
        page.wait_for_function(LIVE)
        if unfolded:
            unfold(page)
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
    assert before["radius"] == pytest.approx(jl.annulus(jl.solve_radial()).radius, rel=0.04)
    expect(page.locator(".jx-readout")).to_contain_text(
        re.compile("PDE: ring.*Particles: ring.*Theory: ring of radius 59", re.S)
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
    expect(page.get_by_text("Copied.")).to_be_visible()
    code, names = page.evaluate("navigator.clipboard.readText()"), {}
    exec(code.replace("(model, ", "(model, t_end=0, ").replace("plt.show()", ""), names)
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
    for name, shown in (("Half-angle", "π"), ("Speed, µm", "0"), ("Dx", "0.02")):
        expect(page.get_by_role("slider", name=name)).to_have_attribute("aria-valuetext", shown)
    assert page.evaluate(f"[{LIVE}.settings.seed, {LIVE}.settings.start]") == [2**53 - 1, "random"]
    assert page.evaluate(f"{LIVE}.frame.mass") == pytest.approx(1)


def test_another_chapter_links_to_its_own_case(visit):
    page = visit("notebooks/12-polygons", **STILL)
    page.get_by_role("link", name="watch both").click()
    unfold(page)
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


def test_the_copied_call_prints_and_draws_the_ring(live, capsys, monkeypatch):
    drawn = []
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: drawn.extend(names["axes"].lines))
    exec(live(**STILL).locator(".jx-live pre").text_content(), names := {})
    assert re.fullmatch(r"PDE: ring of .*\nParticles: ring of .*\n", capsys.readouterr().out)
    assert {"PDE", "Particles"} <= {line.get_label() for line in drawn}


@pytest.mark.parametrize("chapter", [CHAPTER, "notebooks/09b-lab"])
def test_a_laptop_shows_the_pictures_sliders_and_measures_without_scrolling(visit, chapter):
    page = visit(chapter, **LAPTOP, **STILL)
    page.wait_for_function(f"{LIVE}?.theory")
    parts = page.locator(".jx-live :is(.jx-stage > div, .jx-readout, .jx-main input, .jx-buttons)")
    assert parts.count() == 8 and page.evaluate("scrollY") == 0
    assert all(is_in_view(part) for part in parts.all() if part.bounding_box()["height"])
    assert page.locator(".jx-stage polyline[stroke-dasharray='4 3']").count() == 1


def test_a_phone_shows_the_pictures_with_whichever_slider_is_moved(live):
    page = live(**PHONE, **STILL)
    sliders = page.locator(".jx-live").get_by_role("slider").all()
    assert len(sliders) == 9
    for slider in (*sliders, *sliders[::-1]):
        slider.focus()
        assert is_in_view(slider)
        assert all(map(is_in_view, page.locator(".jx-stage").get_by_role("img").all()))


def test_the_theory_is_drawn_only_where_it_applies(live):
    page = live("#misalignment=45deg&start=ring", **STILL)
    expect(page.locator(".jx-readout")).to_contain_text("not drawn, since it cannot treat a turned")
    assert page.locator(".jx-live polyline[stroke-dasharray='4 3']").count() == 0


def test_a_followed_particle_crosses_stops_facing_outwards_and_turns_back(live):
    page = live("#scheme=muscl&start=ring", unfolded=False, **STILL)
    page.get_by_role("button", name="Follow a particle").click()
    story = page.locator(".jx-story")
    expect(story).to_contain_text("so it swims")
    x, y, heading = (page.evaluate(f"{LIVE}.frame.followed.{k}") for k in ("x", "y", "heading"))
    others = page.evaluate(f"['x', 'y'].map((row) => [...{LIVE}.frame.swarm[row]])")
    seen = jl.perception(*others, np.full(500, heading), jl.Model())[others[0].index(x)]
    expect(story).to_contain_text(f"perceives {seen / jl.Model().threshold(500):.2f} times")
    assert np.hypot(x - 125, y - 125) < 10
    page.get_by_role("button", name="Play").click()
    stop = page.wait_for_function(
        f"!{LIVE}.frame.followed.isActive && {LIVE}.frame.followed", timeout=120_000
    ).json_value()
    place = complex(stop["x"] - 125, stop["y"] - 125)
    assert abs(place) > 57 / 2 and (place * np.exp(-1j * stop["heading"])).real > 0
    assert len(stop["trail"]) > 50
    expect(story).to_contain_text("so it swims", timeout=120_000)
    page.get_by_role("button", name="Follow a particle").click()
    expect(story).to_be_empty()


def test_a_quick_stroke_paints_a_line(live):
    page = live("#start=uniform", unfolded=False, **STILL)
    box = page.get_by_role("img", name="The PDE's density. Drag").bounding_box()
    page.mouse.move(box["x"] + 0.1 * box["width"], middle := box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.9 * box["width"], middle)
    page.wait_for_function(f"{LIVE}.frame.picture[32 * 64 + 55] > 3 * {LIVE}.frame.picture[0]")
    assert picture(page)[32, 8:56].min() > 3 * picture(page)[0, 0]


def test_a_finger_that_scrolls_does_not_paint(live):
    page = live("#start=uniform", unfolded=False, **PHONE, **STILL)
    box = page.get_by_role("img", name="The PDE's density. Drag").bounding_box()
    before, x, y = page.evaluate("scrollY"), box["x"] + 50, box["y"] + 150
    swipe(page, (x, y), (x + 5, y - 120))
    page.wait_for_function(f"scrollY > {before} + 50")
    page.get_by_role("slider", name="Threshold").press("End")
    page.wait_for_function(f"{LIVE}.frame.model.threshold_ratio == 1.5")
    assert np.ptp(picture(page)) == 0


def test_a_link_to_a_heading_leaves_the_settings_in_the_address(live):
    page = live("#response=hill=8&seed=4", unfolded=False, **LAPTOP, **STILL)
    page.locator(".bd-toc-nav").get_by_role("link", name="What to distrust").click()
    page.wait_for_function("scrollY > 500")
    expect(page).to_have_url(re.compile("response=hill=8.*seed=4$"))
    page.reload()
    page.wait_for_function(f"{LIVE}?.frame.model.response == 'hill=8'")
