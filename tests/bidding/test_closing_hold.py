from datetime import timedelta

import pytest

from auction import record
from auction.models import Auction
from backbone import jobs
from backbone.models import Fault
from bidding.services import interventions, rounds, timing
from tests.bidding.console.support import Desk, text
from tests.bidding.helpers import refused
from tests.support.live import Live
from tests.support.rulebooks import edited


@pytest.fixture
def end_round_one(make_world, travel):
    def play(bids, holds=True, may_rerun="false", **columns):
        rules = edited("firstenergy-2008", first_round_may_rerun=may_rerun)
        world = make_world(text=rules, products=1, eligibility=[30, 30, 30])
        live = Live(world, travel, holds_closing_round=holds, **columns)
        for code, tranches in bids.items():
            live.bid(code, tranches)
        for _ in range(4):
            if live.round.published_at is None and (live.round.due_at or not live.round.is_cleared):
                travel(minutes=20)
                rounds.settle(live.auction)
                jobs.run_waiting()
        live.auction.refresh_from_db()
        return live

    return play


def control(live):
    return {"actor": live.world.actor, "auction": live.auction, "reason": "B could not bid"}


@pytest.mark.parametrize(
    ("bids", "holds", "status"),
    [({"A": 30}, False, "closed"), ({"A": 10, "B": 10, "C": 10}, True, "closed"), ({"A": 30, "B": 30}, True, "live")],
)
def test_no_hold_without_the_option_a_default_bid_and_a_close(end_round_one, bids, holds, status):
    live = end_round_one(bids, holds)
    assert live.auction.status == status and not live.auction.rounds.filter(held=True).exists()


def test_the_manager_alone_learns_of_the_hold_and_releases_it(end_round_one, client):
    live = end_round_one({"A": 30})
    world = live.world
    assert (live.auction.status, live.round.phase, live.round.due_at) == ("live", "calculating", None)
    assert record.entries(live.auction, "closing-round-held").get().content["body"]["default_bids"] == ["B", "C"]
    client.force_login(world.manager)
    assert "would close the auction" in client.get(world.url("console:console")).text
    for person, route in (
        (world.bidder, "portal:floor"),
        (world.bidder, "api:state"),
        (world.utility, "auction:overview"),
    ):
        client.force_login(person)
        page = client.get(world.url(route), follow=True).text.lower()
        assert "calculating" in page and "would close" not in page and "default-bid" not in page
    interventions.release_results(**control(live))
    live.reach_deadline()
    live.auction.refresh_from_db()
    assert live.auction.status == "closed"


@pytest.mark.parametrize("detected", [True, False])
def test_going_back_needs_a_fault_on_our_side(end_round_one, detected):
    live = end_round_one({"A": 30})
    with refused("no-fault"):
        timing.go_back(**control(live), fault=" ")
    if detected:
        began = live.round.ends_at - timedelta(seconds=30)
        Fault.objects.create(began=began, ended=began + timedelta(seconds=5), cause="stalled")
    timing.go_back(**control(live), fault="" if detected else "Our proxy was down")
    reason = record.entries(live.auction, "round-voided").get().content["body"]["reason"]
    assert ("database stalled from" if detected else "Our proxy was down") in reason
    assert (live.round.number, live.round.held, live.round.held_for) == (1, False, [])


THIN = {"A": 10, "B": 10, "C": 10}


@pytest.mark.parametrize(
    ("bids", "options", "causes"),
    [
        (THIN, {"cut_criteria": "Thin"}, ["cut-allowed"]),
        ({"A": 30}, {"cut_criteria": "Thin"}, ["default-bid", "cut-allowed"]),
        (THIN, {"may_rerun": "true"}, ["rerun-allowed"]),
        (THIN, {"cut_criteria": "Thin", "cut_last_round": 0}, []),
        (THIN, {"cut_criteria": "Thin", "may_rerun": "true", "holds": False}, []),
    ],
)
def test_a_closing_round_waits_while_the_manager_could_step_in(end_round_one, bids, options, causes):
    live = end_round_one(bids, **options)
    assert (live.round.held_for, live.auction.status) == (causes, "live" if causes else "closed")
    page = text(Desk(live.world).get())
    words = {
        "default-bid": "has a default bid",
        "cut-allowed": "reduction is still",
        "rerun-allowed": "still be raised",
    }
    assert [cause for cause in words if words[cause] in page] == causes


def test_a_cut_in_a_held_round_lets_the_auction_go_on(end_round_one, client):
    live = end_round_one(THIN, cut_criteria="Thin")
    client.force_login(live.world.bidder)
    for route in ("portal:floor", "api:state"):
        page = client.get(live.world.url(route), follow=True).text.lower()
        assert "calculating" in page and "would close" not in page and "cut-allowed" not in page
    interventions.cut_volume(**control(live), targets={live.products[0]: 15})
    assert (live.round.held, live.round.held_for) == (True, [])
    interventions.release_results(**control(live))
    live.next_round()
    assert (live.round.number, live.round.targets) == (2, {live.products[0]: 15})


def test_going_back_needs_a_fault_only_for_a_default_bid(end_round_one):
    with refused("no-fault"):
        timing.go_back(**control(end_round_one({"A": 30}, cut_criteria="Thin")))
    live = end_round_one(THIN, cut_criteria="Thin")
    timing.go_back(**control(live))
    assert live.auction.rounds.filter(is_void=True).count() == 1


def test_an_auction_made_in_the_browser_holds_until_told_not_to(world, client):
    assert not world.auction.holds_closing_round
    client.force_login(world.manager)
    client.post("/auctions/new/", {"name": "Made by hand", "rulebook": "aep-ohio"})
    made = Auction.objects.get(name="Made by hand")
    assert made.holds_closing_round
    made.appointments.update(undertaking_signed_at=made.created_at)
    client.post(f"/a/{made.id}/setup/closing-round/", {})
    made.refresh_from_db()
    assert not made.holds_closing_round
