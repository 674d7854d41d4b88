from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auction import record
from backbone import clock, heartbeat, jobs
from backbone.models import Uptime
from bidding import export, state
from bidding.services import rounds, timing
from clearing.replay import replay
from tests.bidding.helpers import ask, everyone_bids, position, public_messages, refused
from tests.support.live import Live
from tests.support.rulebooks import edited


def left(live, code, kind="extension"):
    return state.pauses_left(live.auction, kind, live.world.seats[code])


def test_extensions_run_together_once_a_round_and_name_nobody(live):
    live.bid("A", 30)
    live.bid("B", 30)
    ask(live, "A", "extension")
    ask(live, "A", "extension")
    deadline = live.round.ends_at
    assert "extended" not in public_messages(live)
    live.reach_deadline()
    assert live.round.ends_at == deadline + timedelta(minutes=15)
    assert [left(live, code) for code in "ABC"] == [1, 2, 1]
    assert "extended by 15 minutes" in public_messages(live) and "Acorn" not in public_messages(live)
    with refused("extension", "only once"):
        ask(live, "B", "extension")
    live.next_round()
    assert (position(live, "C").default, position(live, "C").eligibility, left(live, "C")) == (True, 0, 1)


def test_a_bidder_without_extensions_gets_the_default_bid_at_the_deadline(live):
    for _ in range(2):
        everyone_bids(live)
        ask(live, "A", "extension")
        live.next_round()
    with refused("extension", "no extension left"):
        ask(live, "A", "extension")
    live.bid("B", 30)
    live.bid("C", 30)
    live.reach_deadline()
    assert (live.round.phase, live.round.is_extended) == ("calculating", False)


def test_a_late_ticker_changes_no_outcome_and_shortens_no_round(live, travel):
    live.bid("A", 30)
    live.bid("B", 30)
    deadline = live.round.ends_at
    travel(hours=3)
    rounds.settle(live.auction)
    assert (live.round.phase, live.round.ends_at) == ("calculating", deadline + timedelta(minutes=15))
    travel(hours=3)
    rounds.settle(live.auction)
    assert live.round.published_at is None  # Not until the worker has cleared it.
    jobs.run_waiting()
    travel(hours=3)
    rounds.settle(live.auction)
    assert (live.round.number, live.round.ends_at - live.round.starts_at) == (2, timedelta(minutes=10))
    assert live.round.ends_at > clock.now() + timedelta(minutes=9)


def test_a_task_delivered_twice_clears_once(live):
    everyone_bids(live)
    live.reach("calculating")
    rounds.clear_round(round_id=str(live.round.id))
    assert record.entries(live.auction, "round-cleared").count() == 1


@pytest.mark.parametrize("back_before_the_deadline", [True, False])
def test_an_outage_makes_a_time_out_and_costs_nothing(live, travel, control, back_before_the_deadline):
    live.bid("A", 30)
    ask(live, "A", "extension")
    Uptime.objects.all().delete()
    Uptime.objects.create(started_at=clock.now() - timedelta(hours=1), last_beat=clock.now())
    travel(seconds=11, outage=True)
    if back_before_the_deadline:
        Uptime.objects.create(started_at=clock.now(), last_beat=clock.now() + timedelta(hours=1))
    clock._offset += timedelta(minutes=10)
    rounds.settle(live.auction)
    assert (live.round.pause, live.round.is_extended) == ("outage", False)
    assert [left(live, code) for code in "ABC"] == [2, 2, 2]

    timing.resume(**control)
    assert live.round.ends_at > clock.now() + timedelta(minutes=9)
    live.bid("B", 30)
    live.bid("C", 30)
    live.next_round()
    assert [position(live, code).eligibility for code in "ABC"] == [30, 30, 30]


@pytest.mark.parametrize(
    ("stretches", "asked_at", "verdict"),
    [
        ([(-5, 101)], 101, "unbroken"),
        ([(-5, 40), (50, 101)], 101, "unbroken"),
        ([(-5, 40), (51, 101)], 101, "broken"),
        ([(-5, 95)], 101, "not known yet"),
        ([(-5, 95)], 106, "broken"),
        ([(-5, 95), (110, 120)], 120, "broken"),
        ([(-5, 100), (200, 210)], 210, "unbroken"),
        ([(-90, -60), (-1, 101)], 101, "unbroken"),
        ([(-90, -60), (20, 101)], 101, "broken"),
        ([], 101, "broken"),
    ],
)
def test_only_a_gap_of_over_ten_seconds_that_touches_the_phase_is_an_outage(db, stretches, asked_at, verdict):
    start = clock.now()

    def at(seconds):
        return start + timedelta(seconds=seconds)

    for began, last in stretches:
        Uptime.objects.create(started_at=at(began), last_beat=at(last))
    assert heartbeat.service_between(start, at(100), at(asked_at)).value == verdict


def test_a_beat_after_a_long_silence_starts_a_new_stretch(db):
    for seconds, stretches in ((0, 1), (5, 1), (11, 2)):
        clock._offset += timedelta(seconds=seconds)
        heartbeat.beat()
        assert Uptime.objects.count() == stretches


def test_recesses_come_after_round_ten_within_their_window_and_run_together(live, travel):
    for _ in range(9):
        everyone_bids(live)
        live.next_round()
    everyone_bids(live)
    live.reach("calculating")
    with refused("recess", "after round 10"):
        ask(live, "A", "recess")
    live.next_round()
    with refused("recess", "calculating phase"):
        ask(live, "A", "recess")
    everyone_bids(live)
    live.reach("calculating")
    ask(live, "A", "recess")
    live.reach("reporting")
    planned = live.round.next_starts_at
    travel(minutes=2, seconds=50)  # Of 8 minutes, the last 5 are too late.
    ask(live, "B", "recess")
    assert "recess" not in public_messages(live)
    travel(seconds=11)
    with refused("recess"):
        ask(live, "C", "recess")
    assert (live.round.phase_text, live.round.next_starts_at) == ("Recess", planned + timedelta(minutes=15))
    assert [left(live, code, "recess") for code in "ABC"] == [0, 0, 1]


@pytest.mark.parametrize("grace", [0, 2])
def test_a_bidder_with_nothing_left_loses_its_view_when_the_rulebook_says(make_world, travel, grace):
    text = edited("firstenergy-2008", view_rounds_after_exit=grace)
    live = Live(make_world(text=text, products=1, eligibility=[30, 30, 30]), travel)
    live.bid("C", 0)
    while not live.auction.seats.get(code="C").view_lost_at:
        live.bid("A", 30)
        live.bid("B", 30)
        live.next_round()
    assert live.round.number == 2 + grace
    assert live.auction.seats.filter(view_lost_at=None).count() == 2


@pytest.mark.parametrize(("rules", "products"), [("firstenergy-2008", 2), ("firstenergy", 2), ("aes-ohio", 1)])
def test_the_live_result_is_the_replayed_result(make_world, travel, rules, products):
    world = make_world(rules, products=products, eligibility=())
    world.auction.products.update(target=5)
    for code in "ABCD":
        world.seat(code, 4 * products)
    live = Live(world, travel)
    live.play_to_close()
    stored = export.result(live.auction)
    assert sum(award["tranches"] for award in stored["awards"]) == 5 * products
    assert stored == replay(export.scenario(live.auction))


@pytest.mark.postgres
def test_closing_a_round_takes_as_many_queries_for_100_bidders_as_for_10(make_world, travel):
    counts = []
    for bidders in (10, 100):
        live = Live(make_world(products=1, eligibility=[20] * bidders), travel)
        for code in list(live.world.seats)[: bidders // 2]:  # The rest get an extension, then a default bid.
            live.bid(code, 20)
        jobs.run_waiting()
        with CaptureQueriesContext(connection) as queries:
            live.next_round()
        counts.append(len(queries))
    assert counts[0] == counts[1]
