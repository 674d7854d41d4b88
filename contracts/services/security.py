"""Pre-bid security after the close: returned, carried over to the agreement, or forfeited."""

from decimal import Decimal

from django.db import transaction

from accounts.actors import Actor
from applications.models import Instrument
from applications.services import security
from auction.models import Auction, Role
from auction.services.locking import lock
from backbone.errors import DomainError
from contracts.arithmetic.figures import Figure
from contracts.arithmetic.interest import Rates, interest
from contracts.models import EntryKind, Posting, Purpose
from contracts.selectors.security import has_lost_its_rights, settlements
from contracts.services import acts
from contracts.services.termination import take_back_gain
from contracts.terms import InForce

Status = Instrument.Status


def earns_interest(instrument: Instrument, terms: InForce) -> bool:
    return instrument.is_cash and terms.rules.security.interest_cap_percent is not None


def interest_on(instrument: Instrument, percent: Decimal, terms: InForce) -> Figure:
    since = terms.day_of(instrument.posted_at)
    rates = Rates("average rate", {since: percent}, terms.rules.year_days, terms.rules.security.interest_cap_percent)
    return interest("Interest", instrument.amount, since, terms.today, rates)


@transaction.atomic
def settle(
    *, actor: Actor, instrument: Instrument, outcome: str, reason: str = "", percent: Decimal | None = None
) -> None:
    """`percent` is the average rate a year over the time that cash was held."""
    auction = instrument.application.auction
    lock(auction, Auction.Status.CLOSED, Auction.Status.CANCELLED)
    if not auction.appointments.filter(user=actor.user, role=Role.MANAGER).exists():
        acts.lock_as_utility(actor, auction)
    terms = InForce(auction)
    [settlement] = settlements([instrument], terms)
    if outcome == Status.RETURNED and settlement.hold:
        raise DomainError(f"This cannot be returned yet. {settlement.hold}", field="outcome")
    if outcome == Status.CARRIED_OVER and not settlement.may_carry_over:
        raise DomainError(
            "Security is carried over only if it is cash, the supplier chose so, and both sides have signed.",
            field="outcome",
        )
    is_running = settlement.agreement is not None and settlement.agreement.is_live
    if outcome == Status.FORFEITED and is_running and terms.rules.security.forfeit_ends_agreement:
        raise DomainError(
            "A winner that forfeits its security loses its agreement. The utility declares the default first.",
            field="outcome",
        )
    earned = Decimal(0)
    if outcome != Status.FORFEITED and earns_interest(instrument, terms):
        if percent is None:
            raise DomainError("Cash earns interest. Give the average rate.", field="percent")
        owed = interest_on(instrument, percent, terms)
        earned, reason = owed.value, f"Interest: {owed.how} {reason}"
    agreement = settlement.agreement
    had_rights = agreement is not None and not has_lost_its_rights(agreement, terms)
    security.settle(actor=actor, instrument=instrument, outcome=outcome, reason=reason, interest=earned)
    if agreement and had_rights and has_lost_its_rights(agreement, terms) and agreement.termination_notice:
        take_back_gain(agreement.termination_notice)
    if outcome == Status.CARRIED_OVER and agreement:
        posting = Posting.objects.create(
            agreement=agreement,
            purpose=Purpose.REQUIREMENT,
            form=Posting.Form.CASH,
            amount=instrument.amount,
            reference=f"Pre-bid security {instrument.reference}".strip(),
            received_on=terms.today,
        )
        acts.book(actor, agreement).enter(
            EntryKind.CARRIED_OVER, posting.amount, f"{posting} carried over", row=posting, posting=posting
        )
        acts.log(agreement, "collateral-posted", actor, amount=posting.amount, reference=posting.reference)
