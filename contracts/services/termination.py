"""The notice that settles a terminated agreement in one payment."""

from django.db import transaction

from accounts.actors import Actor
from backbone.errors import DomainError
from contracts.arithmetic.figures import ZERO, dollars
from contracts.arithmetic.periods import month_of
from contracts.arithmetic.termination import gain_from_default
from contracts.models import Agreement, Entry, EntryKind, Payment, Side, Statement
from contracts.selectors.defaults import agreements_with
from contracts.selectors.termination import FORFEITED, RIGHTS_ENDED, Claims, notices_to_net, work_out
from contracts.services import acts, billing
from contracts.services.ledger import Booking


@transaction.atomic
def issue_notice(*, actor: Actor, agreement: Agreement, claims: Claims, seen: str) -> Statement:
    """By the side that is not in default. `seen` is the payment as it was shown, and no other amount is issued."""
    acts.lock_auctions([agreement.auction, *(each.auction for each in agreements_with(agreement, actor.person))])
    terms = acts.lock_agreement(actor, agreement, None)
    if acts.side_of(actor, agreement) == agreement.defaulter:
        raise DomainError(f"Only the {Side(agreement.defaulter).other} may do this.")
    with acts.refusing_gaps():
        termination = work_out(agreement, terms, claims, notices_to_net(agreement, actor.person))
    if termination.payment.shown != seen:
        raise DomainError(f"The payment now comes to {termination.payment.shown}. Check it again.")
    rules = terms.rules.termination
    assert rules is not None
    booking = acts.book(actor, agreement)
    notice = billing.send(
        actor,
        Statement(
            agreement=agreement,
            is_termination=True,
            month=month_of(terms.today),
            workings=termination.payment.as_json(),
            issued_on=terms.today,
            due_on=terms.ahead(terms.today, rules.payment_days),
            dispute_by=terms.ahead(terms.today, rules.dispute_days),
        ),
        termination.items,
        booking,
    )
    for statement in termination.unpaid:
        amount, reference = statement.balance.value, f"Netted in {notice.number}"
        payment = Payment.objects.create(statement=statement, amount=amount, paid_on=terms.today, reference=reference)
        label, owner = f"{statement}, netted in {notice.number}", statement.agreement
        booking.enter(
            EntryKind.NETTED, amount * statement.sign, label, row=payment, agreement=owner, statement=statement
        )
        acts.log(statement.agreement, "statement-netted", actor, statement=statement.number, amount=amount)
    return notice


def take_back_gain(notice: Statement) -> None:
    """For security that is forfeited after the notice. What cannot come off the notice waits as a line."""
    labels = [each.label for each in notice.figure.parts] + [each.label for each in Entry.objects.filter(act=notice.id)]
    if any(each.startswith(RIGHTS_ENDED) for each in labels):
        return
    gain = gain_from_default(notice.figure.parts)
    booking = Booking(notice.agreement, reason=FORFEITED, act=notice.id)
    if unpaid := min(gain, max(notice.owed_to_supplier, ZERO)):
        booking.enter(EntryKind.NOT_OWED, unpaid, RIGHTS_ENDED, statement=notice)
    booking.add_line(dollars(RIGHTS_ENDED, unpaid - gain, FORFEITED))
    if gain:
        acts.tell_supplier(
            notice.agreement.seat, "the termination payment has changed", FORFEITED, acts.page_of(notice)
        )
