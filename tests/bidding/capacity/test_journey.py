from decimal import Decimal

import pytest
from playwright.sync_api import expect

from accounts.actors import Actor
from applications.services import reviewing
from downtick.demo.applications import Applicant, open_applications
from tests.bidding.capacity.support import Kind, Market, agreed_results
from tests.support.accessibility import assert_accessible


def press(page, name):
    page.get_by_role("button", name=name).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def upload(page, text):
    page.get_by_label("CSV or Excel file").set_input_files(
        {"name": "offers.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    press(page, "Review the file")


@pytest.mark.browser
def test_from_an_attestation_through_an_upload_to_a_certified_result(server, visit, travel):
    market = Market(sellers=0)
    auction = market.auction
    open_applications(auction, manager=market.actor)
    market.seat("B", 0, market.rival)  # By hand, so it has no forms.
    market.resource("B", "Stores", 300, Kind.DEMAND)
    market.open()
    market.offer("B", ("Stores", "250.5", "20"))
    applicant = Applicant(auction, manager=market.actor, utility=Actor(market.utility), trader=Actor(market.bidder))
    applicant.fill(1)

    seller = visit(server, market.bidder, market.url("applications:sign", part=1))
    seller.locator("[name=signed_name]").fill(market.bidder.name)
    press(seller, "Sign and submit")
    follow(seller, "Offers")
    expect(seller.get_by_text("The credit form has not been submitted.")).to_be_visible()
    applicant.submit(2)
    reviewing.assess_credit(actor=applicant.utility, application=applicant.application, version=1, internal_rating=4)

    follow(seller, "Resources")
    follow(seller, "Add a resource")
    seller.get_by_label("Name", exact=True).fill("Unit 1")
    seller.get_by_label("Installed capacity").fill("1,500")
    seller.get_by_label("Forced outage rate").fill("8")
    press(seller, "Send for approval")
    follow(seller, "Propose")
    seller.get_by_label("The default avoidable cost").check()
    press(seller, "Send to the market monitor")
    expect(seller.get_by_text("Your proposal is with")).to_be_visible()

    manager = visit(server, market.manager, market.url("capacity:resources"))
    follow(manager, "Review Unit 1")
    manager.get_by_label("Approve", exact=True).check()
    press(manager, "Record the verdict")
    follow(manager, "Console")
    monitor = visit(server, market.monitor, market.url("capacity:resources"))
    follow(monitor, "Answer")
    monitor.get_by_label("Default avoidable cost rate").fill("110")
    monitor.get_by_label("Projected market revenues").fill("30")
    monitor.get_by_label("Agree", exact=True).check()
    press(monitor, "Record the answer")
    follow(monitor, "Desk")
    assert_accessible(monitor, "monitor-desk")

    follow(seller, "Offers")
    follow(seller, "Make an offer")
    upload(seller, "resource,mw,price\nUnit 9,10,95\n")
    expect(seller.get_by_text("is an unknown resource")).to_be_visible()
    upload(seller, 'resource,mw,price\nUnit 1,"1,250.5",$95.00\nUnit 1,10,250\n')
    expect(seller.get_by_text("above the cap of $240.00")).to_be_visible()
    assert_accessible(seller, "offer-review")
    press(seller, "Confirm the offer")
    expect(seller.get_by_role("heading", name="Your offer is confirmed")).to_be_visible()
    expect(manager.get_by_text("Offered", exact=True)).to_have_count(2)

    travel(to=market.window.closes_at)
    follow(manager, "Judge Bramble Energy")
    manager.get_by_label("Reject the package").check()
    manager.get_by_label("Reason").fill("It sent no attestation.")
    press(manager, "Record the verdict")
    follow(manager, "Clear the offers")
    press(manager, "Clear the offers")

    follow(monitor, "See the result")
    assert_accessible(monitor, "monitor-result")
    follow(monitor, "Certify the result")
    expect(monitor.get_by_role("checkbox")).to_have_count(4)
    for box in monitor.get_by_role("checkbox").all():
        box.check()
    press(monitor, "Certify the result")
    follow(seller, "Result")
    expect(seller.get_by_text("$14,640,000.00")).to_be_visible()  # 500 MW at its cost of $80, for 366 days.
    assert Decimal(agreed_results(auction)[market.year.code]["price"]) == 80
