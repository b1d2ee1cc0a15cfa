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

CHAPTER = "09-explorer"


@pytest.fixture
def lab(browser, tmp_path):
    for ending in ("ipynb", "py"):
        shutil.copy(ROOT / "notebooks" / f"{CHAPTER}.{ending}", tmp_path)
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
    environment = os.environ | KERNEL_ENVIRONMENT | folders
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL
    ) as server:
        try:
            deadline = time.monotonic() + 90
            while not (ready := list(home.glob("RUNTIME/jpserver-*-open.html"))):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
            port = json.loads(next(ready[0].parent.glob("jpserver-*.json")).read_text())["port"]
            page = browser.new_page(viewport={"width": 1200, "height": 1800})
            page.goto(f"http://127.0.0.1:{port}/lab/tree/{CHAPTER}.ipynb?token={token}")
            yield page
            page.close()
        finally:
            server.terminate()


def test_raising_the_threshold_shrinks_the_ring_in_jupyterlab(lab):
    lab.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'",
        timeout=90_000,
    )
    lab.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    done = lab.get_by_text(re.compile("^Done, t = 10,000 s"))

    def radius():
        return float(re.search(r"radius ([\d.]+)", done.inner_text(timeout=90_000))[1])

    before = radius()
    lab.locator(".widget-slider", has_text="threshold").get_by_role("slider").press("PageUp")
    expect(lab.locator("pre", has_text="threshold_ratio=1.")).to_contain_text(
        "t_end=10000", timeout=90_000
    )
    assert radius() < before
