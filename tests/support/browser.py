"""Chromium, with a separate session for each person. Mark tests that use it `browser`."""

import os
from contextlib import ExitStack
from functools import cache

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from harness.services import chromium_path
from tests.support.world import signed_in

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# Fewer processes, and a frame that is kept from page to page: a quarter less work for each page.
THRIFTY = ["--in-process-gpu", "--enable-features=NetworkServiceInProcess2,RenderDocument:level/crashed-frame"]
PATIENCE_MS = 45_000

_running = ExitStack()


def pytest_configure(config):
    """Playwright's driver is a Node program. This spares it compiling itself at every start."""
    os.environ.setdefault("NODE_COMPILE_CACHE", str(config.cache.mkdir("node")))


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET + THRIFTY)


@cache
def _shared_browser():
    _running.callback(_shared_browser.cache_clear)
    expect.set_options(timeout=PATIENCE_MS)
    own = connections["default"]
    playwright = _running.enter_context(sync_playwright())
    connections["default"] = own  # While Playwright's loop runs, Django would give this thread a second one.
    return _running.enter_context(launch(playwright))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(nextitem):
    """Tests that follow each other share the browser. No other test can run under Playwright's loop."""
    try:
        return (yield)
    finally:
        if "chromium" not in getattr(nextitem, "fixturenames", ()):
            _running.close()


@pytest.fixture
def chromium():
    browser = _shared_browser()
    yield browser
    for context in browser.contexts:
        context.close()


@pytest.fixture
def visit(chromium):
    """`visit(base_url, user, path)` gives a page. A script error or a breach of the content policy fails the test."""
    faults = []

    def open_page(base_url, user=None, path="/", **options):
        context = chromium.new_context(base_url=base_url, **{"viewport": {"width": 1280, "height": 900}, **options})
        context.set_default_timeout(PATIENCE_MS)
        cookies = signed_in(user).cookies if user else {}
        context.add_cookies([{"name": name, "value": each.value, "url": base_url} for name, each in cookies.items()])
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.goto(path)
        return page

    yield open_page
    assert not faults
