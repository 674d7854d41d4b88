"""Trouble on our side around a deadline: what arrived in time counts, and nobody pays for our slowness."""

import contextvars
import random
import time
from datetime import timedelta

import pytest

from backbone import arrivals, clock, heartbeat
from backbone.errors import DomainError
from backbone.models import Fault, Uptime, WebProcess
from bidding.services import rounds, timing
from tests.bidding.helpers import everyone_bids, position


def arrived_ago(live, seconds, act):
    def run():
        arrival = arrivals.begin(str(live.auction.id), time.monotonic() - seconds)
        try:
            return act()
        finally:
            arrivals.end(arrival)

    return contextvars.copy_context().run(run)


def web_process(live, last_beat, waiting_since=None):
    waiting = {str(live.auction.id): waiting_since.isoformat()} if waiting_since else {}
    return WebProcess.objects.create(last_beat=last_beat, waiting=waiting)


def test_the_round_waits_for_a_bid_that_arrived_in_time_and_counts_it(live, travel):
    everyone_bids(live)
    review, deadline = live.review("A", 20), live.round.ends_at
    travel(to=deadline + timedelta(seconds=25))
    process = web_process(live, clock.now(), waiting_since=deadline - timedelta(seconds=5))
    rounds.settle(live.auction)
    assert (live.round.phase, live.round.pause) == ("bidding", "")

    bid = arrived_ago(live, 30, lambda: live.confirm("A", review))
    assert timedelta(seconds=3) < deadline - bid.confirmed_at <= timedelta(seconds=5.01)
    process.delete()
    live.next_round()
    assert position(live, "A").eligibility == 20


def test_a_late_bid_is_still_late_while_the_round_waits(live, travel):
    everyone_bids(live)
    review, deadline = live.review("A", 20), live.round.ends_at
    travel(to=deadline + timedelta(seconds=25))
    web_process(live, clock.now(), waiting_since=deadline - timedelta(seconds=5))
    with pytest.raises(DomainError) as refused:
        arrived_ago(live, 24.9, lambda: live.confirm("A", review))
    assert refused.value.rule == "too-late"


def test_a_bid_counts_though_a_time_out_began_while_it_waited(live, travel):
    reviews = {code: live.review(code, 20) for code in "AB"}
    travel(seconds=30)
    timing.call_time_out(actor=live.world.actor, auction=live.auction, reason="A stall", expected_minutes=5)
    travel(seconds=10)
    assert arrived_ago(live, 20, lambda: live.confirm("A", reviews["A"])).confirmed_at < live.round.paused_at
    with pytest.raises(DomainError) as refused:
        arrived_ago(live, 1, lambda: live.confirm("B", reviews["B"]))
    assert refused.value.rule == "paused"


def test_a_frozen_web_process_brings_a_time_out_though_another_serves(live, travel):
    deadline = live.round.ends_at
    travel(to=deadline + timedelta(seconds=1))
    web_process(live, clock.now())
    web_process(live, deadline - timedelta(seconds=4))
    rounds.settle(live.auction)
    assert (live.round.pause, live.round.is_extended, live.round.pause_requests.count()) == ("outage", False, 0)


@pytest.mark.parametrize(("step", "faults"), [("review", 1), ("confirm", 0)])
def test_a_review_that_we_held_up_is_our_fault_and_a_confirmation_just_counts(live, step, faults):
    review = live.review("A", 20)
    arrivals.failed.clear()

    def held_up():
        with arrivals.stamped("") as arrival:
            arrival.held_up = 3
        return live.review("A", 20) if step == "review" else live.confirm("A", review)

    arrived_ago(live, 3, held_up)
    assert len(arrivals.failed) == faults
    arrivals.failed.clear()


@pytest.mark.parametrize(
    ("faults", "beats", "verdict"),
    [
        ([], [101, 101], "unbroken"),
        ([], [101, 99.5], "not known yet"),
        ([], [101, 97], "broken"),
        ([], [101, -30], "unbroken"),  # Frozen since long before the phase, so the proxy had dropped it.
        ([(94, 101)], [101], "broken"),
        ([(97, 99.5)], [101], "broken"),
        ([(90, 98)], [101], "unbroken"),
        ([(40, 51)], [101], "broken"),
        ([(-8, 5)], [101], "unbroken"),
        ([(100.2, 103)], [101], "unbroken"),
    ],
)
def test_trouble_breaks_a_phase_if_it_is_long_or_touches_the_deadline(db, faults, beats, verdict):
    start = clock.now()

    def at(seconds):
        return start + timedelta(seconds=seconds)

    Uptime.objects.create(started_at=at(-100), last_beat=at(101))
    for began, ended in faults:
        Fault.objects.create(began=at(began), ended=at(ended), cause="stalled")
    for beat in beats:
        WebProcess.objects.create(last_beat=at(beat))
    assert heartbeat.service_between(start, at(100), at(101)).value == verdict


def test_one_auctions_waiting_bids_and_failures_do_not_touch_another(live, travel):
    everyone_bids(live)
    deadline, other = live.round.ends_at, "00000000-0000-0000-0000-000000000001"
    travel(to=deadline + timedelta(seconds=1))
    WebProcess.objects.create(last_beat=clock.now(), waiting={other: (deadline - timedelta(seconds=9)).isoformat()})
    Fault.objects.create(began=deadline - timedelta(seconds=9), ended=clock.now(), cause="unanswered", auction_id=other)
    rounds.settle(live.auction)
    assert (live.round.phase, live.round.pause) == ("calculating", "")


def test_stalls_on_either_side_do_not_move_our_measure_of_the_databases_clock(monkeypatch):
    monkeypatch.setattr(clock, "_lead", None)
    rng, moment = random.Random(1), 0.0
    for lead in (1000.0, 997.0, 1004.0):  # The database's clock is stepped, back and then forward.
        clock._measure_lead(moment + 0.001 + lead, moment, moment + 0.002)
        for _ in range(200):
            before, after = (rng.choice([0.001, 0.001, 0.2, 7]) for _ in range(2))
            clock._measure_lead(moment + before + lead, moment, moment + before + after)
            moment += before + after
            assert -0.02 < clock._lead[0] - lead <= 1e-9
