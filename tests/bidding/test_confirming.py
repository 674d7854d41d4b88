from datetime import timedelta

from accounts.actors import Actor
from auction import record
from backbone.formatting import time_of_day
from bidding import state
from bidding.services import bids
from clearing.model import Bid
from tests.bidding.helpers import everyone_bids, position, refused
from tests.support.live import Live


def test_the_last_confirmed_bid_counts(live):
    everyone_bids(live)
    live.bid("A", 12)
    live.review("A", 5)
    live.next_round()
    assert position(live, "A").eligibility == 12


def test_a_repeat_returns_the_first_receipt_even_in_a_later_round(live):
    everyone_bids(live)
    review = live.review("A", 20)
    first = live.confirm("A", review)
    assert live.confirm("A", review).confirmation == first.confirmation
    live.next_round()
    assert live.confirm("A", review).confirmed_at == first.confirmed_at
    assert record.entries(live.auction, "bid-confirmed").count() == 4


def test_an_illegal_bid_is_on_the_record_and_the_last_one_stands(live):
    standing = live.bid("A", 20)
    with refused("over-eligibility", "31 tranches.*30"):
        live.bid("A", 31)
    entry = record.entries(live.auction, "bid-refused").get()
    assert (entry.chain, entry.content["body"]["rule"]) == (str(live.world.bidder.company_id), "over-eligibility")
    assert state.last_bid(live.round, live.world.seats["A"]) == standing


def test_a_confirmation_one_second_late_is_refused_with_both_times(live, travel):
    everyone_bids(live)
    review, deadline = live.review("A", 20), live.round.ends_at
    travel(to=deadline + timedelta(seconds=1))
    with refused("too-late", f"ended at {time_of_day(deadline)}, and this bid arrived at ") as caught:
        live.confirm("A", review)
    assert time_of_day(deadline) not in caught.value.sentence.split("arrived")[1]
    assert live.round.phase == "calculating"  # The late request stored the verdict itself.


def test_a_late_confirmation_is_taken_when_an_extension_is_due(live, travel):
    review, deadline = live.review("A", 20), live.round.ends_at
    travel(to=deadline + timedelta(seconds=1))
    assert live.confirm("A", review).confirmed_at > deadline
    assert live.round.ends_at == deadline + timedelta(minutes=15)


def test_a_review_from_the_last_round_is_refused(live):
    everyone_bids(live)
    review = live.review("A", 20)
    live.next_round()
    with refused("too-late", "round 1"):
        live.confirm("A", review)
    assert not live.round.bids.exists()


def test_a_review_opened_before_a_colleagues_bid_is_refused(live):
    mine, theirs = live.review("A", 20), live.review("A", 10)
    standing = live.confirm("A", theirs)
    with refused("superseded", standing.confirmation):
        live.confirm("A", mine)


def test_a_review_serves_only_its_own_bidder(live):
    with refused("review"):
        live.confirm("B", live.review("A", 20))


def test_a_backup_bid_needs_an_authorised_caller_and_is_marked(live):
    world = live.world
    desk = {"actor": Actor(world.manager, via="backup"), "seat": world.seats["A"]}
    offer = {"round_id": live.round.id, "offer": Bid({live.products[0]: 9})}
    for caller in (None, world.rival):
        with refused("backup"):
            bids.review(**desk, **offer, caller=caller)
    bid = bids.confirm(**desk, token=bids.review(**desk, **offer, caller=world.bidder).token)
    assert (bid.caller, bid.entry.content["on_behalf_of"]) == (world.bidder.name, str(world.bidder.company_id))


def test_no_bid_is_taken_before_the_round_starts(make_world, travel):
    world = make_world(products=1)
    live = Live(world, travel, starts_at=world.auction.created_at + timedelta(hours=1))
    with refused("too-early"):
        live.bid("A", 5)
    travel(hours=2)
    assert live.bid("A", 5).round.ends_at > world.auction.created_at + timedelta(hours=2, minutes=10)
