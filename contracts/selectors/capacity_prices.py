"""Which delivery years can have a proxy, and what of its adjustment is still to be billed."""

from datetime import date

from auction.models import Auction
from backbone.formatting import money
from contracts.arithmetic.capacity_price import adjustment, delivery_year
from contracts.arithmetic.figures import Figure, dollars
from contracts.models import Agreement


def delivery_years(auction: Auction) -> list[int]:
    spans = [(delivery_year(each.delivery_start), delivery_year(each.delivery_end)) for each in auction.products.all()]
    return sorted({year for first, last in spans for year in range(first, last + 1)})


def unbilled_adjustment(agreement: Agreement, month: date) -> Figure | None:
    """The month's adjustment, less the lines for it that stand. So no correction or reversal bills it twice."""
    price = agreement.auction.capacity_prices.filter(year=delivery_year(month)).first()
    if price is None or price.real is None:
        return None
    due = adjustment(agreement.supplies, month, price.proxy, price.real, price.obligations)
    lines = [line for each in agreement.statements.filter(month=month) for line in each.figure.parts]
    lines += [item.figure for item in agreement.items.filter(after_month=month)]
    before = sum(line.value for line in lines if line.label == due.label)
    if due.value == before:
        return None
    return dollars(due.label, due.value - before, f"{due.shown}, less {money(before)} before", due) if before else due
