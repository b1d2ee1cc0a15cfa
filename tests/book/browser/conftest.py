import functools
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.browser import chromium
from tests import ROOT
from tests.book.browser.reader import unavailable

PAGES = ROOT / "_build" / "html"


@pytest.fixture(scope="package")
def browser():
    program = chromium()
    if program is None:
        unavailable("Chromium is not on PATH; install it, or set JANUS_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="package")
def site():
    if not (PAGES / "index.html").exists():
        unavailable("the book is not built; run `make book`")
    handler = functools.partial(QuietHandler, directory=PAGES)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def visit(browser, site):
    """Opens a page of the book. Requests that would leave it are stopped, and fail the test."""
    contexts, problems = [], []

    def stop(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def visit(name, address="", from_disk=False, **settings):
        root = PAGES.as_uri() if from_disk else site
        contexts.append(browser.new_context(**settings))
        contexts[-1].route(lambda url: not url.startswith((root, "blob:")), stop)
        page = contexts[-1].new_page()
        page.on("console", lambda note: note.type == "error" and problems.append(note.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.goto(f"{root}/{name}.html{address}")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not problems
