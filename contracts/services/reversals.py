"""The way back from a mistake: new entries that undo an act, with a reason that both sides see."""

from datetime import date

from django.db import transaction

from accounts.actors import Actor
from backbone.errors import DomainError, require_reason
from backbone.formatting import money
from contracts.arithmetic.figures import ZERO, dollars
from contracts.models import Agreement, Demand, Dispute, Entry, EntryKind, Posting, Side
from contracts.selectors.cash import interest_between
from contracts.selectors.reversals import Reversal
from contracts.services import acts
from contracts.services.ledger import Booking, meet_demands
from contracts.terms import InForce


@transaction.atomic
def reverse(*, actor: Actor, entry: Entry, reason: str) -> None:
    """Undo the act that `entry` began. Only the side that entered it may."""
    agreement = entry.agreement
    touched = Agreement.objects.filter(entries__act=entry.act).distinct()
    agreements = list(dict.fromkeys([agreement, *touched]))
    acts.lock_auctions(each.auction for each in agreements)
    terms = acts.lock_agreement(actor, agreement, Side(entry.side or Side.UTILITY))
    reversal, reason = Reversal.of(Entry.objects.get(pk=entry.pk)), require_reason(reason)
    if obstacle := reversal.obstacle:
        raise DomainError(obstacle)
    booking = acts.book(actor, agreement, reason)
    with acts.refusing_gaps():
        undo(booking, reversal, terms)
    meet_demands(agreement, terms)
    for each in agreements:
        label = next((one.label for one in reversal.entries if one.agreement == each), entry.label)
        acts.log(each, "ledger-entry-reversed", actor, entry=entry.id, label=label, grounds=reason)
    text = f"{entry}, {money(abs(entry.amount))}, was reversed: {reason}"
    acts.tell_other_side(actor, agreement, "an entry was reversed", text, acts.page_of(agreement, "account"))


def withdraw_dispute(*, actor: Actor, dispute: Dispute, reason: str) -> None:
    """What was withheld is due again, on its first date."""
    reverse(actor=actor, entry=Entry.objects.get(pk=dispute.pk), reason=reason)


def undo(booking: Booking, reversal: Reversal, terms: InForce) -> None:
    agreement = booking.agreement
    moves_cash = any(each.posting and each.posting.form == Posting.Form.CASH for each in reversal.entries)
    paid = agreement.interest_payments.last() if moves_cash else None
    earned = interest_between(agreement, terms, date.min, paid.until).value if paid else ZERO
    for entry in reversal.entries:
        booking.negate(entry)
        if entry.demand and entry.demand.state == Demand.State.WITHDRAWN:
            label = f"{entry.demand.get_kind_display()} stays withdrawn"
            booking.enter(EntryKind.WITHDRAWN, entry.amount, label, agreement=entry.agreement, demand=entry.demand)
        if entry.kind == EntryKind.RESOLVED:
            Dispute.objects.filter(pk=entry.dispute_id).update(upheld=None, resolution="", resolved_on=None)
    for item in reversal.billed_lines:
        opposite = dollars(f"Reversed: {item.figure.label}", -item.figure.value, booking.reason)
        booking.add_line(opposite, agreement=item.agreement, reverses=item)
    if paid:
        due = interest_between(agreement, terms, date.min, paid.until)
        how = f"{due.shown} − {money(earned)}: what the cash earned in the months already paid, after and before."
        booking.add_line(dollars("Interest on cash, corrected", due.value - earned, how, due))
