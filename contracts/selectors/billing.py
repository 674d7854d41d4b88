"""Which months can be billed, and which corrections of load wait to be settled."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db.models import OuterRef, QuerySet, Subquery

from auction.models import Auction
from contracts.arithmetic import billing
from contracts.arithmetic.figures import ZERO, Figure, MissingData, dollars
from contracts.arithmetic.interest import interest
from contracts.arithmetic.periods import month_of
from contracts.models import Adjustment, Agreement, InterestRate, Item, LoadVersion, Statement
from contracts.models.market import read_hours
from contracts.selectors.agreements import tranche_fee
from contracts.terms import InForce


def latest_load(auction: Auction) -> QuerySet[LoadVersion]:
    newest = LoadVersion.objects.filter(auction=auction, month=OuterRef("month")).order_by("-number")[:1]
    return auction.load_versions.filter(pk=Subquery(newest.values("pk")))


def waiting_items(agreement: Agreement, month: date) -> list[Item]:
    waiting = [item for item in agreement.items.all() if item.statement_id is None]
    return [item for item in waiting if item.after_month is None or item.after_month < month]


def unbilled_months(agreement: Agreement, today: date) -> list[date]:
    """Months whose delivery is over, without a statement. After those, last month counts while a line waits."""
    delivered, last = agreement.months if agreement.signed_at else set(), month_of(today, -1)
    has_stopped = agreement.stopped_on is not None and agreement.stopped_on <= today
    months = {month for month in delivered if month <= last or has_stopped}
    if all(month < last for month in agreement.months) and waiting_items(agreement, last):
        months.add(last)
    return sorted(months - {each.month for each in agreement.statements.all() if not each.is_termination})


def fee_line(agreement: Agreement, terms: InForce) -> Figure | None:
    """The tranche fee, until it is on a statement."""
    fee = tranche_fee(agreement, terms)
    if fee is None or not fee.value:
        return None
    if any(line.label == fee.label for each in agreement.statements.all() for line in each.figure.parts):
        return None
    return dollars(fee.label, -fee.value, f"Owed to the utility: {fee.how}")


def late_interest(statement: Statement, amount: Decimal, paid_on: date, terms: InForce) -> Figure:
    """Positive when the supplier is the one kept waiting."""
    label = f"Interest on late payment for {statement.subject}"
    return interest(label, amount * statement.sign, statement.due_on, paid_on, terms.rates(InterestRate.Kind.OVERDUE))


def accrued_interest(statement: Statement, terms: InForce) -> Figure | str | None:
    """On what is overdue today. A text says which rate is lacking."""
    if terms.today <= statement.due_on or not statement.balance.value:
        return None
    try:
        return late_interest(statement, statement.balance.value, terms.today, terms)
    except MissingData as error:
        return str(error)


def errors_known_by(agreement: Agreement, terms: InForce) -> date:
    """The last day on which an error may come to light and still be corrected."""
    months = terms.billing and terms.billing.error_months
    return agreement.last_day + relativedelta(months=months) if months else date.max


def most_to_dispute(statement: Statement, side: str) -> Decimal:
    """All of its lines, whichever way they run, less what this side has already won."""
    won = sum((each.upheld or ZERO for each in statement.disputes.filter(side=side)), ZERO)
    return max(sum((abs(line.value) for line in statement.figure.parts), ZERO) - won, ZERO)


@dataclass(frozen=True)
class Correction:
    statement: Statement
    load: LoadVersion
    revision: billing.Revision


def unsettled(auction: Auction) -> QuerySet[Statement]:
    """Statements whose month's load has changed since it was last settled."""
    newest = LoadVersion.objects.filter(auction=auction, month=OuterRef("month")).order_by("-number")[:1]
    changed = Statement.objects.filter(agreement__auction=auction, load__isnull=False).exclude(
        load=Subquery(newest.values("pk"))
    )
    return changed.exclude(pk__in=Adjustment.objects.filter(load__in=latest_load(auction)).values("statement"))


def corrections(terms: InForce, month: date) -> list[Correction]:
    auction, found = terms.auction, []
    statements = unsettled(auction).filter(month=month).select_related("agreement__seat__company")
    load = latest_load(auction).filter(month=month).first()
    for statement in statements.prefetch_related("load", "adjustments", "agreement__lots__product"):
        assert load is not None and statement.load is not None
        periods = [supply.period.in_month(month) for supply in statement.agreement.supplies]
        billed = {hour: statement.load.hours[hour] for days in periods for hour in billing.hours_of(days, auction.zone)}
        adjusted: dict[datetime, Decimal] = {}
        for adjustment in statement.adjustments.all():
            for hour, change in read_hours(adjustment.changes).items():
                adjusted[hour] = adjusted.get(hour, ZERO) + change
        day = terms.day_of(load.uploaded_at)
        revision = billing.revise(billed, adjusted, load.hours, day, terms.need_billing(), auction.zone)
        if day > errors_known_by(statement.agreement, terms):
            revision = billing.Revision({}, [*revision.too_late, *revision.changes])
        found.append(Correction(statement, load, revision))
    return found
