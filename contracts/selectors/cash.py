"""Interest on the cash that the utility holds, and when it is due."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from contracts.arithmetic.credit import interest_due
from contracts.arithmetic.figures import ZERO, Figure, MissingData, total
from contracts.arithmetic.interest import interest
from contracts.arithmetic.periods import DAY, Period, month_of
from contracts.models import Agreement, InterestRate, Posting
from contracts.terms import InForce


def interest_between(agreement: Agreement, terms: InForce, since: date, until: date) -> Figure:
    """From and including `since`, to but excluding `until`."""
    rates, parts = terms.rates(InterestRate.Kind.CASH, terms.need_credit().interest_cap_percent), []
    for posting in _cash(agreement):
        held = [(each.amount, min(each.on, until)) for each in posting.taken]
        parts += [
            interest(f"Cash {posting.reference}", amount, max(posting.received_on, since), end, rates)
            for amount, end in [*held, (posting.balance, until)]
        ]
    return total("Interest on cash held", [part for part in parts if part.value])


def cash_interest(agreement: Agreement, terms: InForce) -> Figure:
    """Unpaid interest on cash, through the end of last month."""
    return interest_between(agreement, terms, _paid_until(agreement), month_of(terms.today))


@dataclass(frozen=True)
class InterestOwed:
    """`due_on` is that of the oldest unpaid month. `gap` says which rate is lacking."""

    figure: Figure | None = None
    due_on: date | None = None
    overdue: Decimal = ZERO
    gap: str = ""


def interest_owed(agreement: Agreement, terms: InForce) -> InterestOwed:
    if terms.credit is None:
        return InterestOwed()
    try:
        figure = cash_interest(agreement, terms)
    except MissingData as error:
        return InterestOwed(gap=str(error))
    if not figure.value or not terms.credit.interest_day:
        return InterestOwed(figure if figure.value else None)
    since = max(_paid_until(agreement), min(each.received_on for each in _cash(agreement)))
    months = Period(since, month_of(terms.today) - DAY).months
    due = {month: interest_due(month, terms.credit.interest_day, terms.ahead) for month in months}

    def through(month: date) -> Decimal:
        return interest_between(agreement, terms, since, month_of(month, 1)).value

    late = [month for month in months if due[month] < terms.today]
    return InterestOwed(figure, due[next(filter(through, months))], through(late[-1]) if late else ZERO)


def _cash(agreement: Agreement) -> list[Posting]:
    return [each for each in agreement.postings.all() if each.form == Posting.Form.CASH]


def _paid_until(agreement: Agreement) -> date:
    return max((payment.until for payment in agreement.interest_payments.all()), default=date.min)
