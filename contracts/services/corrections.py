"""Load that changes after its month was billed becomes new lines on a later statement."""

from datetime import date

from django.db import transaction

from accounts.actors import Actor
from auction.models import Auction
from backbone.errors import DomainError
from contracts.arithmetic.billing import Hourly, adjustment_line
from contracts.arithmetic.figures import listed
from contracts.models import Adjustment
from contracts.models.market import store_hours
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
    if changed and terms.need_billing().against_real_time:
        notes = [f"{month:%B %Y} is already billed. Its correction needs real-time prices: see Billing."]
    else:
        _settle(actor, terms, found, None)
        outcome = (
            "The difference goes on the next statements."
            if changed
            else "No change is large or recent enough to settle."
        )
        notes = [f"{month:%B %Y} is already billed. {outcome}"]
    if late := {hour for each in found for hour in each.revision.too_late}:
        hours = listed(describe_hours(late, terms.auction.zone))
        notes.append(f"Found more than {terms.need_billing().correction_days} days on, and so not settled: {hours}.")
    return notes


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
        Adjustment.objects.create(statement=statement, load=correction.load, changes=store_hours(changes))
        lines = [
            adjustment_line(supply, month, changes, real_time, terms.auction.zone) for supply in agreement.supplies
        ]
        for line in lines:
            acts.add_item(agreement, line, month)
        if changes:
            acts.log(agreement, "load-adjusted", actor, month=month, amount=sum(line.value for line in lines))
