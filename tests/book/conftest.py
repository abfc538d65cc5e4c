import functools
import http.server
import os
import re
import threading
from pathlib import Path

import pytest
from playwright.sync_api import Error, sync_playwright

from benchmarks.browser import executable
from tests.conftest import ROOT, lacking, python

BUILD = Path(os.environ.get("SIXDMA_BUILD", ROOT / "_build" / "test"))
PAGES = [
    w for w in (ROOT / "_toc.yml").read_text().split() if w.startswith(("notebooks/", "book/"))
]
READY = (
    """[...document.querySelectorAll(".sixdma-widget")].every((e) => e.querySelector(".ready"))"""
)


@pytest.fixture(scope="session")
def built():
    if not (BUILD / "html" / "index.html").exists():
        lacking("There is no test book: `make test` builds it.")
    return BUILD / "html"


@pytest.fixture(scope="session")
def site(built):
    """The book's address, under a sub-path of a static server."""

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    handler = functools.partial(Handler, directory=built.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    found = executable()
    with sync_playwright() as playwright:
        if not found and not Path(playwright.chromium.executable_path).exists():
            python("-m", "playwright", "install", "chromium")
        try:
            chromium = playwright.chromium.launch(executable_path=found)
        except Error as error:
            lacking(
                "No browser was found, and Playwright could not install one. Install Chromium, or "
                f"set SIXDMA_BROWSER. ({error.message.splitlines()[0]})"
            )
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, site):
    """Open a page. The test fails on any console error, or any failed or outside request."""
    faults, contexts = [], []

    def outside(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def go(name, width=1280, height=800, theme="light", query="", wait=True, **options):
        options = {"reduced_motion": "reduce", "color_scheme": theme} | options
        context = browser.new_context(viewport={"width": width, "height": height}, **options)
        contexts.append(context)
        context.route(re.compile(f"^(?!{re.escape(site)}|blob:|data:)"), outside)
        page = context.new_page()
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        if options.get("java_script_enabled", True):  # or else a script's request counts as failed
            page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
        page.on("response", lambda reply: reply.status >= 400 and faults.append(reply.url))
        page.goto(f"{site}{name}.html{query}")
        if wait:
            page.wait_for_function(READY)
        return page

    yield go
    for context in contexts:
        context.close()
    assert not faults
