"""Chromium, with a separate session for each person. Mark tests that use it `browser`."""

import os

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from harness.services import chromium_path
from tests.support.world import signed_in

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE_MS = 45_000


def pytest_configure(config):
    """Playwright's driver, a Node program, starts for each test. This spares it compiling itself every time."""
    os.environ.setdefault("NODE_COMPILE_CACHE", str(config.cache.mkdir("node")))


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)


@pytest.fixture
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()
        connections.close_all()  # While Playwright's loop runs, Django gives this thread a second connection.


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
