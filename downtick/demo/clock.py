"""The robots of a clock auction: the rivals, and a manager who starts it and resumes it after a stop."""

import contextlib
import re
import threading
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from auction import rulebook
from auction.models import Auction
from auction.services import products, terms
from backbone import clock, jobs
from backbone.errors import DomainError
from bidding import pricing, robots, state
from bidding.models import Round
from bidding.services import opening, rounds, timing
from contracts.services import fees
from contracts.terms import InForce
from downtick.demo import cast
from downtick.demo.performer import REASON, Performer
from downtick.demo.script import Script

WATCHABLE = timedelta(seconds=6)  # How long a phase lasts when nobody is bidding by hand.
_robots_turn = threading.Lock()  # The ticker and a visitor's request may both have the robots bid.
SHORT_SECONDS = {
    "bidding_seconds": 120,
    "calculating_seconds": 2,
    "reporting_seconds": 12,
    "shortest_bidding_seconds": 0,
    "shortest_gap_seconds": 0,
    "seconds": 30,
    "shortest_seconds": 0,
    "request_before_last_seconds": 0,
}


class ClockPerformer(Performer):
    def attended_rulebook(self, text: str) -> str:
        for key, seconds in SHORT_SECONDS.items():
            text = re.sub(rf"^{key} = .*$", f"{key} = {seconds}  # shortened for the demo", text, flags=re.MULTILINE)
        return text

    def before_publishing(self, auction: Auction) -> None:
        _set_secrets(auction)

    def after_seating(self, auction: Auction) -> None:
        lots = auction.products.all()
        prices = {p.code: p.max_starting_price - 2 * p.position for p in lots if p.max_starting_price}
        products.announce_prices(actor=cast.actor("manager"), auction=auction, prices=prices, reason=REASON)
        if InForce(auction).fee_notice_days is not None:
            fees.announce_fee(actor=cast.actor("manager"), auction=auction, amount=Decimal(12_000))

    def prepare(self, auction: Auction, seed: int) -> str:
        """For a sealed finish, take costs with which robots in every seat do reach the sealed round."""
        candidates = [f"{seed}-{attempt}" for attempt in range(200)]
        if auction.format != "sealed-finish":
            return candidates[0]
        setup, seats = state.setup_of(auction), list(auction.seats.all())
        prices = {p.code: p.starting_price for p in auction.products.all() if p.starting_price}

        def ends_sealed(candidate: str) -> bool:
            costs = {seat.code: robots.costs_of(seat, candidate) for seat in seats}
            *_, last = pricing.robot_rounds(setup, prices, costs, state.clock_rules(auction).decrements)
            return last.status == "sealed-round"

        return next(filter(ends_sealed, candidates), candidates[0])

    def start(self, auction: Auction, script: Script) -> None:
        Auction.objects.filter(pk=auction.pk, status=Auction.Status.SETUP).update(starts_at=clock.now())
        opening.open_auction(actor=cast.actor("manager"), auction=auction, seed=script.lottery_seed)
        rounds.settle(auction)

    def end_phase(self, auction: Auction, script: Script) -> None:
        _end_phase(auction, script)

    def finish(self, auction: Auction, script: Script) -> None:
        _play_rounds(auction, replace(script, autopilot=True))

    def keep_moving(self, script: Script) -> None:
        live = Round.objects.filter(is_current=True, auction__status=Auction.Status.LIVE)
        for round_ in live.filter(phase=Round.Phase.BIDDING):
            # The visitor may pause the auction or remove a bidder at any moment.
            with contextlib.suppress(DomainError):
                _take_turn(round_, script)


def _end_phase(auction: Auction, script: Script) -> None:
    round_ = state.current_round(auction)
    if round_ and round_.takes_bids:
        _bid(round_, script.cost_seed, for_visitor=script.autopilot)
    timing.skip_ahead(actor=cast.actor("manager"), auction=auction)


def _play_rounds(auction: Auction, script: Script) -> None:
    manager = cast.actor("manager")
    while auction.status == Auction.Status.LIVE:
        round_ = state.current_round(auction)
        assert round_
        if round_.pause:
            timing.resume(actor=manager, auction=auction, reason="The demo carries on.")
            continue
        _end_phase(auction, script)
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


def _bid(round_: Round, cost_seed: str, *, for_visitor: bool) -> None:
    with _robots_turn:
        for seat in state.seats_missing(round_).filter(code__in=cast.SUPPLIERS):
            if for_visitor or seat.code != cast.VISITOR:
                robots.play(actor=cast.actor(seat.code), round_=round_, seat=seat, seed=cost_seed)


def _set_secrets(auction: Auction) -> None:
    rules: rulebook.Clock = state.clock_rules(auction)
    manager, total = cast.actor("manager"), sum(product.target for product in auction.products.all())
    cuts = rules.volume_cuts
    terms.set_secrets(
        actor=manager,
        auction=auction,
        reporting_floor=total * 13 // 10 if rules.reporting.floor_is_secret else None,
        cut_criteria="Reduce if supply is under twice the target in the first three rounds." if cuts else "",
        cut_last_round=3 if cuts else None,
    )
    for product in auction.products.all():
        if rules.reservation_prices and product.max_starting_price:
            reserve = product.max_starting_price - 2 * product.position - Decimal("1.37")
            products.change_product(actor=manager, auction=auction, product=product, reservation_price=reserve)
