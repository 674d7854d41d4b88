"""Mark-to-market exposure: how much dearer the rest of a supply has become since the auction."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars, exact, listed, rate, total
from contracts.arithmetic.periods import Period, months_between
from contracts.arithmetic.supply import Supply


class Peaks(NamedTuple):
    on: Decimal
    off: Decimal


@dataclass(frozen=True)
class Market:
    """One day's view. `forwards` is by month. `mwh` (of 1% of the load) and `factors` are by calendar month."""

    forwards: Mapping[date, Peaks]
    mwh: Mapping[int, Peaks]
    factors: Mapping[int, Peaks]
    discount_percent: Decimal = ZERO

    def adjusted(self, month: date) -> Peaks:
        prices, factors = self.forwards[month], self.factors[month.month]
        return Peaks(prices.on * factors.on, prices.off * factors.off)

    def require(self, months: Iterable[date], name: str) -> None:
        if missing := sorted(set(months) - set(self.forwards)):
            raise MissingData(f"The {name} have no price for {listed(f'{month:%B %Y}' for month in missing)}.")


def market_value(label: str, month: date, market: Market, mwh: Peaks) -> Figure:
    prices, factors, adjusted = market.forwards[month], market.factors[month.month], market.adjusted(month)
    how = (
        f"on-peak {rate(prices.on)} × factor {exact(factors.on)} × {exact(mwh.on)} MWh + "
        f"off-peak {rate(prices.off)} × factor {exact(factors.off)} × {exact(mwh.off)} MWh"
    )
    return dollars(label, adjusted.on * mwh.on + adjusted.off * mwh.off, how)


def present_value(value: Decimal, how: str, left: Period, today: date, market: Market) -> tuple[Decimal, str]:
    """Cut a whole month's value to the days `left` of it, and discount it to today. `how` is carried along."""
    if left.days != (whole := Period.of_month(left.first).days):
        value = value * left.days / whole
        how += f" × {left.days} of {whole} days"
    if market.discount_percent and (wait := months_between(today, left.first)):
        value /= (1 + market.discount_percent / 1200) ** wait
        how += f" ÷ (1 + {exact(market.discount_percent)}% ÷ 12)^{wait}"
    return value, how


def month_exposure(month: date, percent: Decimal, left: Period, today: date, initial: Market, now: Market) -> Figure:
    """For `percent` of the load over the days `left` of one month."""
    mwh, expected = initial.mwh[month.month], now.mwh[month.month]
    then = market_value("Value of 1% at the close", month, initial, mwh)
    current = market_value("Value of 1% now", month, now, mwh)
    value = (current.value - then.value) * percent
    how = f"({current.shown} − {then.shown}) × {exact(percent)}"
    if sum(expected) != sum(mwh):
        value = value * sum(expected) / sum(mwh)
        how += f" × volume {exact(expected.on + expected.off)} ÷ {exact(mwh.on + mwh.off)}"
    value, how = present_value(value, how, left, today, now)
    return dollars(f"{month:%B %Y}", value, how, current, then)


def mark_to_market(supplies: Iterable[Supply], today: date, initial: Market, now: Market) -> Figure:
    remaining = [(supply, supply.period.since(today)) for supply in supplies]
    months = [month for _, left in remaining for month in left.months]
    initial.require(months, "forward prices of the closing day")
    now.require(months, "latest forward prices")
    parts = [
        total(
            f"{supply.name}, {supply.share.shown} of the load",
            [
                month_exposure(each, supply.share.value, left.in_month(each), today, initial, now)
                for each in left.months
            ],
        )
        for supply, left in remaining
        if left.days
    ]
    return total("Mark-to-market exposure", parts, "No delivery remains.")
