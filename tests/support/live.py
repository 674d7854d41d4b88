"""Driving a World's clock auction through the real services."""

from decimal import Decimal

from accounts.actors import Actor
from auction.models import Auction
from backbone import clock, jobs
from bidding import robots, state
from bidding.models import Round
from bidding.services import bids, opening, rounds
from clearing.model import Bid, Withdrawal


class Live:
    """`Live(world, travel)` opens the auction and starts round 1. `columns` are set on the auction first."""

    def __init__(self, world, travel, seed="a seed for the tests", **columns):
        self.world, self.auction, self.travel = world, world.auction, travel
        floor = {"reporting_floor": 7} if self.auction.rules.clock.reporting.floor_is_secret else {}
        Auction.objects.filter(pk=self.auction.pk).update(**{"starts_at": clock.now(), **floor, **columns})
        travel(seconds=0)
        opening.open_auction(actor=world.actor, auction=self.auction, seed=seed, reason="Everyone has applied.")
        rounds.settle(self.auction)
        self.products = [product.code for product in self.auction.products.all()]

    @property
    def round(self):
        return state.current_round(self.auction)

    def actor(self, code):
        return Actor(self.world.traders[code], "127.0.0.1")

    def review(self, code, *tranches, offer=None, exit_price=None):
        """Tranches go in the products' order. With `exit_price`, every reduction is withdrawn at it."""
        seat = self.world.seats[code]
        if offer is None:
            quantities = dict(zip(self.products, tranches, strict=False))
            position = state.standing_before(self.round, seat).position
            reductions, _ = state.situation(self.auction, self.round, position).changes(quantities)
            leaving = {p: Withdrawal(n, Decimal(exit_price)) for p, n in reductions.items()} if exit_price else {}
            offer = Bid(quantities, leaving)
        return bids.review(actor=self.actor(code), seat=seat, round_id=self.round.id, offer=offer)

    def confirm(self, code, review):
        return bids.confirm(actor=self.actor(code), seat=self.world.seats[code], token=review.token)

    def bid(self, code, *tranches, **options):
        return self.confirm(code, self.review(code, *tranches, **options))

    def robots_bid(self, seed="costs"):
        round_ = self.round
        for seat in state.seats_missing(round_):
            robots.play(actor=self.actor(seat.code), round_=round_, seat=seat, seed=seed)

    def reach_deadline(self):
        """Move the clock to the next deadline, store its verdict, and run the jobs."""
        jobs.run_waiting()
        due_at = self.round.due_at
        assert due_at, "The round is paused or held."
        self.travel(to=max(due_at, clock.now()))
        rounds.settle(self.auction)
        jobs.run_waiting()
        self.auction.refresh_from_db()

    def reach(self, phase):
        """Go on until this phase next begins, or the auction closes."""
        start = (self.round.id, self.round.phase)
        while self.auction.status == "live" and (self.round.phase != phase or (self.round.id, phase) == start):
            self.reach_deadline()

    def next_round(self):
        self.reach(Round.Phase.BIDDING)

    def play_to_close(self, seed="costs"):
        while self.auction.status == "live":
            if self.round.takes_bids:
                self.robots_bid(seed)
            self.next_round()
