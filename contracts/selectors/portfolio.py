"""The utility's contracts across all the auctions in which one person acts for it."""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from auction.access import Viewer, viewers_of
from auction.formats import formats_sharing_load
from auction.models import Auction, Product
from contracts.arithmetic.figures import ZERO
from contracts.arithmetic.periods import Period
from contracts.arithmetic.portfolio import Holding, MonthCover, cover
from contracts.arithmetic.supply import describe_quantity
from contracts.models import Agreement
from contracts.selectors.accounts import Balances
from contracts.selectors.agreements import LOTS, administers
from contracts.terms import InForce

MOST_MONTHS = 240


@dataclass(frozen=True)
class SupplierTotal:
    """`amount` is what it has still to deliver, and `peak` its largest share of any month."""

    name: str
    agreements: int
    amount: str
    peak: Decimal
    balances: Balances


@dataclass(frozen=True)
class Portfolio:
    auctions: list[Auction]
    months: list[MonthCover]
    suppliers: list[str]
    unsigned: int
    totals: list[SupplierTotal] = field(default_factory=list)


def portfolio(viewer: Viewer) -> Portfolio:
    here = viewer.auction
    auctions = [
        each.auction
        for each in viewers_of(viewer.user)
        if administers(each)
        and each.auction.utility == here.utility
        and each.auction.format in formats_sharing_load(here.format)
    ]
    agreements = Agreement.objects.filter(auction__in=auctions).select_related("auction", "seat__company")
    agreements = agreements.prefetch_related(LOTS, "entries")
    holdings = [
        Holding(agreement.seat.company.name, supply, _percent(supply.quantity, lot.product))
        for agreement in agreements
        for lot, supply in zip(agreement.lots.all(), agreement.supplies, strict=False)
    ]
    products = list(Product.objects.filter(auction__in=auctions))
    span = Period(min(each.delivery_start for each in products), max(each.delivery_end for each in products))
    months = cover(holdings, span.months[-MOST_MONTHS:])
    suppliers = sorted({name for month in months for name in month.shares})
    unsigned = sum(each.status == Agreement.Status.PENDING for each in agreements)
    return Portfolio(auctions, months, suppliers, unsigned, _totals(list(agreements), months, InForce(here)))


def _totals(agreements: list[Agreement], months: list[MonthCover], terms: InForce) -> list[SupplierTotal]:
    by_name, totals = defaultdict(list), []
    for agreement in agreements:
        by_name[agreement.seat.company.name].append(agreement)
    for name, own in sorted(by_name.items()):
        running = [supply for each in own for supply in each.supplies if supply.period.since(terms.today).days]
        quantity = sum((supply.quantity for supply in running), ZERO)
        amount = describe_quantity(quantity, not terms.auction.commodity.is_energy)
        peak = max(month.shares.get(name, ZERO) for month in months)
        balances = Balances.of(entry for each in own for entry in each.entries.all())
        totals.append(SupplierTotal(name, len(own), amount, peak, balances))
    return totals


def _percent(quantity: Decimal, product: Product) -> Decimal:
    return (
        quantity * 100 / product.requirement_mw if product.requirement_mw else quantity * (product.tranche_percent or 0)
    )
