"""Notices of default with their cure periods, and set-off against a side that is in default."""

from datetime import date

from django.db import transaction

from accounts.actors import Actor
from backbone.errors import DomainError, require_reason
from backbone.formatting import day
from contracts.models import Agreement, DefaultNotice, EntryKind, Side
from contracts.rules import EventOfDefault
from contracts.selectors import defaults
from contracts.selectors.billing import late_interest
from contracts.services import acts
from contracts.terms import InForce

NOTHING_OVERDUE = {
    "overdue-payment": "no payment overdue that is not in dispute",
    "overdue-collateral": "no collateral overdue",
}


@transaction.atomic
def give_notice(
    *,
    actor: Actor,
    agreement: Agreement,
    event: str,
    grounds: str,
    failed_on: date | None = None,
    cure_days: int | None = None,
) -> DefaultNotice:
    """`event` is a code in the rulebook. If that lists none, it is the event's name, with its own `cure_days`."""
    terms, party = acts.lock_agreement(actor, agreement, None), acts.side_of(actor, agreement).other
    if not agreement.is_live:
        raise DomainError(f"This agreement is already {agreement.get_status_display().lower()}.")
    if party == Side.UTILITY and not agreement.signed_at:
        raise DomainError("The utility can be in default only under an agreement that both sides have signed.")
    rule, grounds = _event(event, party, cure_days, terms), require_reason(grounds)
    if any((each.party, each.event) == (party, rule.name) for each in defaults.open_notices(agreement, terms)):
        raise DomainError("You have already given notice of this event.", field="event")
    if rule.needs:
        if not (overdue := list(defaults.OVERDUE[rule.needs](agreement, party, terms, terms.today))):
            raise DomainError(f"The {party} has {NOTHING_OVERDUE[rule.needs]}.", field="event")
        grounds = "\n".join([grounds, *overdue])
    if failed_on:
        acts.require_past(failed_on, terms, "failed_on")
    elif rule.from_failure:
        raise DomainError("The cure period of this event runs from the failure. Give its day.", field="failed_on")
    since = failed_on if failed_on and rule.from_failure else terms.today
    notice = DefaultNotice.objects.create(
        agreement=agreement,
        party=party,
        event=rule.name,
        grounds=grounds,
        at=terms.now,
        cure_by=terms.ahead(since, rule.cure_days) if rule.cure_days else None,
        may_terminate=party == Side.SUPPLIER or rule.supplier_may_terminate,
    )
    acts.log(agreement, "default-noticed", actor, party=party, event=rule.name, grounds=grounds, cure_by=notice.cure_by)
    cure = f"It is a default unless cured by {day(notice.cure_by)}." if notice.cure_by else "It has no cure period."
    acts.tell_other_side(
        actor,
        agreement,
        "notice of an event of default",
        f"{rule.name}. {cure}\n\n{grounds}",
        acts.page_of(agreement, "defaults"),
    )
    return notice


def _event(event: str, party: Side, cure_days: int | None, terms: InForce) -> EventOfDefault:
    if not terms.rules.events_of_default:
        return EventOfDefault(code="other", name=event, cure_days=cure_days or 0)
    if rule := next((each for each in defaults.events_by(party, terms) if each.code == event), None):
        return rule
    raise DomainError(f"The agreement has no such event of default by the {party}.", field="event")


@transaction.atomic
def close_notice(*, actor: Actor, notice: DefaultNotice, outcome: str, reason: str) -> None:
    """Whoever gave a notice records that the event was cured or waived, or withdraws it."""
    agreement = notice.agreement
    terms = acts.lock_agreement(actor, agreement, Side(notice.party).other)
    notice.refresh_from_db()
    if notice.outcome:
        raise DomainError(f"This notice is already closed: {notice.outcome}.")
    notice.outcome, notice.closed_on = DefaultNotice.Outcome(outcome), terms.today
    notice.closing_reason = require_reason(reason)
    notice.save()
    acts.log(agreement, "default-notice-closed", actor, event=notice.event, outcome=outcome, grounds=reason)
    acts.tell_other_side(
        actor,
        agreement,
        f"notice of default {outcome}",
        f"{notice}: {notice.closing_reason}",
        acts.page_of(agreement, "defaults"),
    )


@transaction.atomic
def set_off(*, actor: Actor, agreement: Agreement) -> None:
    """What the actor's side owes the defaulter pays the defaulter's debts, in the agreement's order."""
    acts.lock_auctions(each.auction for each in defaults.agreements_with(agreement, actor.person))
    terms, party = acts.lock_agreement(actor, agreement, None), acts.side_of(actor, agreement).other
    if not defaults.is_in_default(agreement, party, terms):
        raise DomainError(f"The {party} is not in default under this agreement.")
    if not (pairs := defaults.set_offs(agreement, party, actor.person, terms.today)):
        raise DomainError("There is nothing to set off: that takes an unpaid statement each way.")
    booking = acts.book(actor, agreement)
    for pair in pairs:
        for statement, other in ((pair.debt, pair.credit), (pair.credit, pair.debt)):
            owner, label = statement.agreement, f"{statement.number} set off against {other.number}"
            booking.enter(EntryKind.SET_OFF, pair.amount * statement.sign, label, agreement=owner, statement=statement)
            with acts.refusing_gaps():
                late = late_interest(statement, pair.amount, terms.today, InForce(owner.auction))
            booking.add_line(late, statement.month, owner)
            acts.log(owner, "statement-set-off", actor, statement=statement.number, amount=pair.amount)
    acts.tell_other_side(
        actor,
        agreement,
        "payments set off",
        "\n".join(map(defaults.describe, pairs)),
        acts.page_of(agreement, "defaults"),
    )
