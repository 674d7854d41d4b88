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
from contracts.arithmetic.termination import gain_from_default
from contracts.models import EntryKind, Posting, Purpose
from contracts.selectors.reversals import Reversal
from contracts.selectors.security import has_lost_its_rights, settlements
from contracts.services import acts, reversals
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
    terms = _lock(actor, instrument.application.auction)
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
    security.settle(actor=actor, instrument=instrument, outcome=outcome, reason=reason, interest=earned)
    notice = agreement.termination_notice if agreement else None
    if outcome == Status.FORFEITED and notice and has_lost_its_rights(notice.agreement, terms):
        take_back_gain(notice)
    if outcome == Status.CARRIED_OVER and agreement:
        posting = Posting.objects.create(
            agreement=agreement,
            purpose=Purpose.REQUIREMENT,
            form=Posting.Form.CASH,
            amount=instrument.amount,
            reference=_reference(instrument),
            received_on=terms.today,
        )
        acts.book(actor, agreement).enter(
            EntryKind.CARRIED_OVER, posting.amount, f"{posting} carried over", row=posting, posting=posting
        )
        acts.log(agreement, "collateral-posted", actor, amount=posting.amount, reference=posting.reference)


@transaction.atomic
def unsettle(*, actor: Actor, instrument: Instrument, reason: str) -> None:
    """Reverse a settlement, so that the instrument is held again."""
    terms = _lock(actor, instrument.application.auction)
    instrument.refresh_from_db(fields=["status", "settled_at"])
    [settlement] = settlements([instrument], terms)
    if not settlement.may_reverse:
        raise DomainError("Only what was settled after the auction can be reversed here, and only once.")
    outcome, agreement = instrument.status, settlement.agreement
    had_lost_rights = agreement is not None and has_lost_its_rights(agreement, terms)
    security.hold_again(actor=actor, instrument=instrument, reason=reason)
    notice = agreement.termination_notice if agreement else None
    regains_rights = agreement is not None and had_lost_rights and not has_lost_its_rights(agreement, terms)
    if regains_rights and notice and gain_from_default(notice.figure.parts):
        raise DomainError("The termination notice rests on this forfeit. The utility reverses the notice first.")
    if outcome == Status.CARRIED_OVER and agreement:
        carried = agreement.entries.filter(kind=EntryKind.CARRIED_OVER, amount=instrument.amount, reversal=None)
        reversal = Reversal.of(carried.filter(posting__reference=_reference(instrument)).latest("at"))
        if obstacle := next(reversal.later_acts(), ""):
            raise DomainError(obstacle)
        with acts.refusing_gaps():
            reversals.undo(acts.book(actor, agreement, reason), reversal, terms)
        acts.log(agreement, "ledger-entry-reversed", actor, entry=reversal.first.id, label=reversal.first.label)


def _lock(actor: Actor, auction: Auction) -> InForce:
    lock(auction, Auction.Status.CLOSED, Auction.Status.CANCELLED)
    if not auction.appointments.filter(user=actor.user, role=Role.MANAGER).exists():
        acts.lock_as_utility(actor, auction)
    return InForce(auction)


def _reference(instrument: Instrument) -> str:
    return f"Pre-bid security {instrument.reference}".strip()
