"""Load that changes after its month was billed becomes new lines on a later statement."""

from datetime import date

from django.db import transaction

from accounts.actors import Actor
from auction.models import Auction
from backbone.errors import DomainError
from contracts.arithmetic.billing import Hourly, adjustment_line
from contracts.arithmetic.figures import ZERO, listed
from contracts.models import Adjustment, EntryKind
from contracts.models.market import store_hours
from contracts.selectors.agreements import agreements_of
from contracts.selectors.billing import Correction, corrections
from contracts.services import acts
from contracts.terms import InForce
from documents.tables import describe_hours


def settle_if_possible(actor: Actor, terms: InForce, month: date) -> list[str]:
    """Settle at once unless real-time prices are needed, and say what happened."""
    found = corrections(terms, month)
    if not found:
        return []
    changed = any(each.revision.changes for each in found)
    billed = _who_is_billed(terms.auction, month)
    if changed and terms.need_billing().against_real_time:
        notes = [f"{billed} Its correction needs real-time prices: see Billing."]
    else:
        _settle(actor, terms, found, None)
        outcome = (
            "The difference goes on the next statements."
            if changed
            else "No change is large or recent enough to settle."
        )
        notes = [f"{billed} {outcome}"]
    if late := {hour for each in found for hour in each.revision.too_late}:
        hours = listed(describe_hours(late, terms.auction.zone))
        notes.append(f"Found later than the terms allow, and so not settled: {hours}.")
    return notes


def _who_is_billed(auction: Auction, month: date) -> str:
    """A supplier in default can be billed before the month ends."""
    delivered = [each for each in agreements_of(auction) if each.signed_at and month in each.months]
    billed = [each for each in delivered if each.statements.filter(month=month, is_termination=False).exists()]
    if billed == delivered:
        return f"{month:%B %Y} is already billed."
    return f"{month:%B %Y} is billed only for {listed(map(str, billed))}, and not yet for the other suppliers."


@transaction.atomic
def settle(*, actor: Actor, auction: Auction, month: date, real_time: Hourly) -> None:
    terms = acts.lock_as_utility(actor, auction)
    found = corrections(terms, month)
    if not found:
        raise DomainError(f"No correction of {month:%B %Y} is waiting.")
    with acts.refusing_gaps():
        _settle(actor, terms, found, real_time if terms.need_billing().against_real_time else None)


def _settle(actor: Actor, terms: InForce, found: list[Correction], real_time: Hourly | None) -> None:
    for correction in found:
        statement, changes = correction.statement, correction.revision.changes
        agreement, month = statement.agreement, statement.month
        adjustment = Adjustment.objects.create(statement=statement, load=correction.load, changes=store_hours(changes))
        lines = [
            adjustment_line(supply, month, changes, real_time, terms.auction.zone) for supply in agreement.supplies
        ]
        if changes:
            booking, amount = acts.book(actor, agreement), sum((line.value for line in lines), ZERO)
            label = f"Correction of the load of {statement.subject}"
            booking.enter(EntryKind.LOAD_ADJUSTED, amount, label, row=adjustment, statement=statement)
            for line in lines:
                booking.add_line(line, month)
            acts.log(agreement, "load-adjusted", actor, month=month, amount=amount)
