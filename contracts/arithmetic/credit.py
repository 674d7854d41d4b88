"""Unsecured credit, the collateral that it leaves to be posted, and when that is due."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from applications.ratings import Rating
from backbone.formatting import counted, money
from contracts.arithmetic.figures import ZERO, Figure, dollars, exact, total
from contracts.arithmetic.periods import BusinessDays, month_of, on_or_after
from contracts.arithmetic.supply import Supply
from contracts.rules import CreditTerms, Grade


@dataclass(frozen=True, order=True)
class Standing:
    """A supplier's or its guarantor's. `rating` is the one that counts."""

    rating: Rating
    net_worth: Decimal


def requirement(supplies: Iterable[Supply], today: date, terms: CreditTerms) -> Figure:
    """The independent credit requirement. Until delivery starts it stays at the first month's level."""
    parts = []
    for supply in supplies:
        left = len(supply.period.since(today).months)
        each = terms.requirement_for(left, supply.term_months)
        how = f"{supply.amount} × {money(each)}, with {counted(left, 'month')} left"
        if table := terms.table_for(supply.term_months):
            how += f", by the table for {counted(table, 'month')}"
        parts.append(dollars(supply.name, supply.quantity * each, how))
    return total("Independent credit requirement", parts)


def grade_of(standing: Standing, terms: CreditTerms) -> Grade | None:
    reached = [grade for grade in terms.grades if standing.rating >= grade.rating]
    return max(reached, key=lambda grade: grade.rating, default=None)


def unsecured(
    kind: Literal["threshold", "limit"],
    group: Sequence[Standing],
    terms: CreditTerms,
    *,
    own: Decimal = Decimal(1),
    shared: Decimal = Decimal(1),
    guaranty: Decimal | None = None,
) -> Figure:
    """One maximum for the group, from its best-rated member. The position gets `own` out of `shared` of it."""
    label = "Independent credit threshold" if kind == "threshold" else "Credit limit"
    best = max(group, default=None)
    if best is None:
        return dollars(label, ZERO, "No rating is on file.")
    grade = grade_of(best, terms)
    if grade is None:
        return dollars(label, ZERO, f"A rating of {best.rating} earns no unsecured credit.")
    cap = grade.threshold_cap if kind == "threshold" else grade.limit_cap
    value = max(best.net_worth, ZERO) * grade.percent / 100
    how = f"Rated {best.rating}: {exact(grade.percent)}% × tangible net worth {money(best.net_worth)}"
    if cap is not None:
        value, how = min(value, cap), f"{how}, at most {money(cap)}"
    if own != shared:
        value = value * own / shared
        how += f"; × {exact(own)} ÷ {exact(shared)}, its part of what the supplier and its affiliates hold"
    if guaranty is not None:
        value, how = min(value, guaranty), f"{how}; at most the guaranty of {money(guaranty)}"
    return dollars(label, value, how)


@dataclass(frozen=True)
class DueDays:
    cash: date
    letter: date


def collateral_due(received: datetime, terms: CreditTerms, ahead: BusinessDays) -> DueDays:
    """`received` is local time. A notice on a day off counts as arriving when the next business day opens."""
    counts_on = on_or_after(received.date(), ahead)
    if counts_on == received.date() and received.time() > terms.cutoff:
        return DueDays(ahead(counts_on, terms.late_days), ahead(counts_on, max(terms.late_days, terms.letter_days)))
    return DueDays(ahead(counts_on, terms.cash_days), ahead(counts_on, terms.letter_days))


def interest_due(month: date, after_day: int, ahead: BusinessDays) -> date:
    """A month's interest on cash is paid on the first business day after that day of the next month."""
    return ahead(month_of(month, 1).replace(day=after_day), 1)
