"""An RFP through its supplemental window to a signed agreement, on PostgreSQL, Redis and a Celery worker."""

from datetime import timedelta

import pytest
from django.db import transaction
from playwright.sync_api import expect

from auction.services.locking import lock
from backbone import clock
from bidding.rfp.services.windows import KEEPER
from clearing.replay import replay
from harness.services import wait_until
from tests.applications.support import applicant, taking_applications
from tests.contracts.test_browser import follow
from tests.support.accessibility import assert_accessible
from tests.support.rulebooks import edited

pytestmark = [pytest.mark.stack, pytest.mark.browser]


def reach_deadline(world):
    """The stack's own ticker closes the window, and its worker clears it. A stalled machine brings a time-out."""
    auction = world.auction
    while KEEPER.unclosed(auction):
        with transaction.atomic():
            lock(auction)
            auction.rfp_windows.filter(closed_at=None).update(closes_at=clock.now() + timedelta(milliseconds=200))
        wait_until(lambda: not auction.rfp_windows.filter(state="open").exists(), "the verdict")
        if KEEPER.unclosed(auction):
            KEEPER.resume(actor=world.actor, auction=auction, closes_at=clock.now() + timedelta(hours=1), reason="Slow")


def press(page, name):
    page.get_by_role("button", name=name).click()


def enter(page, *offers):
    for number, (tranches, price) in enumerate(offers, 1):
        page.get_by_label(f"offer {number}: tranches").fill(tranches)
        page.get_by_label(f"offer {number}: price").fill(price)
    press(page, "Review bid")


def confirm(page):
    press(page, "Confirm bid")
    confirmation = page.locator("#confirmation").inner_text()
    page.locator("main a.primary").click()
    return confirmation


def test_an_rfp_through_its_supplemental_window_to_a_signed_agreement(stack, visit, make_world):
    world = taking_applications(make_world, text=edited("ohio-pipp", target=5))
    auction, home = world.auction, world.url("auction:overview")
    for user, tranches in ((world.bidder, 4), (world.rival, 3)):
        who = applicant(world, user)
        who.submit(2, tranches)
        who.accept(2)
    acorn, manager, chair = (visit(stack.urls[0], user, home) for user in (world.bidder, world.manager, world.decider))
    bramble = visit(stack.urls[0], world.rival, home, java_script_enabled=False)

    follow(manager, "Set the benchmark")
    manager.get_by_label("12-month").fill("72")
    manager.get_by_label("Reason").fill("The standard offer's price")
    manager.locator("main button.primary").click()
    expect(manager.get_by_text("are told, by message and by mail")).to_be_visible()
    manager.locator("main button.primary").click()
    follow(manager, "Open the auction from the console", "Open the window")
    manager.get_by_label("Reason to open anyway").fill("Everyone has applied.")
    press(manager, "Open the window")

    follow(acorn, "Make a bid")
    enter(acorn, ("2", "$68"), ("3", "74.50"))
    expect(acorn.locator("td .error")).to_have_text("You offer 5 tranches in all, but your eligibility is 4.")
    assert_accessible(acorn, "rfp-enter")
    enter(acorn, ("2", "$68"), ("2", "74.50"))
    expect(acorn.get_by_text("$74.50 is not below the benchmark of $72.00")).to_be_visible()
    assert_accessible(acorn, "rfp-review", audit=False)
    confirmation = confirm(acorn)
    expect(acorn.locator("#desk")).to_contain_text(confirmation)
    follow(manager, "Take a backup bid", "Bramble Energy Trader")
    enter(manager, ("1", "69.50"))
    confirm(manager)
    expect(chair.locator("#board .tag.good")).to_have_count(2)
    assert not [price for price in ("68.00", "69.50") for page in (manager, chair) if price in page.content()]

    reach_deadline(world)
    expect(acorn.locator("#result")).to_contain_text("$68.00")
    expect(chair.locator("#board")).to_contain_text("Not below the benchmark")
    follow(manager, "Open the supplemental window")
    press(manager, "Open the supplemental window")
    expect(acorn.locator("#bid-state")).to_have_text("You have not bid")
    assert_accessible(acorn, "rfp-bidder")
    assert_accessible(manager, "rfp-console")
    bramble.reload()
    for page, price in ((acorn, "74.50"), (bramble, "73.25")):
        follow(page, "Make a bid")
        enter(page, ("2", price))
        confirm(page)
    reach_deadline(world)
    expect(chair.locator("#result")).to_contain_text("$73.25")
    expect(acorn.locator("#result h2")).to_have_text("Your result")
    assert "Bramble" not in acorn.content() and "73.25" not in acorn.content()

    follow(chair, "Go to the review")
    assert_accessible(chair, "rfp-commission", audit=False)
    follow(chair, "Decide")
    chair.get_by_label("Accept the result").check()
    chair.get_by_label("Grounds").fill("Order 27-1")
    chair.get_by_label("I understand").check()
    press(chair, "Record the decision")
    expect(acorn.locator("#result")).to_contain_text("The result is accepted.")
    for page in (bramble, visit(stack.urls[0], world.utility, home)):
        page.goto(world.url("contracts:index"))
        follow(page, "Bramble Energy", "Record your signature")
        page.get_by_label("Title").fill("Vice president")
        page.locator("input[type=file]").set_input_files(
            {"name": "signed.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4"}
        )
        press(page, "Record signature")
        expect(page.locator(".notice.good")).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Signed")

    auction.refresh_from_db()
    lots = auction.agreements.get(seat__company=world.rival.company).lots.order_by("price")
    assert [(lot.quantity, str(lot.price)) for lot in lots] == [(1, "69.50"), (2, "73.25")]
    (played,) = auction.procedure.replays(auction).values()
    assert played.result == replay(played.scenario)
