"""Real threads on PostgreSQL, where transactions overlap."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection, transaction

from backbone import clock, jobs, locks
from backbone.errors import DomainError
from bidding import tasks
from bidding.services import bids, rounds, timing
from bidding.services.control import seen_token
from harness.services import wait_until
from tests.bidding.helpers import everyone_bids, position

pytestmark = [pytest.mark.postgres, pytest.mark.django_db(transaction=True)]


def in_thread(function, *arguments):
    try:
        return function(*arguments)
    except DomainError as error:
        return error
    finally:
        connection.close()


def together(*calls):
    start = threading.Barrier(len(calls))
    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(lambda call: in_thread(lambda: (start.wait(), call())[1]), calls))


def somebody_waits_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return cursor.fetchone()[0] > 0


def confirm_across_the_close(live, travel, monkeypatch):
    """A's bid has been stamped in time, but is not yet written, when the deadline passes and the close begins."""
    everyone_bids(live)
    review = live.review("A", 20)
    stamped, go_on, store = threading.Event(), threading.Event(), bids.store

    def slow_store(**arguments):
        stamped.set()
        go_on.wait(60)
        return store(**arguments)

    monkeypatch.setattr(bids, "store", slow_store)
    with ThreadPoolExecutor(2) as pool:
        confirming = pool.submit(in_thread, live.confirm, "A", review)
        assert stamped.wait(60)
        travel(to=live.round.ends_at)
        closing = pool.submit(in_thread, lambda: (rounds.settle(live.auction), jobs.run_waiting()))
        wait_until(lambda: closing.done() or somebody_waits_for_a_lock(), "the close")
        go_on.set()
    return confirming.result()


def test_a_confirmation_that_races_the_close_is_counted(live, travel, monkeypatch):
    assert confirm_across_the_close(live, travel, monkeypatch).confirmation
    assert position(live, "A").eligibility == 20


def test_without_the_lock_that_race_loses_a_confirmed_bid(live, travel, monkeypatch):
    monkeypatch.setattr(locks, "shared", lambda subject: None)
    assert confirm_across_the_close(live, travel, monkeypatch).confirmation
    assert position(live, "A").eligibility == 30


def test_of_many_confirmations_at_the_deadline_each_is_counted_or_refused(live, travel):
    everyone_bids(live)
    reviews = {code: live.review(code, 20) for code in "ABC"}
    deadline = live.round.ends_at
    confirmations = [lambda code=code: live.confirm(code, reviews[code]) for code in "ABC"]
    answers = together(*confirmations, lambda: (travel(to=deadline), rounds.settle(live.auction)))
    live.next_round()
    for code, answer in zip("ABC", answers, strict=False):
        assert position(live, code).eligibility == (30 if isinstance(answer, DomainError) else 20)


def test_a_bid_that_waits_for_the_lock_is_stamped_before_the_wait(live):
    review = live.review("A", 20)
    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            locks.alone(live.auction.id)
            confirming = pool.submit(in_thread, live.confirm, "A", review)
            wait_until(lambda: together(somebody_waits_for_a_lock)[0], "the bid to wait")
            released = clock.now()
        assert confirming.result().confirmed_at < released


def test_bidders_do_not_queue_behind_each_other(live, monkeypatch):
    reviews = {code: live.review(code, 20) for code in "AB"}
    both_inside, store = threading.Barrier(2, timeout=30), bids.store
    monkeypatch.setattr(bids, "store", lambda **arguments: (both_inside.wait(), store(**arguments))[1])
    together(*(lambda code=code: live.confirm(code, reviews[code]) for code in "AB"))
    assert live.round.bids.count() == 2


def test_a_double_click_gives_one_receipt(live):
    review = live.review("A", 20)
    answers = together(*[lambda: live.confirm("A", review)] * 4)
    assert {answer.confirmation for answer in answers} == {live.round.bids.get().confirmation}


def test_of_two_colleagues_bids_one_stands_and_the_other_is_told_which(live):
    reviews = [live.review("A", 20), live.review("A", 10)]
    answers = together(*(lambda review=review: live.confirm("A", review) for review in reviews))
    (refusal,) = (answer for answer in answers if isinstance(answer, DomainError))
    assert live.round.bids.get().confirmation in refusal.sentence


def test_two_managers_going_back_at_once_void_one_round(live):
    everyone_bids(live)
    live.next_round()
    seen = seen_token(live.round)

    def go_back():
        auction = type(live.auction).objects.get()
        with suppress(DomainError):
            timing.go_back(actor=live.world.actor, auction=auction, reason="A fault", seen=seen)

    together(go_back, go_back)
    assert live.auction.rounds.filter(is_void=True).count() == 1


def test_a_time_out_does_not_wait_for_a_frozen_confirmation_which_then_counts(live, monkeypatch):
    review = live.review("A", 20)
    frozen, thaw, store = threading.Event(), threading.Event(), bids.store

    def freezing_store(**arguments):
        frozen.set()
        thaw.wait(60)
        return store(**arguments)

    monkeypatch.setattr(bids, "store", freezing_store)
    with ThreadPoolExecutor(1) as pool:
        confirming = pool.submit(in_thread, live.confirm, "A", review)
        assert frozen.wait(60)
        try:
            timing.call_time_out(actor=live.world.actor, auction=live.auction, reason="A stall", expected_minutes=5)
        finally:
            thaw.set()
    assert live.round.pause == "time-out"
    assert confirming.result().confirmation == live.round.bids.get().confirmation


def test_bids_pass_a_waiter_for_the_lock_who_gives_up_in_the_end(live):
    review = live.review("A", 20)

    def want_it_alone():
        with locks.waiting(locks.Patience(seconds=2, stalled_after=600)), transaction.atomic():
            with pytest.raises(locks.Busy):
                locks.alone(live.auction.id)
            return live.round.bids.count()  # The transaction is still good.

    with ThreadPoolExecutor(2) as pool, transaction.atomic():
        locks.shared(live.auction.id)
        waiter = pool.submit(in_thread, want_it_alone)
        wait_until(lambda: waiter.done() or together(somebody_waits_for_a_lock)[0], "the waiter")
        assert pool.submit(in_thread, live.confirm, "A", review).result(60).confirmation
        assert waiter.result(60) in (0, 1)


def test_the_ticker_passes_over_an_auction_whose_lock_is_held(live, travel):
    everyone_bids(live)
    travel(to=live.round.ends_at)
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        locks.shared(live.auction.id)
        pool.submit(in_thread, tasks.settle_deadlines).result(60)
        assert live.round.phase == "bidding"
    tasks.settle_deadlines()
    assert live.round.phase == "calculating"
