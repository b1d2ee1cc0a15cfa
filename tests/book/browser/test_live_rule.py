"""The live explorer's weight and response. It stands alone here, so the book need not be built."""

import re
import warnings

import numpy as np
import pytest
from playwright.sync_api import expect

import janus_lib as jl
from janus_book.explorers.live import _HEADINGS, RULES, WORKER, live_explorer
from janus_book.explorers.pages import asset
from tests.book.browser.reader import LIVE, swipe
from tests.book.browser.test_live_address import follow

WEIGHT = "0.2,1,0.9,0.4,0.6,0.3,0.1,0.2,0.05,0,0,0.1"
RESPONSE = "0.1,0,0.1,0.2,0.3,0.5,0.7,0.9,1,1,0.8,0.5,0.4,0.3"
RUN = """([model, until, scheme]) => {
    const live = new LiveModel(model, { start: "random", seed: 0, scheme }, { n: 100, dt: 2 });
    const { active } = live.frame("total", 0, true).swarm;
    live.swarm.step(2, () => 0);
    while (live.pde.time < until) live.pde.advance(until);
    const { picture, pde } = live.frame("total", 0, true);
    return [[...picture], pde.active, [[...live.swarm.x], [...live.swarm.y]], active];
}"""


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    path, errors = tmp_path_factory.mktemp("rule") / "explorer.html", []
    path.write_text(f'<meta charset="utf-8">{live_explorer().html}', encoding="utf-8")
    phone = {"viewport": {"width": 390, "height": 800}, "has_touch": True}
    page = browser.new_page(reduced_motion="reduce", **phone)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto(path.as_uri())
    page.wait_for_function(LIVE)
    for script in WORKER[:-1]:
        page.add_script_tag(content=asset(f"{script}.js"))
    yield page
    page.close()
    assert not errors


def copied_model(page):
    names = {}
    exec(page.locator("pre").text_content().partition("\n)\n")[0] + ")", names)
    return names["model"]


def plot(page, kind):
    return page.get_by_role("slider", name=kind)


def point(page, kind, index):
    plot(page, kind).evaluate("(plot) => plot.scrollIntoView({ block: 'end' })")
    box = plot(page, kind).locator("circle").nth(index).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def wait_for_curve(page, kind, heights):
    wanted = f"{LIVE}.frame.model.{kind} + '' == '{heights}'"
    page.wait_for_function(wanted, timeout=5000)


def test_the_curves_are_folded_away_until_an_address_holds_one(page):
    page.evaluate("document.querySelectorAll('details').forEach((each) => { each.open = false; })")
    follow(page, "speed=0.4&weight=paper")
    expect(plot(page, "weight")).to_be_hidden()
    assert not re.search("weight|response", page.locator("pre").text_content())
    follow(page, "response=hill=8")
    expect(page.get_by_role("button", name="Soft", exact=True, pressed=True)).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize(
    ("weight", "response", "until"),
    [
        (WEIGHT, RESPONSE, 600),
        ("exp=60", "hill=8", 300),
        ("gauss=60", "band=0.5..1.2", 0),
        ("power=1.5", "hill=2", 0),
        ("flat", "hill=2", 0),
    ],
    ids=["drawn", "exp", "gauss", "power", "flat"],
)
@pytest.mark.parametrize("scheme", _HEADINGS)
@pytest.mark.filterwarnings("ignore:this weight changes too fast")
def test_both_models_do_what_the_copied_python_does(page, weight, response, until, scheme):
    sent, said = follow(page, f"weight={weight}&response={response}&vision_range=150")
    model = copied_model(page)
    density, active, places, swimming = page.evaluate(RUN, [sent, until, scheme])
    exact = jl.solve_pde(
        model, 64, _HEADINGS[scheme], until, scheme=scheme, tolerance=1e-5, times=1
    )
    ours = jl.density(exact).copy(data=np.reshape(density, (64, 64)))
    swims = float(exact["active_density"][-1].sum() / exact["density"][-1].sum())
    assert not said and jl.l1_distance(ours, exact) < 0.005
    assert active == pytest.approx(swims, abs=0.005)
    quiet = model.replace(diffusion=0, rotational_diffusion=0)
    agents = jl.simulate_agents(quiet, 100, dt=2, t_end=2, times=2)
    np.testing.assert_allclose(np.transpose(places), agents["position"][-1], atol=2e-3)
    assert swimming == pytest.approx(float(agents["active"][0].mean()), abs=2e-3)


def test_a_preset_changes_both_models_without_a_restart_and_the_papers_undoes_it(page):
    follow(page, "start=ring&response=band=2..3")
    page.get_by_role("button", name="Play").click()
    page.wait_for_function(f"{LIVE}.frame.time > 20")
    page.get_by_role("button", name="Pause").click()
    shares = {}
    for kind in RULES:
        buttons = page.get_by_role("group", name=f"Presets for the {kind}")
        for name, curve in reversed(RULES[kind].items()):
            buttons.get_by_role("button", name=name, exact=True).click()
            wait_for_curve(page, kind, curve or "null")
            assert getattr(copied_model(page), kind) == curve
            shares[kind, name] = page.evaluate(
                f"[{LIVE}.frame.pde.active, {LIVE}.frame.swarm.active]"
            )
    assert all(len(set(each)) == len(shares) for each in np.transpose([*shares.values()]))
    assert page.evaluate(f"{LIVE}.frame.time") > 20
    expect(page).to_have_url(re.compile("vision_range=Infinity&scheme=upwind&start=ring&seed=0$"))


def test_a_mouse_moves_one_point_or_draws_across_many_and_the_address_keeps_them(page):
    follow(page, "weight=flat")
    (x, top), (far, _) = point(page, "weight", 2), point(page, "weight", 8)
    page.mouse.move(x, top)
    page.mouse.down()
    page.mouse.move(x + 3, top + 30)
    page.mouse.move(x + 4, top + 300)
    wait_for_curve(page, "weight", "1,1,0,1,1,1,1,1,1,1,1,1")
    page.mouse.move(far + 2, top + 300)
    page.mouse.up()
    page.mouse.move(far + 60, top + 50)
    drawn = "1,1,0,0,0,0,0,0,0,1,1,1"
    expect(page).to_have_url(re.compile(f"&weight={drawn}&"))
    assert follow(page, page.url.partition("#")[2])[0]["weight"] == list(map(int, drawn.split(",")))


def test_a_finger_taps_a_point_or_draws_sideways_and_otherwise_scrolls(page):
    follow(page, "weight=flat")
    (x, top), (_, bottom) = point(page, "response", 11), point(page, "response", 0)
    before = page.evaluate("scrollY")
    swipe(page, (x, top + 10), (x + 5, bottom + 50))
    page.wait_for_function(f"scrollY < {before} - 20")
    assert copied_model(page).response is None
    (x, top), (left, bottom) = point(page, "response", 11), point(page, "response", 0)
    page.touchscreen.tap(x, (top + bottom) / 2)
    page.wait_for_function(f"Math.abs({LIVE}.frame.model.response?.[11] - 0.5) < 0.02")
    assert copied_model(page).response([0.9, 1.75, 2]) == pytest.approx([0, 1, 0.5], abs=0.02)
    swipe(page, (left, top - 2), (x + 5, top - 2))
    wait_for_curve(page, "response", ",".join("1" * 14))


def test_undo_brings_back_the_curves_and_the_seed_that_a_preset_took(page):
    follow(page, f"weight={WEIGHT}&seed=9")
    page.get_by_text("Cases to try").click()
    page.get_by_role("button", name="Walls").click()
    wait_for_curve(page, "weight", "null")
    page.get_by_role("button", name="Undo").click()
    wait_for_curve(page, "weight", WEIGHT)
    expect(page).to_have_url(re.compile(f"alpha=90deg.*weight={WEIGHT}&.*seed=9$"))


@pytest.mark.parametrize("weight", ["gauss=1", "exp=5", "power=1.5", "exp=60", "flat"])
def test_a_weight_too_steep_for_the_cells_gets_the_librarys_warning(page, weight):
    follow(page, f"weight={weight}")
    with warnings.catch_warnings(record=True, action="always") as raised:
        jl.solve_pde(jl.Model(weight=weight), t_end=0)
    said = " ".join(str(each.message) for each in raised)
    shown = " ".join(page.locator(".jx-notice").all_text_contents())
    assert re.findall(r"off by (\S+%)", shown) == re.findall(r"off by \+?(\S+%)", said)
    assert ("off by" in shown) == (weight in ("gauss=1", "exp=5", "power=1.5"))
    follow(page, f"weight={weight}&scheme=muscl")
    expect(page.get_by_text("off by")).to_be_hidden()


def test_the_keys_move_a_point_but_not_the_last_that_holds_the_weight_up(page):
    follow(page, "weight=0,0.1,0,0,0,0,0,0,0,1,1,1")
    weight = plot(page, "weight")
    for key in ["ArrowLeft"] * 11 + ["ArrowRight", "ArrowDown", "ArrowDown"]:
        weight.press(key)
    expect(page.get_by_role("alert")).to_contain_text("above zero somewhere within 125 µm")
    expect(weight).to_have_attribute("aria-valuetext", "0.05 at 10 µm")
    weight.press("PageUp")
    wait_for_curve(page, "weight", "0,0.3,0,0,0,0,0,0,0,1,1,1")
    expect(page.get_by_text("above zero somewhere")).to_be_hidden()


def test_a_bad_curve_in_an_address_is_named_and_the_papers_is_used(page):
    for address, note in {
        "weight=1,0.5": "is not 12 heights from 0 to 1",
        f"response=2{RESPONSE[3:]}": "is not 14 heights from 0 to 1",
        f"weight={WEIGHT[3:]}": "is not 12 heights from 0 to 1",
        "weight=0,0,0,0,0,0,0,0,0,1,1,1": "is zero everywhere within 125 µm",
        "weight=power=2": "power=0.5 (0 to 1.5)",
        "weight=hill=8": "or one of flat",
        "response=band=2..1": "or one of hill=8",
        "response=": "or one of hill=8",
    }.items():
        model, said = follow(page, address)
        assert f"“{address}”" in said and note in said and "so the paper's is used" in said
        assert model["weight"] is model["response"] is None
