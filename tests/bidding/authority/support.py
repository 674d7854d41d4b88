from calendar import monthrange
from decimal import Decimal

import pytest

from accounts.actors import Actor
from backbone import clock
from bidding.authority import services
from bidding.authority.guard import AwaitsApproval
from bidding.services import bids
from clearing.model import Bid, Withdrawal
from reporting.public.models import Dataset
from tests.bidding.portal.support import words
from tests.support.live import Live
from tests.support.world import make_user, signed_in


class Firm:
    """Bidder A's company, with its administrator, a trader and a viewer."""

    def __init__(self, world):
        self.world, self.seat, self.administrator = world, world.seats["A"], world.bidder
        self.trader = make_user("Tess Trader", company=self.seat.company, access="trader")
        self.viewer = make_user("Val Viewer", company=self.seat.company, access="viewer")

    def limit(self, lowest=None, **terms):
        prices = {code: Decimal(price) for code, price in (lowest or {}).items()}
        services.set_mandate(actor=Actor(self.administrator), seat=self.seat, lowest_prices=prices, **terms)
        self.seat.refresh_from_db()

    def bid(self, live, person, *tranches):
        offer, actor = Bid(dict(zip(live.products, tranches, strict=False))), Actor(person)
        review = bids.review(actor=actor, seat=self.seat, round_id=live.round.id, offer=offer)
        return bids.confirm(actor=actor, seat=self.seat, token=review.token)

    def held(self, confirm):
        with pytest.raises(AwaitsApproval) as caught:
            confirm()
        return caught.value.waiting

    def approve(self, waiting, person=None):
        return services.approve(actor=Actor(person or self.trader), waiting=waiting)

    def read(self, person, route="authority:desk", **arguments):
        response = signed_in(person).get(self.world.url(route, **arguments))
        assert response.status_code == 200
        return words(response)

    def log(self, kind):
        return [entry.sentence for entry in self.seat.company.log.filter(kind=kind).order_by("at")]

    def record(self):
        return "".join(self.world.auction.entries.values_list("line", flat=True))


def kept_back(make_world, travel, **options):
    """Round 3. A holds 15, 15 and 23, with 2 retained on the first at $74.20 and 2 denied on the second at $75.00."""
    live = Live(make_world(eligibility=[60, 115], **options), travel, bidding_seconds=1800)
    live.bid("A", 20, 20, 20)
    live.bid("B", 38, 22, 38)
    live.next_round()
    tranches = dict(zip(live.products, (15, 15, 25), strict=True))
    live.bid("A", offer=Bid(tranches, {"17-month": Withdrawal(5, Decimal("74.20"))}))
    live.bid("B", 21, 22, 38, exit_price="75.00")
    live.next_round()
    return live


def publish_sizes(auction, months=range(1, 13), mw=lambda month: 3000):
    """A tranche is 1% of a load of 3,000 MW, and is announced as 52.5 MW."""
    auction.products.update(tranche_percent=1, tranche_mw=Decimal("52.5"))
    rows = [[f"2026-{each:02}-01", "0", str(mw(each) * 24 * monthrange(2026, each)[1]), "5000", 0] for each in months]
    now, summary = clock.now(), {"months": rows, "peak_mw": "5000"}
    terms = {"title": "Load of 2026", "kind": "auction-load", "summary": summary}
    Dataset.objects.create(auction=auction, uploaded_at=now, published_at=now, **terms)
