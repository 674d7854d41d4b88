"""The notice that settles a terminated agreement in one payment."""

from django.db import transaction

from accounts.actors import Actor
from auction.services.locking import lock
from backbone.errors import DomainError
from contracts.arithmetic.periods import month_of
from contracts.models import Agreement, Payment, Statement
from contracts.selectors.termination import Claims, notices_to_net, work_out
from contracts.services import acts, billing


@transaction.atomic
def issue_notice(*, actor: Actor, agreement: Agreement, claims: Claims, seen: str) -> Statement:
    """`seen` is the payment as it was shown. A notice never changes, so no other amount is issued."""
    assert actor.user is not None
    others = notices_to_net(agreement, actor.user)
    for auction in sorted({agreement.auction, *(each.agreement.auction for each in others)}, key=lambda each: each.id):
        lock(auction)  # In one order, since each notice that is netted goes on its own auction's record.
    terms = acts.lock_agreement(actor, agreement)
    with acts.refusing_gaps():
        termination = work_out(agreement, terms, claims, others)
    if termination.payment.shown != seen:
        raise DomainError(f"The payment now comes to {termination.payment.shown}. Check it again.")
    rules = terms.rules.termination
    assert rules is not None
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
    )
    for statement in termination.unpaid:
        amount, reference = statement.balance.value, f"Netted in {notice.number}"
        Payment.objects.create(statement=statement, amount=amount, paid_on=terms.today, reference=reference)
        acts.log(statement.agreement, "statement-netted", actor, statement=statement.number, amount=amount)
    return notice
