"""An explorer does no work unless it is playing and on screen.

Rest is counted in animation frames from the stop itself, since a fixed wait assumes a speed.
"""

import pytest

# Stops the explorer, and gives the seconds that it then simulates or asks its worker for.
WORK_AFTER = """async (root, stop) => {
    // Slow frames first, so that the explorer has fallen behind when it is stopped.
    for (let frame = 0; stop && frame < 5; frame++) {
        for (const until = performance.now() + 100; performance.now() < until; );
        await new Promise(requestAnimationFrame);
    }
    if (stop == "pause")
        [...root.querySelectorAll("button")].find((one) => one.textContent == "Pause").click();
    if (stop == "scroll away") await new Promise((hidden) => {
        new IntersectionObserver((seen) => seen.at(-1).isIntersecting || hidden()).observe(root);
        scrollTo(0, document.body.scrollHeight);
    });
    const post = Worker.prototype.postMessage, before = root.janus.swarm?.time;
    let asked = 0;
    Worker.prototype.postMessage = function (request) {
        asked += request.seconds;
        post.call(this, request);
    };
    for (let frame = 0; frame < 30; frame++) await new Promise(requestAnimationFrame);
    Worker.prototype.postMessage = post;
    return root.janus.swarm ? root.janus.swarm.time - before : asked;
}"""
HAS_RUN = "(root) => (root.janus.frame ?? root.janus.swarm).time > 200"


@pytest.mark.parametrize("stop", ["pause", "scroll away"])
@pytest.mark.parametrize(
    ("chapter", "selector"), [("index", ".jx-swarm"), ("09-explorer", ".jx-live")]
)
def test_it_waits_under_reduced_motion_and_rests_once_stopped(visit, chapter, selector, stop):
    page = visit(f"notebooks/{chapter}", reduced_motion="reduce")
    explorer = page.locator(selector)
    explorer.scroll_into_view_if_needed()
    page.wait_for_function("(root) => root.janus", arg=explorer.element_handle())
    assert explorer.evaluate(WORK_AFTER) == 0
    assert explorer.locator("img").is_visible() == (selector == ".jx-swarm")

    explorer.get_by_role("button", name="Play").click()
    page.wait_for_function(HAS_RUN, arg=explorer.element_handle())
    assert any(explorer.evaluate(WORK_AFTER) > 0 for _ in range(20))
    assert explorer.evaluate(WORK_AFTER, stop) == 0
