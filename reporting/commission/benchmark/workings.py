"""From a benchmark's inputs to one product's price. Each part is rounded to the cent, so that the parts add up."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from auction.delivery_years import label_of, year_of
from auction.models import Product
from auction.rulebook.base import cents
from backbone.errors import DomainError
from reporting.commission.benchmark.inputs import Inputs, Split, days_by_month

LISTED = 6


@dataclass(frozen=True)
class Month:
    month: date
    mwh: Split
    prices: Split

    @property
    def cost(self) -> Decimal:
        return self.mwh.on_peak * self.prices.on_peak + self.mwh.off_peak * self.prices.off_peak


@dataclass(frozen=True)
class Working:
    months: list[Month]
    days: dict[int, int]  # By delivery year.
    energy: Decimal | None
    capacity: Decimal
    adders: Decimal
    range_percent: Decimal

    @property
    def price(self) -> Decimal:
        return (self.energy or 0) + self.capacity + self.adders

    @property
    def low(self) -> Decimal:
        return cents(self.price * (100 - self.range_percent) / 100)

    @property
    def high(self) -> Decimal:
        return cents(self.price * (100 + self.range_percent) / 100)


def days_by_year(product: Product) -> dict[int, int]:
    days: Counter[int] = Counter()
    for month, count in days_by_month(product.delivery_start, product.delivery_end):
        days[year_of(month)] += count
    return dict(days)


def work_out(inputs: Inputs, product: Product) -> Working:
    """Raises DomainError if the inputs do not cover the product's delivery."""
    days = days_by_year(product)
    _refuse_lack(product, "a capacity price", [label_of(year) for year in days if year not in inputs.capacity], None)
    per_mw = sum((inputs.capacity[year] * count for year, count in days.items()), Decimal(0))
    adders = sum((adder.price for adder in inputs.adders), Decimal(0))
    if inputs.load is None:
        working = Working([], days, None, cents(per_mw / sum(days.values())), adders, inputs.range_percent)
    else:
        months = _months(inputs, product)
        mwh = sum(each.mwh.total for each in months)
        energy = cents(sum((each.cost for each in months), Decimal(0)) / mwh)
        capacity = cents(per_mw * (inputs.obligation_mw or inputs.load.peak_mw) / mwh)
        working = Working(months, days, energy, capacity, adders, inputs.range_percent)
    if working.price <= 0:
        raise DomainError(f"The benchmark of {product} would not be above zero. Check the prices and the adders.")
    return working


def _months(inputs: Inputs, product: Product) -> list[Month]:
    assert inputs.load
    period = product.delivery_start, product.delivery_end
    unshaped = dict.fromkeys(f"{month:%B}" for month in inputs.load.lacks(*period))
    _refuse_lack(product, "load in at least 95% of the hours", list(unshaped), "load")
    energy = inputs.load.over(*period)
    unpriced = [f"{month:%B %Y}" for month in energy if month not in inputs.forwards]
    _refuse_lack(product, "forward prices", unpriced, "forwards")
    return [Month(month, mwh, inputs.forwards[month]) for month, mwh in energy.items()]


def _refuse_lack(product: Product, what: str, periods: list[str], field: str | None) -> None:
    if periods:
        more = f" and {len(periods) - LISTED} more" if len(periods) > LISTED else ""
        raise DomainError(f"{product} needs {what} for {', '.join(periods[:LISTED])}{more}.", field=field)
