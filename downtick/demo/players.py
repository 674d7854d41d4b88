"""The robots that keep the demo moving: the rivals, and a manager who starts it and resumes it after a stop."""

import contextlib
import random
import threading
from dataclasses import replace
from datetime import timedelta

from auction import feeds
from auction.access import viewers_of
from auction.models import Auction
from backbone import clock, jobs
from backbone.errors import DomainError
from bidding import robots, state
from bidding.capacity.models import Window
from bidding.capacity.selectors import is_sealed
from bidding.models import Round
from bidding.services import opening, rounds, timing
from downtick.demo import capacity, cast
from downtick.demo.script import Script

WATCHABLE = timedelta(seconds=6)  # How long a phase lasts when nobody is bidding by hand.

_robots_turn = threading.Lock()  # The ticker and a visitor's request may both have the robots bid.


def start(auction: Auction, script: Script) -> None:
    manager = cast.actor("manager")
    if auction.is_clock:
        Auction.objects.filter(pk=auction.pk, status=Auction.Status.SETUP).update(starts_at=clock.now())
        opening.open_auction(actor=manager, auction=auction, seed=script.lottery_seed)
        rounds.settle(auction)
    else:
        capacity.open_window(auction, manager=manager, seed=script.lottery_seed)
        _offer(auction, script, for_visitor=script.autopilot)


def end_phase(auction: Auction, script: Script) -> None:
    """The robots bid first, so that a quick visitor does not wait for them."""
    round_ = state.current_round(auction)
    if round_ and round_.takes_bids:
        _bid(round_, script.cost_seed, for_visitor=script.autopilot)
    timing.skip_ahead(actor=cast.actor("manager"), auction=auction)


def finish(auction: Auction, script: Script) -> None:
    """Robots play every seat, and the officials too, without waiting for the clock."""
    if auction.status == Auction.Status.SETUP:
        start(auction, script)
    if auction.is_clock:
        _play_rounds(auction, replace(script, autopilot=True))
    elif not auction.certified_at and not auction.rejection:
        if is_sealed(auction):
            _offer(auction, script, for_visitor=script.autopilot)
        capacity.finish(auction, manager=cast.actor("manager"), monitor=cast.actor("monitor"))
    auction.refresh_from_db()


def keep_moving() -> None:
    script = Script.load()
    assert script
    for round_ in Round.objects.filter(is_current=True, auction__status=Auction.Status.LIVE, phase=Round.Phase.BIDDING):
        # The visitor may pause the auction or remove a bidder at any moment.
        with contextlib.suppress(DomainError):
            _take_turn(round_, script)
    for window in Window.objects.filter(auction_id=script.auction_id, state=Window.State.OPEN):
        with contextlib.suppress(DomainError):
            _offer(window.auction, script, for_visitor=script.autopilot)


def stay_connected() -> None:
    """The console shows the robots as present, as it would people with the page open."""
    for code in cast.SUPPLIERS.keys() - {cast.VISITOR}:
        for viewer in viewers_of(cast.person(code)):
            if viewer.seat and viewer.auction.status == Auction.Status.LIVE:
                feeds.pulse(viewer)


def _play_rounds(auction: Auction, script: Script) -> None:
    manager = cast.actor("manager")
    while auction.status == Auction.Status.LIVE:
        round_ = state.current_round(auction)
        assert round_
        if round_.pause:
            timing.resume(actor=manager, auction=auction, reason="The demo carries on.")
            continue
        end_phase(auction, script)
        jobs.run_waiting()
        auction.refresh_from_db()


def _take_turn(round_: Round, script: Script) -> None:
    if round_.pause == Round.Pause.OUTAGE:
        timing.resume(actor=cast.actor("manager"), auction=round_.auction, reason="The demo was started again.")
    elif round_.takes_bids:
        _bid(round_, script.cost_seed, for_visitor=script.autopilot)
        visitor_bids = not script.autopilot and state.seats_due(round_).filter(code=cast.VISITOR).exists()
        if not visitor_bids and clock.now() > round_.starts_at + WATCHABLE:
            timing.skip_ahead(actor=cast.actor("manager"), auction=round_.auction)


def _offer(auction: Auction, script: Script, *, for_visitor: bool) -> None:
    sellers = [cast.actor(code) for code in cast.SUPPLIERS if for_visitor or code != cast.VISITOR]
    capacity.robots_offer(auction, sellers=sellers, rng=random.Random(script.cost_seed))


def _bid(round_: Round, cost_seed: str, *, for_visitor: bool) -> None:
    with _robots_turn:
        for seat in state.seats_missing(round_).filter(code__in=cast.SUPPLIERS):
            if for_visitor or seat.code != cast.VISITOR:
                robots.play(actor=cast.actor(seat.code), round_=round_, seat=seat, seed=cost_seed)
