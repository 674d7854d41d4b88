"""A company that loses its seat keeps no bidder's place, whatever hung on the seat."""

import pytest

from accounts.actors import Actor
from applications.services import applying, reviewing
from auction.access import find_viewer
from auction.models import Role
from auction.services import seating, trials
from auction.services.messaging import mark_read, send_message
from backbone import clock
from tests.applications.support import registered, taking_applications
from tests.bidding.capacity.support import Market, won
from tests.support.world import signed_in


@pytest.mark.parametrize("way", ["rejected", "withdrawn", "by hand"])
def test_a_seat_goes_with_its_messages_plans_and_trials(make_world, way):
    world = taking_applications(make_world)
    application, auction, now = registered(world).application, world.auction, clock.now()
    seat = auction.seats.get()
    message = send_message(actor=world.actor, auction=auction, seat=seat, body="Private words")
    mark_read(user=world.bidder, messages=[message])
    seat.plans.create(steps={}, order=1, confirmation="P", confirmed_at=now, by=world.bidder)
    seat.practices.create(created_at=now, expires_at=now, terms="{}")
    trial = trials.create_trial(actor=world.actor, auction=auction, name="Dry run")
    if way == "rejected":
        reviewing.reject(actor=world.actor, application=application, reason="Undisclosed agreement")
    elif way == "withdrawn":
        applying.withdraw(actor=Actor(world.bidder), application=application)
    else:
        seating.unseat(actor=world.actor, auction=auction, seat=seat, reason="Seated in error")
    assert find_viewer(world.bidder, auction.id).role == Role.APPLICANT
    assert find_viewer(world.bidder, trial.id) is None
    assert signed_in(world.bidder).get(world.url("auction:messages")).status_code == 404
    assert auction.entries.filter(kind="unseated").count() == 1
    assert auction.entries.filter(line__contains="Private words").exists()


def test_a_sellers_resources_go_with_its_seat_and_the_record_still_replays(db, travel):
    market = Market()
    for code in "AB":
        market.resource(code, "Unit", 300, cost=80)
    seating.unseat(actor=market.actor, auction=market.auction, seat=market.seats["B"], reason="Seated in error")
    assert find_viewer(market.rival, market.auction.id).role == Role.APPLICANT
    market.open()
    market.offer("A", ("Unit", "300", "100"))
    market.close(travel)
    assert won(market.clear()) == {"A/Unit": "300.0"}
