"""A round fits one screen of a desk, and on a phone the bid comes first."""

import pytest
from django.db.models import Value
from django.db.models.functions import Concat
from playwright.sync_api import expect

from accounts.actors import Actor
from accounts.models import Company
from auction.services.messaging import send_message
from bidding import robots
from bidding.services import timing
from tests.bidding.authority.support import kept_back, publish_sizes
from tests.support.accessibility import assert_accessible
from tests.support.live import Live

pytestmark = pytest.mark.browser

DESK = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 664}  # What a phone's own bars leave of 844.
# Only the card of messages may scroll by itself.
HIDDEN = """() => [document.documentElement, ...document.querySelectorAll(".scroll")]
    .filter(box => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1)
    .map(box => `${box.ariaLabel ?? "The page"} needs ${box.scrollWidth} by ${box.scrollHeight}`)"""


def test_a_round_of_three_products_and_twelve_bidders(server, visit, make_world, travel):
    world = make_world(products=3, eligibility=[20] * 12)
    world.auction.products.update(target=20)
    publish_sizes(world.auction)
    Company.objects.filter(name__startswith="Supplier").update(name=Concat("name", Value(" Energy Trading")))
    live = Live(world, travel, help_desk="614-555-0100", cut_criteria="Under twice the target", calculating_seconds=60)
    for _ in range(3):
        send_message(actor=Actor(world.manager), auction=world.auction, body="A long message to everybody. " * 12)
    live.robots_bid()
    live.next_round()
    console = visit(server, world.manager, world.url("console:console"), viewport=DESK)
    floor = visit(server, world.bidder, world.url("portal:floor"), viewport=PHONE)

    def assert_both_fit():
        assert (console.evaluate(HIDDEN), floor.evaluate(HIDDEN)) == ([], [])

    expect(floor.locator("#cost-sheet")).to_be_visible()
    expect(floor.locator("#bid-form input.figure").first).to_be_in_viewport(ratio=1, timeout=1000)
    floor.set_viewport_size(DESK)
    expect(console.locator("#bidders tbody tr")).to_have_count(12)
    expect(console.locator("#figures")).to_contain_text("Excess supply in round 1")
    expect(console.locator("#tabs [aria-current=step] a[aria-current=page]")).to_have_text("Console")
    expect(floor.locator("#recent-messages")).not_to_contain_text(world.auction.seed_commitment)
    assert_both_fit()

    floor.get_by_role("button", name="Review bid").click()
    expect(floor.get_by_label("What this bid does")).to_have_text("You keep your eligibility of 20 tranches.")
    expect(floor.locator("#worth")).to_be_in_viewport(ratio=1)
    expect(floor.get_by_role("button", name="Confirm bid")).to_be_in_viewport(ratio=1)
    floor.get_by_role("button", name="Go back and change").click()
    floor.get_by_label("Tranches of 17-month").fill("1")
    expect(floor.get_by_label("Exit price for 17-month")).to_be_visible()
    expect(floor.locator(".worth")).to_contain_text(["MWh expected · value $"] * 4)
    assert_both_fit()

    timing.call_time_out(actor=world.actor, auction=world.auction, reason="A test.", expected_minutes=5)
    expect(floor.locator("#overview")).to_contain_text("The auction is paused")
    assert floor.evaluate(HIDDEN) == []
    timing.resume(actor=world.actor, auction=world.auction, reason="A test.")

    for code in "ABCDEFGH":  # The rest are charged an extension, and get the default bid.
        robots.play(actor=live.actor(code), round_=live.round, seat=world.seats[code], seed="costs")
    expect(floor.locator("#own-bid")).to_contain_text("Your confirmed bid")
    expect(console.locator("#bid-count")).to_have_text("8 of 12 have bid")
    assert_both_fit()

    live.reach("reporting")
    expect(floor.locator("#report")).to_contain_text("Report of round 2")
    expect(console.locator("#figures")).to_contain_text("Range published")
    assert_both_fit()
    assert_accessible(console, "one-screen-console")


def test_a_round_after_a_withdrawal_was_retained_and_a_switch_denied(server, visit, make_world, travel):
    live = kept_back(make_world, travel)
    publish_sizes(live.auction)
    floor = visit(server, live.world.bidder, live.world.url("portal:floor"), viewport=DESK)
    expect(floor.locator(".worth.whole")).to_contain_text("with 4 more held")
    assert floor.evaluate(HIDDEN) == []
    for product, tranches in zip(live.products, ("16", "16", "10"), strict=True):
        floor.get_by_label(f"Tranches of {product}").fill(tranches)
    expect(floor.get_by_label("Exit price for 41-month")).to_be_visible()
    expect(floor.get_by_label("Priority 1")).to_be_visible()
    assert floor.evaluate(HIDDEN) == []
    told = floor.locator("#report").inner_text()
    assert (told.count("$74.20"), told.count("$75.00")) == (1, 1)
