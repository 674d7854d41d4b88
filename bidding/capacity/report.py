"""A capacity auction's part of the confidential report."""

from collections.abc import Iterator

from auction.models import Auction
from auction.selectors.report import CAPACITY_PRICE, Part, capacity_chart, megawatts
from bidding.capacity import selectors
from bidding.capacity.models import Transfer
from documents.cells import Sheet


def parts(auction: Auction) -> Iterator[Part]:
    """Without sellers' costs and pivotal tests, which the commission's pages do not show either."""
    years = list(selectors.clearings(auction))
    yield Sheet(
        "Delivery years",
        ["Year", CAPACITY_PRICE, *map(megawatts, ("Required", "Offered", "Cleared", "Unfilled"))],
        [
            [y.product.name, y.price, y.product.requirement_mw, y.offered_mw, y.cleared_mw, y.product.unfilled]
            for y in years
        ],
    )
    yield capacity_chart([(y.product.name, y.offered_mw, y.cleared_mw) for y in years])
    transfers = Transfer.objects.filter(award__auction=auction).order_by("award__product__position", "resource__name")
    yield Sheet(
        "Awards",
        ["Year", "Seller", "Resource", megawatts("Cleared"), CAPACITY_PRICE],
        [
            [t.award.product.name, str(t.award.seat), t.resource.name, t.award.mw, t.award.price]
            for t in transfers.select_related("award__product", "award__seat__company", "resource")
        ],
    )
    yield Sheet(
        "Monitor's rulings",
        ["Year", "Seller", "Resource", "Flag", "Ruling"],
        [
            [f.product.name, str(f.resource.seat), f.resource.name, f.get_kind_display(), f.get_outcome_display()]
            for f in selectors.findings(auction)
        ],
    )
