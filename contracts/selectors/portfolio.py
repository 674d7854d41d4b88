"""The utility's contracts across all the auctions in which one person acts for it."""

from dataclasses import dataclass
from decimal import Decimal

from auction.access import Viewer, viewers_of
from auction.models import Auction, Product
from contracts.arithmetic.periods import Period
from contracts.arithmetic.portfolio import Holding, MonthCover, cover
from contracts.models import Agreement
from contracts.selectors.agreements import LOTS, administers

MOST_MONTHS = 240


@dataclass(frozen=True)
class Portfolio:
    auctions: list[Auction]
    months: list[MonthCover]
    suppliers: list[str]
    unsigned: int


def portfolio(viewer: Viewer) -> Portfolio:
    here = viewer.auction
    auctions = [
        each.auction
        for each in viewers_of(viewer.user)
        if administers(each) and (each.auction.utility, each.auction.commodity) == (here.utility, here.commodity)
    ]
    agreements = Agreement.objects.filter(auction__in=auctions).select_related("auction", "seat__company")
    holdings = [
        Holding(agreement.seat.company.name, supply, _percent(supply.quantity, lot.product))
        for agreement in agreements.prefetch_related(LOTS)
        for lot, supply in zip(agreement.lots.all(), agreement.supplies, strict=False)
    ]
    products = list(Product.objects.filter(auction__in=auctions))
    span = Period(min(each.delivery_start for each in products), max(each.delivery_end for each in products))
    months = cover(holdings, span.months[-MOST_MONTHS:])
    suppliers = sorted({name for month in months for name in month.shares})
    return Portfolio(auctions, months, suppliers, agreements.filter(status=Agreement.Status.PENDING).count())


def _percent(quantity: Decimal, product: Product) -> Decimal:
    return (
        quantity * 100 / product.requirement_mw if product.requirement_mw else quantity * (product.tranche_percent or 0)
    )
