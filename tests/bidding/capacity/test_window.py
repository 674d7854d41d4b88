import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connections

from backbone import clock
from backbone.errors import DomainError
from bidding.capacity import selectors, tasks
from bidding.capacity.models import Offer
from bidding.capacity.services import window
from tests.bidding.capacity.support import Kind, Market, only_outage
from tests.support.world import signed_in

ROW = ("Unit 1", "100", "90")


def test_no_offer_before_the_window_or_after_a_cancellation(market):
    with pytest.raises(DomainError, match="not opened"):
        market.review("A", ROW)
    market.open()
    review = market.review("A", ROW)
    manager, cancel = signed_in(market.manager), market.url("capacity:cancel")
    assert cancel in manager.get(market.url("capacity:home")).text
    assert "Nothing is awarded" in manager.post(cancel, {"reason": "Terminated"}, follow=True).text
    with pytest.raises(DomainError, match="canceled"):
        market.confirm("A", review)
    assert selectors.is_sealed(market.auction)


def test_a_late_confirmation_closes_the_window_and_is_refused_with_both_times(opened, travel):
    review = opened.review("A", ROW)
    travel(to=opened.window.closes_at + timedelta(seconds=1))
    with pytest.raises(DomainError, match=r"closed at .* E[SD]T, and this offer arrived at .* E[SD]T"):
        opened.confirm("A", review)
    assert opened.window.state == "review" and not Offer.objects.exists()
    assert opened.entries("offer-refused")[0]["body"]["rule"] == "too-late"


def test_a_late_ticker_closes_the_window_once_and_as_of_its_deadline(opened, travel):
    deadline = opened.window.closes_at
    tasks.close_due_windows()
    assert opened.window.state == "open"
    travel(to=deadline + timedelta(hours=1))
    tasks.close_due_windows()
    window.settle(opened.auction)
    assert opened.window.closed_at == deadline and len(opened.entries("window-closed")) == 1


def test_an_outage_makes_a_timeout_and_the_seller_gets_its_chance(opened, travel):
    review = opened.review("A", ROW)
    travel(to=opened.window.closes_at - timedelta(seconds=30))
    travel(seconds=60, outage=True)
    with pytest.raises(DomainError, match="time-out"):
        opened.confirm("A", review)
    assert opened.window.state == "timeout" and selectors.is_sealed(opened.auction)
    window.resume(actor=opened.actor, auction=opened.auction, closes_at=clock.now() + timedelta(hours=1), reason="Up")
    opened.confirm("A", review)
    opened.close(travel)
    assert opened.window.state == "review"


@pytest.mark.parametrize(("minutes", "state"), [(0, "timeout"), (19, "timeout"), (20, "review")])
def test_an_early_outage_is_shown_at_once_and_an_extension_as_long_makes_it_good(opened, travel, minutes, state):
    began, deadline = clock.now() + timedelta(hours=1), opened.window.closes_at
    manager, home = signed_in(opened.manager), opened.url("capacity:home")
    travel(hours=2)
    assert "could not be reached" not in manager.get(home).text
    only_outage(began, minutes=20)
    assert "will bring a time-out" in manager.get(home).text
    suggested = manager.get(opened.url("capacity:extend")).context["form"].initial["closes_at"]
    assert timedelta(minutes=20) <= suggested - deadline < timedelta(minutes=21)
    if minutes:
        later = deadline + timedelta(minutes=minutes)
        window.extend(actor=opened.actor, auction=opened.auction, closes_at=later, reason="Restart")
    travel(to=opened.window.closes_at)
    only_outage(began, minutes=20)
    page = signed_in(opened.bidder).get(home).text  # No ticker runs: the page finds the deadline passed.
    assert opened.window.state == state and ("could not be reached" in page) == (state == "timeout")


def test_the_window_is_never_shortened(opened):
    deadline, manager = opened.window.closes_at, {"actor": opened.actor, "auction": opened.auction, "reason": "Storm"}
    with pytest.raises(DomainError, match="after the present close"):
        window.extend(**manager, closes_at=deadline - timedelta(hours=1))
    window.extend(**manager, closes_at=deadline + timedelta(hours=1))
    window.call_timeout(**manager)
    with pytest.raises(DomainError, match="were promised"):
        window.resume(**manager, closes_at=deadline)
    assert opened.window.closes_at == deadline + timedelta(hours=1)


def test_the_console_reopens_at_the_time_that_it_suggests(opened):
    client = signed_in(opened.manager)
    client.post(opened.url("capacity:timeout"), {"reason": "Storm"})
    suggested = client.get(opened.url("capacity:resume")).context["form"]["closes_at"].value()
    assert opened.window.state == "timeout"
    client.post(opened.url("capacity:resume"), {"reason": "Calm", "closes_at": suggested})
    assert opened.window.state == "open"


@pytest.mark.parametrize(("demo", "state"), [(False, "open"), (True, "review")])
def test_only_a_demo_closes_early(opened, settings, demo, state):
    settings.DEMO = demo
    signed_in(opened.manager).post(opened.url("capacity:close"))
    assert opened.window.state == state


@pytest.mark.postgres
def test_offers_racing_the_close_are_counted_or_refused(transactional_db):
    market = Market(sellers=6)
    for code in market.seats:
        market.resource(code, "Stores", 100, Kind.DEMAND)
    market.open()
    reviews = {code: market.review(code, ("Stores", "50", "90")) for code in market.seats}
    gate = threading.Barrier(2 * len(reviews) + 1)

    def race(code):
        gate.wait()
        try:
            if code is None:
                return window.close_now(actor=market.actor, auction=market.auction)
            return market.confirm(code, reviews[code]).confirmation
        except DomainError:
            return None
        finally:
            connections.close_all()

    with ThreadPoolExecutor(gate.parties) as pool:
        receipts = set(pool.map(race, [*reviews, *reviews, None])) - {None}
    heads = market.entries("window-closed")[0]["body"]["heads"]
    assert receipts == {offer.confirmation for offer in Offer.objects.all()}
    assert all(entry["number"] <= heads[entry["chain"]]["number"] for entry in market.entries("offer-confirmed"))
    assert len(market.clear()["awards"]) == len(receipts)


def test_no_window_opens_without_a_monitor(market):
    market.auction.appointments.filter(role="monitor").delete()
    with pytest.raises(DomainError, match="Appoint a market monitor"):
        market.open()
