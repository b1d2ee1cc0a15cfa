import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from book.tools.chapters import KERNEL_ENVIRONMENT
from book.tools.website import ROOT

IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"


@pytest.fixture(scope="module")
def open_in_lab(browser, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("lab")

    def open_in_lab(chapter):
        for ending in ("ipynb", "py"):
            shutil.copy(ROOT / "notebooks" / f"{chapter}.{ending}", tmp_path)
        page.goto(
            f"http://127.0.0.1:{port}/lab/workspaces/{chapter}/tree/{chapter}.ipynb?token={token}"
        )
        page.wait_for_function(IDLE, timeout=90_000)
        return page

    token, home = secrets.token_hex(), tmp_path / ".jupyter"
    folders = {f"JUPYTER_{name}_DIR": str(home / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        # JupyterLab would otherwise ask the internet for news, updates and extensions.
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    environment = os.environ | KERNEL_ENVIRONMENT | folders | {"XDG_CACHE_HOME": str(home)}
    environment["JANUS_PROGRESS"] = "1"
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL
    ) as server:
        try:
            deadline = time.monotonic() + 90
            while not (ready := list(home.glob("RUNTIME/jpserver-*-open.html"))):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
            port = json.loads(next(ready[0].parent.glob("jpserver-*.json")).read_text())["port"]
            page = browser.new_page(viewport={"width": 1200, "height": 5000})
            page.on("dialog", lambda dialog: dialog.accept())  # "leave without saving?"
            yield open_in_lab
            page.close()
        finally:
            server.terminate()


def test_a_rerun_chapter_reads_as_prose_with_the_readers_own_numbers(open_in_lab):
    lab = open_in_lab("03-annulus")
    notebook = lab.locator(".jp-Notebook")
    expect(notebook).to_contain_text("200 and 1000 agents")
    lab.evaluate("""() => {
        window.sawTheBar = false;
        new MutationObserver((changes) => {
            sawTheBar ||= changes.some(({ target }) => /^Simulating/.test(target.textContent));
        }).observe(document.body, { childList: true, subtree: true });
        for (const cell of jupyterapp.shell.currentWidget.content.model.sharedModel.cells)
            if (cell.getSource().includes("n=200,"))
                cell.setSource(cell.getSource().replace("n=200,", "n=400,"));
    }""")
    lab.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    sentence = lab.locator(".jp-RenderedMarkdown p", has_text="400 and 1000 agents")
    expect(sentence).to_contain_text("computed just now", timeout=90_000)
    expect(notebook).to_contain_text(re.compile(r"400 agents\s+ring of radius \d"), timeout=30_000)
    expect(notebook).to_contain_text("agents_200: nothing is stored for this code")
    expect(lab.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    assert "Simulating" not in notebook.inner_text() and lab.evaluate("sawTheBar")
    assert not re.search(r"\{glue|\{eq\}|\{cite|:::|\{ring\.|\$\$", notebook.inner_text())


def test_raising_the_threshold_shrinks_the_ring_in_jupyterlab(open_in_lab):
    lab = open_in_lab("09-explorer")
    lab.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    done = lab.get_by_text(re.compile("^Done, t = 10,000 s"))

    def radius():
        return float(re.search(r"radius ([\d.]+)", done.inner_text(timeout=90_000))[1])

    before = radius()
    expect(lab.locator(".jx-live .jx-readout")).to_contain_text("PDE: ring of", timeout=90_000)
    lab.locator(".widget-slider", has_text="threshold").get_by_role("slider").press("PageUp")
    expect(lab.locator(".widget-html pre", has_text="threshold_ratio=1.")).to_contain_text(
        "t_end=10000", timeout=90_000
    )
    assert radius() < before


def test_an_untrusted_front_page_lists_its_findings_with_small_pictures(open_in_lab):
    pictures = open_in_lab("index").locator(".jp-OutputArea a img")
    expect(pictures).to_have_count(4)
    boxes = [each.bounding_box() for each in pictures.all()]
    assert all(box["width"] < 120 and box["x"] == boxes[0]["x"] for box in boxes)
