"""Simple interest at a rate that changes over time."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from backbone.formatting import counted, day, money
from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars, exact


@dataclass(frozen=True)
class Rates:
    """Percent a year, each in force from its day until the next."""

    name: str
    percents: Mapping[date, Decimal]
    year_days: int
    cap: Decimal | None = None

    def on(self, when: date) -> Decimal:
        since = max((start for start in self.percents if start <= when), default=None)
        if since is None:
            raise MissingData(f"There is no {self.name} for {day(when)}. The utility enters it under Market data.")
        return self.percents[since] if self.cap is None else min(self.percents[since], self.cap)


def interest(label: str, principal: Decimal, start: date, end: date, rates: Rates) -> Figure:
    """From and including `start`, to but excluding `end`."""
    if end <= start or not principal:
        return dollars(label, ZERO, "No interest has run.")
    edges = [start, *sorted(change for change in rates.percents if start < change < end), end]
    spans = [(rates.on(first), (following - first).days) for first, following in pairwise(edges)]
    value = principal * sum(percent * days for percent, days in spans) / 100 / rates.year_days
    terms = " + ".join(f"{exact(percent, 2)}% × {counted(days, 'day')}" for percent, days in spans)
    capped = "" if rates.cap is None else f", capped at {exact(rates.cap)}%"
    how = f"{money(principal)} × ({terms}) ÷ {rates.year_days}, {day(start)} to {day(end)}, at the {rates.name}{capped}"
    return dollars(label, value, how)
