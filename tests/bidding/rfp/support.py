"""An RFP, driven through the real services."""

from decimal import Decimal

from accounts.actors import Actor
from backbone import jobs
from bidding.rfp import selectors
from bidding.rfp.services import bids, windows
from bidding.rfp.services.benchmarks import set_benchmarks
from clearing.sealed_bid import RfpOffer
from reporting.commission.evidence.archive import build_record
from tests.support.rulebooks import edited
from tests.support.world import World, signed_in


class Rfp(World):
    """5 tranches under a benchmark of $72.37. A may offer 4 and B 3. `keys` replace the rulebook's."""

    def __init__(self, travel, eligibility=(4, 3), price="72.37", **keys):
        super().__init__(text=edited("ohio-pipp", **{"target": 5, **keys}), eligibility=eligibility)
        self.travel = travel
        self.code = self.auction.products.get().code
        if price:
            self.set_benchmark(price)

    def set_benchmark(self, price):
        prices = {self.code: Decimal(price)}
        return set_benchmarks(actor=self.actor, auction=self.auction, prices=prices, reason="The standard offer")

    @property
    def window(self):
        return selectors.latest_window(self.auction)

    def open(self, seed="a seed for the tests"):
        self.travel(seconds=0)
        if self.auction.opened_at:
            windows.open_supplemental(actor=self.actor, auction=self.auction)
        else:
            windows.open_first(actor=self.actor, auction=self.auction, seed=seed)
        return self

    def review(self, code, *offers, window=None):
        """Each offer is tranches and a price."""
        lines = [RfpOffer(self.code, tranches, Decimal(price)) for tranches, price in offers]
        actor, number = Actor(self.traders[code]), window or self.window.number
        return bids.review(actor=actor, seat=self.seats[code], window=number, offers=lines)

    def confirm(self, code, review):
        return bids.confirm(actor=Actor(self.traders[code]), seat=self.seats[code], token=review.token)

    def bid(self, code, *offers):
        return self.confirm(code, self.review(code, *offers))

    def close(self):
        self.travel(to=self.window.closes_at)
        windows.KEEPER.settle(self.auction)
        jobs.run_waiting()
        self.auction.refresh_from_db()
        return self

    def first_window(self):
        """A wins 2 at $68.11 and B 1 at $69.53, which leaves 2."""
        self.open()
        self.first_bid = self.bid("A", (2, "68.11"), (2, "74.19"))
        self.bid("B", (1, "69.53"), (1, "72.37"))
        return self.close()

    def both_windows(self):
        """Then B wins 2 at $73.41."""
        self.first_window().open()
        self.replaced = self.bid("A", (2, "73.07"))
        self.bid("A", (2, "75.83"))
        self.last_bid = self.bid("B", (2, "73.41"))
        return self.close()

    def awards(self):
        return [(each.seat.code, each.tranches, str(each.price)) for each in self.auction.awards.all()]

    def record(self):
        return build_record(self.auction, actor=self.actor)

    def read(self, user, route="rfp:home", **arguments):
        response = signed_in(user).get(self.url(route, **arguments))
        assert response.status_code == 200
        return response.text

    def typed(self, *offers, step="review"):
        fields = {"step": step}
        for number, (tranches, price) in enumerate(offers, 1):
            fields |= {f"tranches-{self.code}-{number}": tranches, f"price-{self.code}-{number}": price}
        return fields
