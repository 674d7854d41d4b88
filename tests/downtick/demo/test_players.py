from decimal import Decimal

import pytest
from django.http import Http404

from auction import rulebook
from backbone import jobs
from backbone.errors import DomainError
from bidding import robots, state
from bidding.models import Round
from bidding.rfp.services import bids
from clearing.sealed_bid import RfpOffer
from downtick.demo import cast, players, stage, views
from downtick.demo.script import Script


def test_a_phase_ends_once_the_visitor_has_bid_though_the_robots_have_had_no_turn(db):
    cast.create()
    auction = stage.ready_auction("Demo", rulebook.builtin("firstenergy").text, cast.SUPPLIERS)
    script = Script("firstenergy", 1, str(auction.id), "costs")
    players.start(auction, script)
    auction.refresh_from_db()
    round_, visitor = state.current_round(auction), auction.seats.get(code=cast.VISITOR)

    with pytest.raises(DomainError, match="Not everyone has bid yet"):
        players.end_phase(auction, script)
    assert list(state.seats_missing(round_)) == [visitor]

    robots.play(actor=cast.actor(cast.VISITOR), round_=round_, seat=visitor, seed="costs")
    players.end_phase(auction, script)
    round_.refresh_from_db()
    assert round_.phase == Round.Phase.CALCULATING


def test_those_who_only_watch_cannot_move_the_demo(world, rf):
    script = Script("firstenergy-2008", 1, str(world.auction.id), "costs")
    for person in (world.commission, world.utility):
        request = rf.post("/", {"start": ""})
        request.user = person
        with pytest.raises(Http404):
            views.advance.__wrapped__(request, script, auction_id=world.auction.id)


def test_a_visitor_to_an_rfp_bids_in_both_windows(db):
    cast.create()
    auction = stage.ready_auction("Demo", rulebook.builtin("ohio-pipp").text, cast.SUPPLIERS)
    script, visitor = Script("ohio-pipp", 1, str(auction.id), "costs"), auction.seats.get(code=cast.VISITOR)
    for window, step in ((1, players.start), (2, players.end_phase)):
        step(auction, script)
        assert not visitor.sealed_bids.filter(window__number=window).exists()
        actor, offers = cast.actor(cast.VISITOR), [RfpOffer("12-month", 3, Decimal(60 + window))]
        review = bids.review(actor=actor, seat=visitor, window=window, offers=offers)
        bids.confirm(actor=actor, seat=visitor, token=review.token)
        players.end_phase(auction, script)
        jobs.run_waiting()
    assert [(award.tranches, award.price) for award in visitor.awards.all()] == [(3, 61), (3, 62)]
    assert sum(award.tranches for award in auction.awards.all()) == 20
