from datetime import date

import pytest
from playwright.sync_api import expect

from tests.contracts.support import at, forwards_file, load_file
from tests.support.accessibility import assert_accessible

pytestmark = pytest.mark.browser


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name, exact=True).last.click()


def submit(page, button, fields=(), file=None):
    for label, value in dict(fields).items():
        page.get_by_label(label).fill(value)
    if file:
        page.locator("input[type=file]").set_input_files({"name": file[0], "mimeType": "text/plain", "buffer": file[1]})
    page.get_by_role("button", name=button).click()
    if button == "Upload":
        page.get_by_role("button", name="Store the").click()
    expect(page.locator(".notice.good")).to_be_visible()


def test_from_acceptance_to_a_default_whose_tranches_reach_the_next_auction(server, visit, make_deal, travel):
    deal = make_deal().close().decide()
    index = deal.world.url("contracts:index")
    for user in (deal.world.bidder, deal.world.utility):
        page = visit(server, user, index)
        follow(page, "Acorn Power", "Record your signature")
        submit(page, "Record signature", {"Title": "Vice president"}, ("signed.pdf", b"%PDF-1.4"))
    expect(page.get_by_role("heading", level=1)).to_contain_text("Signed")

    deal.value(50)
    travel(to=at(2031, 7, 1, 10))
    utility = visit(server, deal.world.utility, deal.world.url("contracts:market"))
    follow(utility, "New prices")
    submit(utility, "Upload", {"Discount rate": "0"}, ("forwards.csv", forwards_file(52)))
    follow(utility, "Upload load")
    submit(utility, "Upload", file=("load.csv", load_file(date(2031, 6, 1))))
    follow(utility, "Agreements", "Acorn Power", "Collateral", "Call for margin")
    submit(utility, "Make the call")
    follow(utility, "Contracts", "Billing", "Bill June 2031")
    submit(utility, "Issue statements")
    follow(utility, "Agreements")
    expect(utility.get_by_role("link", name="Margin call")).to_be_visible()
    assert min(link.bounding_box()["height"] for link in utility.locator("tbody th a").all()) >= 24  # WCAG 2.5.8

    supplier = visit(server, deal.world.bidder, index, viewport={"width": 390, "height": 800})
    follow(supplier, "Margin call")
    expect(supplier.locator(".notice")).to_contain_text("$460,000.00. Cash is due by Jul 2, 2031")
    follow(supplier, "Statements", "June 2031")
    supplier.locator("summary", has_text="Energy, 12-month").first.click()
    expect(supplier.get_by_text("$63.00 × 72,000 MWh").first).to_be_visible()
    assert supplier.evaluate("document.documentElement.scrollWidth") <= 390

    later = deal.later_auction(at(2031, 8, 5, 9), start=date(2031, 10, 1))
    follow(utility, "Agreements", "Acorn Power", "Declare a default")
    submit(utility, "Declare default", {"Grounds": "No margin was posted."})
    follow(utility, "Place its tranches", "Offer them there")
    submit(utility, "Add to that auction")
    assert later.products.get().target == 35

    follow(utility, "Agreements", "Acorn Power", "Work out the termination payment")
    utility.get_by_role("button", name="Work it out").click()
    expect(utility.locator(".result")).to_be_visible()
    assert_accessible(utility, "termination")
    submit(utility, "Issue the notice")
    expect(utility.locator(".result").first).to_contain_text("$6,346,000.00")  # June, and 10,000 MWh × $181.


def test_a_mistake_is_questioned_reversed_and_entered_again(server, visit, deal, june, travel):
    deal.value(90)
    deal.call()
    deal.resolve(deal.dispute(june, 50_000), 10_000)
    travel(to=at(2031, 7, 23, 10))
    own = {"agreement_id": deal.agreement().id}
    utility = visit(server, deal.world.utility, deal.world.url("contracts:post", **own))
    for choice in ("Margin", "Cash"):
        utility.get_by_label(choice, exact=True).check()
    for label, value in {"Amount": "250,000", "Reference": "Wire 7", "Received on": "2030-07-23"}.items():
        utility.get_by_label(label).fill(value)
    utility.get_by_role("button", name="Record collateral").click()
    expect(utility.get_by_text("is before the agreement")).to_be_visible()
    utility.get_by_label("I have checked this").check()
    submit(utility, "Record collateral")
    follow(utility, "Reverse")
    submit(utility, "Reverse it", {"Reason": "The year was mistyped."})
    follow(utility, "Enter it again")
    submit(utility, "Record collateral", {"Received on": "2031-07-23"})
    follow(utility, "Account")
    assert_accessible(utility, "account")

    phone = {"width": 390, "height": 800}
    supplier = visit(server, deal.world.bidder, deal.world.url("contracts:account", **own), viewport=phone)
    expect(supplier.get_by_text("Utility: The year was mistyped.").first).to_be_visible()
    assert supplier.evaluate("document.documentElement.scrollWidth") <= 390
    follow(supplier, "Defaults", "Give notice")
    supplier.get_by_label("A payment is overdue").check()
    submit(supplier, "Give notice", {"What happened": "June is unpaid."})
    expect(supplier.get_by_text("By Jul 25, 2031")).to_be_visible()
    assert_accessible(supplier, "defaults")
