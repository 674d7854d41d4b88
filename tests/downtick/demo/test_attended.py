"""The demo as a newcomer meets it. It holds every stage of an auction, so each role's pages are checked here too."""

import re
import sys

import httpx
import pytest
from playwright.sync_api import expect

from harness.services import ROOT, Process, free_port, listening, wait_until
from tests.support.accessibility import faults_of

pytestmark = [pytest.mark.browser, pytest.mark.long]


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
def demo(demo_folder):
    process = Demo(demo_folder)
    try:
        process.start()
        yield process
    finally:
        process.kill()
    assert "Traceback" not in process.log.read_text(), process.log.read_text()


def bid_as_before(page, first=None):
    for product in ("17-month", "29-month", "41-month") if first else ():
        page.get_by_label(f"Tranches of {product}").fill(first)
    expect(page.locator(".worth.whole")).to_contain_text("MWh expected · value $")
    page.get_by_role("button", name="Review bid").click()
    page.get_by_role("button", name="Confirm bid").click()
    confirmation = page.locator("#confirmation").inner_text()
    page.locator("main a.primary").click()
    return confirmation


def walk(page, role, seen):
    """The role's home page, and each of its tabs that is not yet `seen`, in the first auction that has it."""
    page.goto(f"/demo/as/{role}/")
    if role == "commission":
        expect(page.get_by_role("heading", name="Dashboard")).to_be_attached()
        expect(page.locator("form[action*='/demo/']")).to_have_count(0)
    page.goto("/home/")
    expect(page.get_by_role("heading", name="My auctions")).to_be_visible()
    faults = faults_of(page, f"{role}-home")
    links = page.locator("main a[href^='/a/']").evaluate_all("links => links.map(link => link.pathname)")
    for auction in dict.fromkeys(link.split("/")[2] for link in links):
        page.goto(f"/a/{auction}/")
        for path in page.locator("#tabs a").evaluate_all("tabs => tabs.map(tab => tab.pathname)"):
            if (tab := path.split(auction)[1]) not in seen:
                seen.add(tab)
                assert page.goto(path).ok, path
                faults += faults_of(page, f"{role}-{tab}")
    return faults


def follow_feature_links(url):
    """Each opens its page for the right person, with nothing in the way."""
    with httpx.Client(base_url=url, follow_redirects=True, trust_env=False, timeout=60) as client:
        keys = re.findall(r'href="/demo/show/(\w+)/"', client.get("/demo/").text)
        pages = {key: client.get(f"/demo/show/{key}/") for key in keys}
    for key, page in pages.items():
        assert page.status_code == 200 and not page.url.path.startswith(("/demo/", "/accounts/")), key
    assert {"program", "desk", "brief", "log", "record", "rfp", "capacity", "billing"} <= pages.keys()
    assert "Write a plan" in pages["proxy"].text and "Nothing is stored yet" in pages["upload"].text
    assert "Margin call" in pages["collateral"].text and "Over 100%" not in pages["program"].text
    assert "Imaginary Light" in pages["library"].text and "not forecasts" in pages["simulation"].text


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

    follow_feature_links(demo.url)
    suppliers, officials = set(), set()
    for role in ("bidder", "applicant", "commission", "manager", "utility"):
        faults += walk(page, role, suppliers if role in ("bidder", "applicant") else officials)
    assert {"/bid/", "/application/", "/contracts/"} <= suppliers and {"/console/", "/portfolio/"} <= officials
    page.goto("/")
    faults += faults_of(page, "public-home")
    links = page.locator("main a[href^='/auctions/']").evaluate_all("links => links.map(link => link.href)")
    for number, path in enumerate(dict.fromkeys(links)):
        page.goto(path)
        faults += faults_of(page, f"public-{number}")
    assert not faults, "\n".join(faults)
