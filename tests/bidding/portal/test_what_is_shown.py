"""Reports, the close, and the bidders for whom the auction is over."""

import io
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from accounts.actors import Actor
from auction import feeds
from auction.access import find_viewer
from auction.models import Auction, Seat
from auction.services.messaging import send_message
from backbone import clock
from bidding.portal import history
from bidding.portal.selectors import desk_of
from bidding.services import bids, interventions, timing
from clearing.model import Bid
from tests.bidding.api.support import Program
from tests.bidding.portal.support import Trader, error_beside, one_product, value_of, words
from tests.support.live import Live
from tests.support.queries import statements_sent
from tests.support.world import signed_in


def test_round_1_prices_wait_for_their_announcement(world):
    client, floor = signed_in(world.bidder), world.url("portal:floor")
    assert client.get(world.url("auction:overview")).url == floor
    assert "$75.00" not in client.get(floor).text
    Auction.objects.update(prices_announced_at=clock.now())
    assert "$75.00" in client.get(floor).text


def test_a_page_shows_the_true_phase_with_no_ticker(live, trader, travel):
    travel(to=live.round.ends_at)
    assert "Bidding, extended" in words(trader.get())


def test_the_report_says_why_each_tranche_is_held(live, trader):
    live.bid("A", 15, 25, 20)
    live.bid("B", 20, 39, 38, exit_price="74.90")
    live.reach("reporting")
    assert "Retained 17-month needs 3 tranches that you withdrew" in words(Trader(live, live.world.rival).get())
    page = words(trader.get())
    assert "Excess supply was 41–50 tranches. Your eligibility for round 3 is 60 tranches." in page
    assert "17-month 38 $73.88 $73.88 29-month 39 $73.88 ↓ $72.77" in page


def test_a_winner_sees_seasonal_prices_on_the_page_and_in_its_workbook(live, trader):
    live.bid("A", 0, 0, 0, exit_price="74.20")
    live.bid("B", 30, 39, 38, exit_price="74.90")
    live.next_round()
    assert "You won 8 tranches" in words(trader.get())
    assert "17-month 8 $74.20 $82.96 $71.09" in words(trader.get())
    assert "73.88 0 8" in words(trader.get("portal:history"))
    book = load_workbook(io.BytesIO(trader.get("portal:workbook").content))
    assert list(book["Awards"].values)[-1] == ("17-month", 8, 74.2, 82.96, 71.09)
    assert list(book["Bids"].values)[-1][6:12] == ("yes", "41-month", 0, 73.88, 20, 74.2)


@pytest.mark.parametrize(("rules", "told"), [("aep-ohio", True), ("firstenergy-2008", False)])
def test_a_loser_learns_the_price_only_where_the_rulebook_says(make_world, travel, rules, told):
    world = make_world(rules, products=1, eligibility=[8, 10])
    world.auction.products.update(target=10)
    live = Live(world, travel)
    live.bid("A", 8)
    live.bid("B", 10)
    live.next_round()
    live.bid("A", 0, exit_price="75.00")
    live.bid("B", 9, exit_price="74.91")
    live.next_round()
    page = words(Trader(live).get())
    assert "You won no tranches" in page
    assert ("74.91" in page, "74.91" in Program(world).get().text) == (told, told)


def test_a_missed_reservation_price_is_told_without_its_value(make_world, travel):
    live = one_product(make_world, travel, reservation_price=Decimal("61.23"))
    live.bid("A", 5)
    live.bid("B", 5)
    live.next_round()
    page, state = Trader(live).get(), Program(live.world).get()
    assert "The reservation price of 12-month was not met" in words(page)
    assert state.json()["result"]["reservation_not_met"] == ["12-month"]
    assert "61.23" not in page.text + state.text


def test_a_bidder_that_lost_its_view_sees_its_past_and_the_close_only(make_world, travel):
    live = Live(make_world(eligibility=[10, 115, 115]), travel)
    trader, program = Trader(live), Program(live.world)
    live.bid("A", 0, 0, 0)
    for _ in range(2):
        live.bid("B", 38, 39, 38)
        live.bid("C", 38, 39, 38)
        assert program.get().json()["round"]
        live.next_round()

    def everything():
        state = program.get().json() | {"now": None}
        pages = [words(trader.get()), words(trader.get("portal:history")), words(trader.enter(1, 1, 1))]
        return [state, program.get("history").json(), program.get("messages").json(), *pages]

    before = everything()
    assert before[0]["round"] is None
    assert [each["number"] for each in before[1]] == [1, 2]
    assert "you no longer follow the rounds" in before[3]
    send_message(actor=live.world.actor, auction=live.auction, body="For those still in.")
    live.bid("B", 38, 39, 38)
    live.bid("C", 38, 39, 38)
    live.next_round()
    assert everything() == before
    live.bid("B", 38, 39, 38)
    live.next_round()
    assert "You won no tranches" in words(trader.get())
    assert feeds.version_of(find_viewer(live.world.bidder, live.auction.id)) > before[0]["version"]


def test_a_void_round_is_marked_and_its_bid_no_longer_counts(live, trader):
    done = trader.bid(15, 25, 20)
    timing.go_back(actor=live.world.actor, auction=live.auction, reason="A fault")
    timing.resume(actor=live.world.actor, auction=live.auction, reason="Mended")
    floor = trader.get()
    assert "You have not bid" in words(floor)
    assert "Round 2 was declared void and is held again" in words(floor)
    assert value_of(floor, "tranches-29-month") == "20"
    assert "2 Void $73.88 15" in words(trader.get("portal:history"))
    assert "This bid does not count" in words(trader.client.get(done.request["PATH_INFO"]))


def test_a_removed_bidder_is_told_and_has_no_form(live, trader):
    seat = live.world.seats["A"]
    interventions.remove_bidder(actor=live.world.actor, auction=live.auction, reason="A breach", seat=seat)
    page = words(trader.get())
    assert "The manager removed you from further rounds" in page
    assert "Review bid" not in page


def test_certifications_come_first_but_an_open_page_keeps_updating(live, trader):
    Seat.objects.update(certification_due=True)
    assert trader.get().url == live.world.url("applications:certify")
    assert "Give your certifications again" in trader.client.get(live.world.url("portal:floor") + "?refresh").text


@pytest.mark.parametrize(("via", "mark"), [("backup", "Entered on your behalf"), ("proxy", "Proxy bid")])
def test_a_bid_made_for_the_bidder_is_marked(live, trader, via, mark):
    world = live.world
    place = {"actor": Actor(world.manager, via=via), "seat": world.seats["A"]}
    offer = Bid(dict.fromkeys(live.products, 20))
    bids.confirm(**place, token=bids.review(**place, round_id=live.round.id, offer=offer, caller=world.bidder).token)
    assert mark in words(trader.get())
    assert world.manager.name not in trader.get("portal:history").text


def test_sealed_prices_are_checked_row_by_row(make_world, travel):
    live = one_product(make_world, travel)
    live.bid("A", 4)
    live.bid("B", 4)
    live.next_round()
    trader = Trader(live)
    assert "you offer the 4 tranches that you dropped at $75.00" in words(trader.get())
    first = {"tranches-1": 3, "price-1": "70"}
    for more, field, told in [
        ({}, "tranches-1", "exactly the 4 tranches that you dropped. You priced 3."),
        ({"tranches-4": 1}, "price-4", "Enter a price"),
        ({"price-4": 1}, "tranches-4", "Enter the tranches"),
        ({"tranches-4": 1, "price-4": "75.001"}, "price-4", "at most $75.00"),
    ]:
        reply = trader.enter(**first, **more)
        assert told in error_beside(reply, field)
        assert ("More prices" in reply.text) == (not more)  # A row in use is never folded away.


def test_queries_do_not_grow_with_rounds_or_bidders(make_world, travel):
    def count(bidders, rounds):
        live = Live(make_world(eligibility=[115] * bidders), travel)
        trader, program = Trader(live), Program(live.world)
        for _ in range(rounds):
            for code in live.world.seats:
                live.bid(code, 38, 39, 38)
            live.next_round()
        program.get()
        with statements_sent() as queries:
            pages = [trader.get(route) for route in ("portal:floor", "portal:history", "portal:workbook")]
            pages += [program.get(), program.get("history")]
        assert {page.status_code for page in pages} == {200}
        assert not [sql for sql in queries if "bidding_calculation" in sql or '."held"' in sql]
        return len(queries)

    assert count(bidders=2, rounds=1) == count(bidders=4, rounds=4)


def test_a_long_history_is_drawn_at_every_other_round_and_the_latest(make_world, travel, monkeypatch):
    monkeypatch.setattr(history, "MOST_BARS", 3)
    monkeypatch.setattr(history, "to_svg", lambda chart: chart)
    live = one_product(make_world, travel)
    for tranches in (7, 6, 5, 4):
        live.bid("A", tranches, exit_price=live.round.previous.prices[live.products[0]])
        live.bid("B", 8)
        live.next_round()
    chart = history.tranche_chart(desk_of(live.world.seats["A"]))
    assert (chart.title, chart.series[0].points) == ("Your tranches, every 2 rounds", [(2, 7), (4, 5), (5, 4)])
