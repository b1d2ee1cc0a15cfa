"""What a reader does, and can see."""

import os
import sys
from pathlib import Path

import pytest

LIVE = "document.querySelector('.jx-live')?.janus"
LAPTOP = {"viewport": {"width": 1366, "height": 768}}
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True}
AXE = Path(sys.prefix) / "node_modules" / "axe-core" / "axe.min.js"
IN_VIEW = """(part) => {
    const { left, right, top, bottom } = part.getBoundingClientRect();
    const isOurs = (y) => part.contains(document.elementFromPoint((left + right) / 2, y));
    return isOurs(top + 2) && isOurs(bottom - 2);
}"""
CHECK = """async (within) => {
    document.querySelectorAll("article details").forEach((each) => { each.open = true; });
    document.head.append(Object.assign(document.createElement("style"), {
        textContent: "* { transition: none !important; }",
    }));
    // Coloured code and typeset maths are most of the work, and look the same on every page.
    if (within !== "html") for (const each of document.querySelectorAll("pre, mjx-container"))
        each.replaceChildren(each.textContent);
    // The theme lets the keyboard into a box that scrolls, but only a moment after a resize.
    const isLeftOut = (box) => box.scrollWidth > box.clientWidth && box.tabIndex < 0;
    for (let tries = 20; tries-- && [...document.querySelectorAll("pre")].some(isLeftOut); )
        await new Promise((go) => setTimeout(go, 100));
    // Preloading would ask for the theme's imported styles at the wrong address.
    const found = [], quietly = { resultTypes: ["violations"], preload: false };
    // Only the colours differ between the themes.
    const themes = { light: {}, dark: { runOnly: ["color-contrast", "link-in-text-block"] } };
    for (const [theme, rules] of Object.entries(themes)) {
        document.documentElement.dataset.theme = theme;
        const { violations } = await axe.run(within, { ...rules, ...quietly });
        found.push(...violations.map(({ id, nodes }) =>
            `${theme} ${id}: ${nodes.length} such as ${nodes[0].html} ${nodes[0].failureSummary}`));
    }
    return found;
}"""


def unavailable(reason):
    (pytest.fail if os.environ.get("JANUS_REQUIRE_BROWSER") else pytest.skip)(reason)


def unfold(page):
    page.locator(".jx-fold").first.wait_for()
    page.locator(".jx-fold").evaluate_all("(all) => all.forEach((each) => { each.open = true; })")


def is_in_view(part):
    """Whether it is on the screen from top to bottom, with nothing over it."""
    return part.evaluate(IN_VIEW)


def swipe(page, start, end):
    finger = page.context.new_cdp_session(page)
    for step in range(11):
        x, y = (a + (b - a) * step / 10 for a, b in zip(start, end, strict=True))
        touch = {"type": "touchMove" if step else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        finger.send("Input.dispatchTouchEvent", touch)
    page.wait_for_timeout(150)  # a finger that rests before it lifts does not fling the page
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def violations(page, within):
    """What axe-core finds wrong, in both themes."""
    if not AXE.exists():
        unavailable("axe-core is not installed; `make test` installs it, with npm")
    page.add_script_tag(path=AXE)
    return page.evaluate(CHECK, within)
