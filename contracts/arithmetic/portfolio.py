"""Who serves what share of each month, and at what blended price."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from backbone.formatting import figure
from contracts.arithmetic.figures import SUM, ZERO, Figure, dollars, exact
from contracts.arithmetic.periods import Period
from contracts.arithmetic.supply import Supply


@dataclass(frozen=True)
class Holding:
    """`percent` is of the load, or of the year's capacity requirement."""

    supplier: str
    supply: Supply
    percent: Decimal


@dataclass(frozen=True)
class MonthCover:
    month: date
    shares: dict[str, Decimal]
    covered: Figure
    uncovered: Figure
    price: Figure | None


def cover(holdings: Sequence[Holding], months: Iterable[date]) -> list[MonthCover]:
    return [_month(holdings, month) for month in months]


def _month(holdings: Sequence[Holding], month: date) -> MonthCover:
    whole = Period.of_month(month).days
    shares: dict[str, Decimal] = {}
    parts, terms, cost = [], [], ZERO
    for holding in holdings:
        if not (days := holding.supply.period.in_month(month).days):
            continue
        share, price = holding.percent * days / whole, holding.supply.price_in(month.month)
        shares[holding.supplier] = shares.get(holding.supplier, ZERO) + share
        how = f"{holding.supply.amount} of {holding.supply.name}" + f", {days} of {whole} days" * (days != whole)
        parts.append(_percent(holding.supplier, share, how))
        terms.append(f"{price.shown} × {exact(round(share, 4))}")
        cost += share * price.value
    covered = _percent("Under contract", sum(shares.values(), ZERO), SUM if parts else "", *parts)
    uncovered = _percent("Uncovered", max(100 - covered.value, ZERO), f"100% − {covered.shown}")
    how = f"({' + '.join(terms)}) ÷ {exact(round(covered.value, 4))}"
    blended = dollars("Blended price", cost / covered.value, how) if covered.value else None
    return MonthCover(month, shares, covered, uncovered, blended)


def _percent(label: str, value: Decimal, how: str, *parts: Figure) -> Figure:
    return Figure(label, value, f"{figure(value, 2)}%", how, parts)
