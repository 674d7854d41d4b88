"""A whole auction in real time on PostgreSQL, Redis and a Celery worker, with four people in separate browsers.

Phases are long, so that a slow machine misses no deadline. `reach_deadline` brings each one forward, and the stack's
own ticker and worker do the rest.
"""

from datetime import timedelta

import pytest
from django.db import transaction
from playwright.sync_api import expect

from auction import record
from auction.services.locking import lock
from backbone import clock
from bidding import export, state
from bidding.services.timetable import save
from clearing.replay import replay
from tests.bidding.console.test_browser import use_control
from tests.support.rulebooks import edited

pytestmark = [pytest.mark.stack, pytest.mark.browser]


def reach_deadline(auction, column):
    with transaction.atomic():
        lock(auction)
        round_ = state.current_round(auction)
        setattr(round_, column, clock.now() + timedelta(milliseconds=200))
        save(round_)


def bid(page, tranches, exit_price=None):
    page.get_by_label("Tranches of 17-month").fill(str(tranches))
    if exit_price:
        page.get_by_label("Exit price for 17-month").fill(exit_price)
    page.get_by_role("button", name="Review bid").click()
    page.get_by_role("button", name="Confirm bid").click()
    confirmation = page.locator("#confirmation").inner_text()
    page.locator("main a.primary").click()
    expect(page.locator("#bid-state")).to_contain_text(confirmation)


def test_an_auction_from_its_opening_to_its_close(stack, visit, make_world):
    # A recess is allowed from round 2 here, and from round 11 in the rulebook itself.
    world = make_world(text=edited("firstenergy-2008", after_round=1), products=1, eligibility=[30, 30])
    auction = world.auction
    auction.starts_at, auction.calculating_seconds = clock.now(), 0
    auction.save()
    people = (world.bidder, world.rival, world.manager, world.commission)
    pages = acorn, bramble, manager, commission = [
        visit(stack.urls[0], person, world.url("auction:overview")) for person in people
    ]

    def everyone_sees(phase):
        for page in pages:
            expect(page.locator("#phase")).to_have_text(phase)

    manager.get_by_role("link", name="Open the auction").click()
    manager.get_by_label("Reason to open anyway").fill("The fee was announced by letter")
    manager.get_by_role("button", name="Show the effect").click()
    manager.get_by_role("button", name="Confirm").click()
    everyone_sees("Bidding")
    expect(acorn.locator("#connection")).to_have_text("Connected")

    # Round 1, with an extension.
    bid(acorn, 30)
    expect(manager.locator("#bid-count")).to_have_text("1 of 2 have bid")
    bramble.get_by_role("button", name="Ask for an extension").click()
    expect(bramble.locator("#extension")).to_contain_text("1 of 2 left")
    reach_deadline(auction, "ends_at")
    everyone_sees("Bidding, extended")
    bid(bramble, 28)
    reach_deadline(auction, "ends_at")
    everyone_sees("Reporting")
    expect(acorn.locator("#range")).to_contain_text("0–20")
    expect(bramble.locator("#eligibility")).to_contain_text("28")
    reach_deadline(auction, "next_starts_at")

    # Round 2, with a time-out and then a recess.
    everyone_sees("Bidding")
    bid(acorn, 30)
    use_control(manager, "Call a time-out")
    everyone_sees("Time-out")
    expect(commission.locator("#latest")).to_contain_text("A reason to call a time-out")
    use_control(manager, "Resume")
    everyone_sees("Bidding")
    bid(bramble, 26, exit_price="$74.20")
    reach_deadline(auction, "ends_at")
    everyone_sees("Reporting")
    acorn.get_by_role("button", name="Ask for a recess").click()
    expect(acorn.locator("#recess")).to_contain_text("0 of 1 left")
    reach_deadline(auction, "recess_window_ends_at")
    everyone_sees("Recess")
    reach_deadline(auction, "next_starts_at")

    # Round 3: Bramble does not bid, even in its last extension, so its default bid closes the auction.
    everyone_sees("Bidding")
    bid(acorn, 30)
    reach_deadline(auction, "ends_at")
    everyone_sees("Bidding, extended")
    reach_deadline(auction, "ends_at")

    # 30 at the going price, and 8 of Bramble's retained at round 2's price of 75.00 less 1.5%.
    for page in pages:
        expect(page.locator("#result")).to_contain_text("$73.88")
    expect(bramble.locator("#report")).to_contain_text("default bid")
    assert "Bramble" not in acorn.content() and "Acorn" not in bramble.content()
    commission.get_by_role("link", name="Read the flags").click()
    expect(commission.locator("#flags")).to_contain_text("A reason to call a time-out")

    auction.refresh_from_db()
    result = export.result(auction)
    assert [(award["bidder"], award["tranches"]) for award in result["awards"]] == [("A", 30), ("B", 8)]
    assert result == replay(export.scenario(auction))
    assert record.entries(auction, "round-cleared").count() == 3
