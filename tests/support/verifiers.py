"""A test that forges a record takes `verify` from here, so that the page must agree with the command."""

import base64
import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from documents.record import verifier
from documents.record.problems import RecordError
from documents.verifier.page import FILE_NAME, verifier_page
from harness.services import chromium_path
from tests.support.browser import launch

VERIFY = """files => downtick.verify(JSON.parse(files).map(
    ([name, content]) => new File([Uint8Array.from(atob(content), letter => letter.charCodeAt(0))], name)
)).then(JSON.stringify)"""
REPLAY = """async scenarios => {
    const results = [];
    for (const each of JSON.parse(scenarios)) results.push(await downtick.replay(each).catch(String));
    return JSON.stringify(results);
}"""


class OfflinePage:
    """The page, opened from disk when first needed. It has a thread of its own, since a test that runs a loop cannot
    do so under Playwright's."""

    def __init__(self):
        self.thread = None

    def _open(self):
        self.stack = ExitStack()
        path = Path(self.stack.enter_context(tempfile.TemporaryDirectory())) / FILE_NAME
        path.write_bytes(verifier_page())
        playwright = self.stack.enter_context(sync_playwright())
        browser = self.stack.enter_context(launch(playwright))
        self.page = browser.new_page(offline=True)
        self.page.goto(path.as_uri())

    def _call(self, script, argument):
        if not self.thread:
            self.thread = ThreadPoolExecutor(1)
            self.thread.submit(self._open).result()
        return json.loads(self.thread.submit(self.page.evaluate, script, json.dumps(argument)).result())

    def verify(self, files):
        """`files` maps names to bytes. Gives the report that the page would show."""
        report = self._call(VERIFY, [[name, base64.b64encode(content).decode()] for name, content in files.items()])
        assert report.get("finished", True), report["problem"]
        return report

    def replay(self, scenarios):
        """A result for each, or a sentence for one that is malformed."""
        return self._call(REPLAY, scenarios)

    def close(self):
        if self.thread:
            self.thread.submit(self.stack.close).result()
            self.thread.shutdown()
            self.thread = None


page = OfflinePage()


@pytest.fixture(scope="session", autouse=True)
def _close_the_verifier_page():
    yield
    page.close()


def page_agrees(verifies, content, receipt=None, key=None):
    """Gives the page's report. Without Chromium there is none, and the tests marked `browser` say so."""
    if not chromium_path():
        return None
    given = {"record.zip": content, "receipt.json": receipt, "key.pem": key}
    report = page.verify({name: each for name, each in given.items() if each is not None})
    assert (report["verdict"] == "verified") == verifies, f"the page disagrees with the command: {report}"
    return report


def verify(content, **given):
    try:
        verdict = verifier.verify(content, **given)
    except RecordError:
        page_agrees(False, content, **given)
        raise
    if report := page_agrees(True, content, **given):
        assert report["fingerprint"] == verdict.fingerprint
        assert bool(report["missing"]) == bool(verdict.caveat)
        assert ("not marked as a trial" in " ".join(report["warnings"])) == bool(verdict.warning)
        for fate in ("no later", "replaced by", "void", "rejected", "revised by", "left out", "stand"):
            assert (fate in " ".join(report["receipts"])) == (fate in verdict.receipt), (report, verdict)
    return verdict
