"""The robots of an RFP. Their first bids leave tranches open, so that the demo reaches the supplemental window."""

import contextlib
import random
import threading
from dataclasses import replace
from decimal import Decimal

from auction.models import Auction, Seat
from auction.rulebook.base import cents
from backbone import jobs
from backbone.errors import DomainError
from bidding.rfp import selectors
from bidding.rfp.models import Window
from bidding.rfp.services import bids, windows
from bidding.rfp.services.benchmarks import set_benchmarks
from clearing.sealed_bid import RfpOffer
from downtick.demo import cast
from downtick.demo.performer import REASON, Performer
from downtick.demo.script import Script

BENCHMARK = Decimal("72.00")
CHEAP_TRANCHES = 2  # What each robot can supply below the benchmark.
_robots_turn = threading.Lock()  # The ticker and a visitor's request may both have the robots bid.


class RfpPerformer(Performer):
    def before_publishing(self, auction: Auction) -> None:
        prices = {product.code: BENCHMARK for product in auction.products.all()}
        set_benchmarks(actor=cast.actor("manager"), auction=auction, prices=prices, reason=REASON)

    def start(self, auction: Auction, script: Script) -> None:
        _bid(windows.open_first(actor=cast.actor("manager"), auction=auction, seed=script.lottery_seed), script)

    def end_phase(self, auction: Auction, script: Script) -> None:
        manager = cast.actor("manager")
        if window := windows.KEEPER.unclosed(auction):
            if window.state == Window.State.OPEN:
                _bid(window, script)
            windows.KEEPER.close_now(actor=manager, auction=auction)
        else:
            _bid(windows.open_supplemental(actor=manager, auction=auction), script)

    def finish(self, auction: Auction, script: Script) -> None:
        jobs.run_waiting()
        auction.refresh_from_db()
        while auction.status == Auction.Status.LIVE:
            self.end_phase(auction, replace(script, autopilot=True))
            jobs.run_waiting()
            auction.refresh_from_db()

    def keep_moving(self, script: Script) -> None:
        for window in Window.objects.filter(auction__status=Auction.Status.LIVE, state=Window.State.OPEN):
            with contextlib.suppress(DomainError):  # The visitor may call a time-out at any moment.
                _bid(window, script)


def _bid(window: Window, script: Script) -> None:
    with _robots_turn:
        for seat in window.auction.seats.filter(code__in=cast.robots(script)).exclude(sealed_bids__window=window):
            if window.eligibility[seat.code]:
                actor, offers = cast.actor(seat.code), _offers(seat, window, script.cost_seed)
                review = bids.review(actor=actor, seat=seat, window=window.number, offers=offers)
                bids.confirm(actor=actor, seat=seat, token=review.token)


def _offers(seat: Seat, window: Window, seed: str) -> list[RfpOffer]:
    """A few tranches under the benchmark in the first window, and the rest above it."""
    rng, left, offers = random.Random(f"{seed} {seat.code} {window.number}"), window.eligibility[seat.code], []
    for lot in selectors.lots_of(window):
        tranches = min(left, lot.wanted)
        cheap = min(tranches, CHEAP_TRANCHES) if window.number == 1 else 0
        for count, permille in ((cheap, rng.randint(920, 995)), (tranches - cheap, rng.randint(1005, 1090))):
            if count:
                offers.append(RfpOffer(lot.product.code, count, cents(BENCHMARK * permille / 1000)))
        left -= tranches
    return offers
