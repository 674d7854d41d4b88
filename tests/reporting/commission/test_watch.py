import hashlib
import hmac

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.actors import Actor
from auction.models import Auction
from auction.services.messaging import send_message
from backbone import clock
from backbone.errors import DomainError
from bidding.clock.watch.competition import Competition
from bidding.services import interventions, pauses, timing
from tests.bidding.console.support import Desk, text
from tests.support.live import Live
from tests.support.snapshots import remembered

PAGES = ("dashboard", "rounds", "bids", "competition", "interventions")


@remembered
def start(make_world, travel, bidders=3):
    world = make_world(products=1, eligibility=[10] * bidders)
    world.auction.products.update(target=10)
    return Live(world, travel)


@pytest.fixture
def live(make_world, travel):
    return start(make_world, travel)


@pytest.fixture
def desk(live):
    return Desk(live.world, live.world.commission)


def play(live, exit_price=None, **tranches):
    """One round. A bidder that reduces leaves at `exit_price`, or else at the last round's price."""
    for code, number in tranches.items():
        live.bid(code, number, exit_price=exit_price or live.round.lots[0]["previous_price"])
    live.next_round()


def control(live, service, reason="A reason", **arguments):
    service(actor=live.world.actor, auction=live.auction, reason=reason, **arguments)


def test_every_page_works_before_the_opening(world):
    for page in PAGES:
        assert "Not yet open" in text(Desk(world, world.commission).get(f"commission:{page}"))
    assert "has not opened" in text(Desk(world, world.utility).get("commission:utility"))


def test_replaced_refused_and_void_bids_are_all_shown(live, desk):
    live.bid("A", 4)
    control(live, timing.go_back)
    control(live, timing.resume)
    live.bid("A", 5)
    with pytest.raises(DomainError) as refusal:
        live.bid("A", 11)
    live.bid("A", 6)
    live.bid("B", 7)
    page = desk.get("commission:bids", {"bidder": live.world.seats["A"].id})
    assert [(line.fate, *line.parts) for line in page.context["lines"]] == [
        ("Counts", "17-month: 6"),
        ("Refused", "17-month: 11"),
        ("Replaced", "17-month: 5"),
        ("Void", "17-month: 4"),
    ]
    assert refusal.value.sentence in text(page)
    assert desk.get("commission:bids", {"bidder": "nobody"}).status_code == 404

    void = live.auction.rounds.get(is_void=True)
    assert text(desk.get("commission:rounds")).count("Void") == 1
    page = desk.get("commission:round", round_id=void.id)
    assert (page.context["earlier"], page.context["later"], len(page.context["lines"])) == (None, live.round.id, 1)
    page = desk.get("commission:round", round_id=live.round.id)
    assert (page.context["earlier"], page.context["later"], len(page.context["lines"])) == (void.id, None, 4)


def test_another_auctions_round_is_not_found(desk, make_world, travel):
    assert desk.get("commission:round", round_id=start(make_world, travel).round.id).status_code == 404


def test_interventions_come_with_reasons_and_pauses_with_names(live, desk):
    seats = live.world.seats
    live.bid("A", 10)
    live.bid("B", 10)
    pauses.request_pause(actor=live.actor("A"), seat=seats["A"], kind="extension", round_id=live.round.id)
    live.reach_deadline()
    control(live, interventions.remove_bidder, "Shared <b>bids</b>", seat=seats["B"])
    send_message(actor=live.actor("A"), auction=live.auction, seat=seats["A"], body='"reason": none')
    page = desk.get("commission:interventions")
    assert [act.title for act in page.context["interventions"]] == ["Bidder removed"]
    assert "Bidder: Bramble Energy Reason: Shared <b>bids</b>" in text(page)
    assert "Asked for by: Acorn Power Charged, for want of a bid, to: Supplier C" in text(page)
    assert "Shared <b>bids</b>" in text(desk.get("commission:dashboard"))


def test_concentration_and_pivotal_bidders_by_round(live, desk):
    play(live, A=10, B=6, C=4)
    play(live, A=10, B=3, C=2)
    rows = Competition(live.auction).concentration()
    assert [(row.supply, row.hhi, row.pivotal) for row in rows] == [(20, 3800, []), (15, 5022, ["Acorn Power"])]
    shown = text(desk.get("commission:dashboard"))
    assert "After round 2 By round Concentration (HHI) 5,022" in shown and "The rulebook's criteria" in shown


def test_pointers(live, desk, monkeypatch):
    addresses = {"A": "192.0.2.1", "B": "192.0.2.2", "C": "192.0.2.1"}
    monkeypatch.setattr(live, "actor", lambda code: Actor(live.world.traders[code], addresses[code]))
    play(live, A=10, B=10, C=10)
    play(live, "74.87", A=10, B=9, C=9)
    play(live, A=10, B=8, C=8)
    assert [pointer.kind for pointer in Competition(live.auction).pointers()] == [
        "One network address",
        "The same price",
    ]
    play(live, A=9, B=7, C=7)
    shown = text(desk.get("commission:competition"))
    assert "indicators, not findings" in shown
    assert "One network address Acorn Power, Supplier C Each acted from 192.0.2.1." in shown
    assert "Leaving in step Bramble Energy, Supplier C Both gave up eligibility in rounds 2, 3, 4," in shown
    assert "The same price Bramble Energy, Supplier C Each named $74.87 on 17-month in round 2." in shown
    assert shown.count("The same price") == 1


def close_on_a_tie(live):
    play(live, A=6, B=4, C=4)
    play(live, "74.90", A=5, B=0, C=0)


def test_an_award_leads_back_to_its_bids_and_to_tickets_that_recompute(live, desk):
    seed = live.auction.seed
    for page in PAGES:
        assert seed not in text(desk.get(f"commission:{page}"))
    close_on_a_tie(live)
    award = live.auction.awards.get(seat__code="B")
    assert str(award.id) in desk.get("commission:dashboard").content.decode()
    page = desk.get("commission:award", award_id=award.id)
    last, first = page.context["steps"]
    assert (first.parts, last.parts) == (["17-month: 4"], ["17-month: 0 (4 withdrawn at $74.90)"])
    assert sum(draw["kept"] for draw in last.draws if draw["bidder"] == "B") == award.tranches
    assert [draw["kept"] for draw in last.draws] == [True] * 5 + [False] * 4
    ticket = hmac.new(seed.encode(), b"2\n17-month\nwithdrawal\nB\n1", hashlib.sha256).hexdigest()
    shown = text(page)
    assert seed in shown and ticket in shown and "It was set by" in shown
    assert ticket in text(desk.get("commission:round", round_id=live.round.id))


def test_a_sealed_award_leads_back_to_its_sealed_bid(make_world, travel):
    world = make_world("firstenergy", products=1, eligibility=[8, 8])
    world.auction.products.update(target=10)
    live, desk = Live(world, travel), Desk(world, world.commission)
    for tranches in (8, 3):
        live.bid("A", tranches)
        live.bid("B", tranches)
        live.next_round()
    live.robots_bid()
    live.next_round()
    for page in PAGES:
        assert "Closed" in text(desk.get(f"commission:{page}"))
    award = live.auction.awards.first()
    sealed = desk.get("commission:award", award_id=award.id).context["steps"][0]
    assert sealed.round.is_sealed and " at $" in sealed.parts[0]
    assert sealed.bid.confirmation in text(desk.get("commission:round", round_id=sealed.round.id))


def test_the_utility_sees_what_is_published_and_winners_only_once_told(live):
    world = live.world
    desk = Desk(world, world.utility)
    send_message(actor=world.actor, auction=live.auction, seat=world.seats["A"], body="For your eyes")
    send_message(actor=world.actor, auction=live.auction, body="Good morning")
    before = text(desk.get("commission:utility"))
    assert "Good morning" in before and "For your eyes" not in before
    for code, tranches in (("A", 6), ("B", 4), ("C", 4)):
        live.bid(code, tranches)
    control(live, interventions.hold_results)
    assert text(desk.get("commission:utility")) == before
    live.reach_deadline()
    next_price = live.round.calculation.next_prices["17-month"]
    assert next_price not in text(desk.get("commission:utility"))
    control(live, interventions.release_results)
    live.reach("reporting")
    shown = text(desk.get("commission:utility"))
    assert next_price in shown and live.round.report["range"] in shown
    live.next_round()
    play(live, "74.90", A=5, B=0, C=0)
    shown = text(desk.get("commission:utility"))
    assert "Acorn" not in shown and "$74.90" not in shown
    Auction.objects.update(utility_told_at=clock.now())
    assert "Acorn Power 5 $74.90" in text(desk.get("commission:utility"))


def test_queries_do_not_grow_with_bidders_or_rounds(make_world, travel):
    def queries(bidders, rounds):
        live = start(make_world, travel, bidders)
        desk = Desk(live.world, live.world.commission)
        for _ in range(rounds):
            control(live, timing.call_time_out, expected_minutes=1)
            control(live, timing.resume)
            play(live, **dict.fromkeys(live.world.seats, 10))
        counts = {}
        for page, arguments in {**dict.fromkeys(PAGES, ()), "round": {"round_id": live.round.previous_id}}.items():
            with CaptureQueriesContext(connection) as captured:
                assert desk.get(f"commission:{page}", **dict(arguments)).status_code == 200
            counts[page] = len(captured)
        return counts

    assert queries(2, 2) == queries(6, 4)
