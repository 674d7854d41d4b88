"""Which delivery years can have a proxy, and what of its adjustment is still to be billed."""

from datetime import date
from decimal import Decimal

from auction.delivery_years import year_of
from auction.models import Auction
from backbone.formatting import money
from contracts.arithmetic.capacity_price import LABEL, adjustment
from contracts.arithmetic.figures import Figure, dollars
from contracts.models import Agreement, CapacityPrice, Item


def delivery_years(auction: Auction) -> list[int]:
    spans = [(year_of(each.delivery_start), year_of(each.delivery_end)) for each in auction.products.all()]
    return sorted({year for first, last in spans for year in range(first, last + 1)})


def awaited_prices(auction: Auction, today: date) -> list[CapacityPrice]:
    """Of the delivery years that have begun, and still stand at the proxy."""
    begun = [year for year in delivery_years(auction) if year <= year_of(today)]
    return list(auction.capacity_prices.filter(real=None, year__in=begun))


def announced_peak(auction: Auction) -> Decimal | None:
    """The whole load's MW, by the announced size of a tranche."""
    sizes = auction.products.values_list("tranche_mw", "tranche_percent")
    return next((mw * 100 / percent for mw, percent in sizes if mw and percent), None)


def is_adjustment(item: Item) -> bool:
    return item.after_month is not None and item.figure.label.startswith(LABEL)


def unbilled_adjustment(agreement: Agreement, month: date) -> Figure | None:
    """The month's adjustment, less the lines for it that stand. So no correction or reversal bills it twice."""
    price = agreement.auction.capacity_prices.filter(year=year_of(month)).first()
    if price is None or price.real is None:
        return None
    due = adjustment(agreement.supplies, month, price.proxy, price.real, price.obligations)
    # A termination notice of that month has such lines only as items.
    lines = [
        line for each in agreement.statements.filter(month=month, is_termination=False) for line in each.figure.parts
    ]
    lines += [item.figure for item in agreement.items.filter(after_month=month)]
    before = sum(line.value for line in lines if line.label == due.label)
    if due.value == before:
        return None
    return dollars(due.label, due.value - before, f"{due.shown}, less {money(before)} before", due) if before else due
