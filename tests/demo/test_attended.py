"""The demo as a newcomer meets it. It holds every stage of an auction, so each role's pages are checked here too."""

import os
import sys

import httpx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from harness.services import ROOT, Process, free_port, listening, wait_until

pytestmark = pytest.mark.browser
WCAG_22_AA = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 390, "height": 800}


class Demo(Process):
    def __init__(self, folder):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = [sys.executable, "-m", "downtick", "demo", "--seed", "1", "--data", folder, "--port", str(self.port)]
        super().__init__(command, folder / "demo.log", cwd=ROOT)

    def start(self):
        super().start()
        wait_until(lambda: listening(self.port) or not self.running, "the demo", seconds=400)
        assert self.running, self.log.read_text()


@pytest.fixture
def demo(tmp_path):
    process = Demo(tmp_path)
    try:
        process.start()
        yield process
    finally:
        process.kill()
    assert "Traceback" not in process.log.read_text(), process.log.read_text()


def bid_as_before(page, first=None):
    for product in ("17-month", "29-month", "41-month") if first else ():
        page.get_by_label(f"Tranches of {product}").fill(first)
    page.get_by_role("button", name="Review bid").click()
    page.get_by_role("button", name="Confirm bid").click()
    confirmation = page.locator("#confirmation").inner_text()
    page.locator("main a.primary").click()
    return confirmation


def faults_of(page, name):
    found = [
        f"{name}: {violation['id']} at {violation['nodes'][0]['target']}"
        for violation in Axe().run(page, options=WCAG_22_AA).response["violations"]
    ]
    for width, viewport in (("phone", PHONE), ("desktop", DESKTOP)):
        page.set_viewport_size(viewport)
        if page.evaluate("document.documentElement.scrollWidth") > viewport["width"]:
            found.append(f"{name}: wider than a {width}")
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name.replace('/', '')}-{width}.png", full_page=True)
    return found


def walk(page, role):
    """The role's home page, and each of its tabs once, in the first auction that has it."""
    page.goto(f"/demo/as/{role}/")
    page.goto("/home/")
    faults, seen = faults_of(page, f"{role}-home"), set()
    links = page.locator("main a[href^='/a/']").evaluate_all("links => links.map(link => link.pathname)")
    for auction in dict.fromkeys(link.split("/")[2] for link in links):
        page.goto(f"/a/{auction}/")
        for path in page.locator("#tabs a").evaluate_all("tabs => tabs.map(tab => tab.pathname)"):
            if (tab := path.split(auction)[1]) not in seen:
                seen.add(tab)
                assert page.goto(path).ok, path
                faults += faults_of(page, f"{role}-{tab}")
    assert seen, role
    return faults


def test_a_visitor_bids_the_demo_carries_on_after_a_stop_and_every_page_is_accessible(demo, visit):
    page = visit(demo.url, path="/demo/")
    faults = faults_of(page, "landing")
    page.get_by_role("link", name="Enter as bidder").click()
    page.get_by_role("button", name="Start the auction").click()
    bid_as_before(page, first="12")
    page.get_by_role("button", name="End this phase now").click()
    expect(page.locator("#report")).to_contain_text("Report of round 1")
    expect(page.locator("#bid-form")).to_contain_text("round 2")
    confirmation = bid_as_before(page)

    demo.kill()
    expect(page.locator("#connection")).to_contain_text("No connection")
    demo.start()
    expect(page.locator("#connection")).to_have_text("Connected")
    page.reload()
    expect(page.locator("#bid-state")).to_contain_text(confirmation)

    relayed = httpx.get(f"{demo.url}/demo/as/manager/", headers={"X-Forwarded-For": "192.0.2.1"}, trust_env=False)
    assert relayed.status_code == 404

    for role in ("bidder", "manager", "commission", "utility", "applicant"):
        faults += walk(page, role)
    page.goto("/")
    faults += faults_of(page, "public-home")
    for number, path in enumerate(page.locator("main a[href^='/auctions/']").evaluate_all("a => a.map(a => a.href)")):
        page.goto(path)
        faults += faults_of(page, f"public-{number}")
    assert not faults, "\n".join(faults)
