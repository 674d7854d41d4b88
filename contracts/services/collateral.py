"""Credit assessments, collateral in and out, margin calls and requests for excess."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.db import transaction

from accounts.actors import SYSTEM, Actor
from accounts.models import Company
from auction.services.locking import lock
from backbone.errors import DomainError, require_reason
from backbone.formatting import day, money
from contracts.arithmetic.credit import collateral_due
from contracts.arithmetic.figures import Figure
from contracts.arithmetic.periods import month_of
from contracts.models import Agreement, Assessment, Demand, InterestPayment, Posting, Purpose, Release, Side
from contracts.selectors.collateral import Position, cash_interest, expiring
from contracts.selectors.suppliers import Suppliers, assessment_of
from contracts.services import acts, billing
from contracts.terms import InForce

Kind, State = Demand.Kind, Demand.State


@transaction.atomic
def assess(*, actor: Actor, agreement: Agreement, affiliates: Iterable[Company] = (), **facts: Any) -> None:
    """`facts` are Assessment's fields."""
    terms = acts.lock_agreement(actor, agreement)
    before, after = assessment_of(agreement), Assessment(**facts)
    if _guaranteed(after) > _guaranteed(before) and _open(agreement, terms, Kind.CALL):
        raise DomainError("A guaranty cannot be raised while a margin call is open.", field="limit_guaranty")
    if before:
        before.delete()
    after.agreement, after.at = agreement, terms.now
    after.save()
    after.affiliates.set(affiliates)
    acts.log(agreement, "contract-credit-assessed", actor, **facts, affiliates=after.affiliates.count())
    acts.tell_supplier(agreement.seat, "your credit was assessed", "See your threshold and limit under Collateral.")


@transaction.atomic
def post(
    *,
    actor: Actor,
    agreement: Agreement,
    purpose: str,
    form: str,
    amount: Decimal,
    reference: str,
    received_on: date,
    expires_on: date | None = None,
    paper: File | None = None,
) -> Posting:
    terms = acts.lock_agreement(actor, agreement)
    acts.require_positive(amount)
    acts.require_past(received_on, terms, "received_on")
    if form == Posting.Form.CASH:
        expires_on = None
        paid = agreement.interest_payments.last()
        if paid and received_on < paid.until:
            raise DomainError(
                f"Interest is settled up to {day(paid.until)}. Cash cannot be dated earlier.", field="received_on"
            )
    elif expires_on is None or expires_on <= terms.today:
        raise DomainError("Give the day on which the letter expires. It must lie ahead.", field="expires_on")
    if agreement.postings.filter(reference__iexact=reference).exists():
        raise DomainError("Collateral with this reference is already recorded.", field="reference")
    facts = {"purpose": purpose, "form": form, "amount": amount, "reference": reference, "expires_on": expires_on}
    posting = Posting.objects.create(
        agreement=agreement, received_on=received_on, paper=acts.keep_paper(agreement, paper), **facts
    )
    acts.log(agreement, "collateral-posted", actor, received_on=received_on, **facts)
    if purpose == Purpose.MARGIN:
        _meet(agreement, terms, Kind.CALL, amount)
    acts.tell_supplier(
        agreement.seat, "collateral received", f"The utility has recorded {money(amount)} ({reference})."
    )
    return posting


@transaction.atomic
def renew(*, actor: Actor, posting: Posting, expires_on: date) -> None:
    terms = acts.lock_agreement(actor, posting.agreement)
    if posting.form != Posting.Form.LETTER or expires_on <= terms.today:
        raise DomainError("A letter of credit's new expiry must lie ahead.", field="expires_on")
    posting.expires_on, posting.warned_at = expires_on, None
    posting.save(update_fields=["expires_on", "warned_at"])
    acts.log(posting.agreement, "letter-expiry-changed", actor, reference=posting.reference, expires_on=expires_on)


@transaction.atomic
def release(*, actor: Actor, posting: Posting, kind: str, amount: Decimal, seen_balance: Decimal | None = None) -> None:
    """Return what is not needed, or draw on it. `seen_balance` stops a repeat of one click."""
    agreement = posting.agreement
    terms = acts.lock_agreement(actor, agreement)
    acts.require_positive(amount)
    balance = Posting.objects.get(pk=posting.pk).balance
    if amount > balance or seen_balance not in (None, balance):
        raise DomainError(f"What is held of this is now {money(balance)}.", field="amount")
    if kind == Release.Kind.DRAWN:
        if agreement.status != Agreement.Status.DEFAULTED or posting.has_expired(terms.today):
            raise DomainError(
                "Collateral is drawn only after a default, and a letter only until it expires.", field="kind"
            )
        billing.apply_collateral(actor, posting, amount, terms)
    elif kind == Release.Kind.CASHED:
        _hold_as_cash(posting, amount, terms)
    elif agreement.is_live and terms.credit and not posting.has_expired(terms.today):
        position = Position(agreement, terms)
        with acts.refusing_gaps():
            spare = position.margin_spare if posting.purpose == Purpose.MARGIN else position.requirement_spare
        if amount > spare.value:
            raise DomainError(f"Only {spare.shown} is spare. The rest is still needed.", field="amount")
    Release.objects.create(posting=posting, kind=kind, amount=amount, on=terms.today)
    acts.log(agreement, f"collateral-{kind}", actor, reference=posting.reference, amount=amount)
    if kind == Release.Kind.RETURNED and posting.purpose == Purpose.MARGIN:
        _meet(agreement, terms, Kind.RETURN, amount)
    acts.tell_supplier(agreement.seat, f"collateral {kind}", f"{money(amount)} of {posting.reference} was {kind}.")


@transaction.atomic
def call_margin(*, actor: Actor, agreement: Agreement) -> Demand:
    terms = acts.lock_agreement(actor, agreement)
    if agreement.status != Agreement.Status.SIGNED:
        raise DomainError("Margin is called only under a signed agreement.")
    position = Position(agreement, terms)
    if position.gap:
        raise DomainError(position.gap, rule="missing-data")
    if position.margin.value <= position.credit.minimum_margin:
        threshold = money(position.credit.minimum_margin)
        raise DomainError(f"The margin is {position.margin.shown}. A call needs more than {threshold}.")
    if not position.callable.value:
        raise DomainError("All of the margin has been posted or called.")
    due = collateral_due(terms.now, position.credit, terms.ahead)
    text = f"Post {position.callable.shown}: in cash by {day(due.cash)}, or by letter of credit by {day(due.letter)}."
    return _demand(actor, agreement, terms, Kind.CALL, position.callable, due.cash, due.letter, text)


@transaction.atomic
def request_return(*, actor: Actor, agreement: Agreement) -> Demand:
    terms = acts.lock_agreement(actor, agreement, Side.SUPPLIER)
    position = Position(agreement, terms)
    if position.gap:
        raise DomainError(position.gap, rule="missing-data")
    if not position.may_request:
        threshold = money(position.credit.minimum_margin)
        raise DomainError(f"Your excess is {position.returnable.shown}. A request needs more than {threshold}.")
    due = collateral_due(terms.now, position.credit, terms.ahead).cash
    text = f"The supplier asks for {position.returnable.shown} back. Cash is due by {day(due)}."
    return _demand(actor, agreement, terms, Kind.RETURN, position.returnable, due, None, text)


@transaction.atomic
def change_demand(*, actor: Actor, demand: Demand, extend_to: date | None, reason: str) -> None:
    """Whoever made a demand may give more time for it or, without a new day, withdraw it."""
    agreement = demand.agreement
    acts.lock_agreement(actor, agreement, Side.UTILITY if demand.kind == Kind.CALL else Side.SUPPLIER)
    demand.refresh_from_db()
    if demand.state != State.OPEN:
        raise DomainError(f"This is already {demand.state}.")
    if extend_to is None:
        demand.state, text = State.WITHDRAWN, "withdrawn"
    elif extend_to <= demand.cash_due:
        raise DomainError(f"Give a day after {day(demand.cash_due)}.", field="extend_to")
    else:
        demand.cash_due, text = extend_to, f"extended to {day(extend_to)}"
        demand.letter_due = demand.letter_due and max(demand.letter_due, extend_to)
    demand.save()
    grounds = require_reason(reason)
    acts.log(agreement, "collateral-demand-changed", actor, demand=demand.id, extend_to=extend_to, grounds=grounds)
    acts.tell_other_side(actor, agreement, f"{demand.get_kind_display().lower()} {text}", grounds)


@transaction.atomic
def pay_interest(*, actor: Actor, agreement: Agreement) -> None:
    terms = acts.lock_agreement(actor, agreement)
    with acts.refusing_gaps():
        owed = cash_interest(agreement, terms)
    if not owed.value:
        raise DomainError("No interest is owed for a month that has ended.")
    until = month_of(terms.today)
    InterestPayment.objects.create(agreement=agreement, workings=owed.as_json(), until=until, paid_on=terms.today)
    acts.log(agreement, "collateral-interest-paid", actor, amount=owed.value, until=until)


@transaction.atomic
def warn_of_expiry(*, agreement: Agreement) -> None:
    lock(agreement.auction)
    terms = InForce(agreement.auction)
    for expiry in expiring(agreement, terms):
        letter = expiry.posting
        if Posting.objects.filter(pk=letter.pk, warned_at=None).update(warned_at=terms.now):
            text = (
                f"Letter of credit {letter.reference} expires on {day(letter.expires_on)}. "
                f"A renewal or substitute is due by {day(expiry.substitute_by)}."
            )
            acts.log(agreement, "letter-expiry-warned", SYSTEM, reference=letter.reference)
            acts.tell_supplier(agreement.seat, "a letter of credit expires soon", text)
            acts.tell_utility(agreement.auction, f"a letter of credit expires soon: {agreement}", text)


def _demand(
    actor: Actor,
    agreement: Agreement,
    terms: InForce,
    kind: Demand.Kind,
    amount: Figure,
    cash: date,
    letter: date | None,
    text: str,
) -> Demand:
    act = "margin-called" if kind == Kind.CALL else "excess-collateral-requested"
    acts.log(agreement, act, actor, amount=amount.value, cash_due=cash, letter_due=letter)
    acts.tell_other_side(actor, agreement, kind.label.lower(), text)
    return Demand.objects.create(
        agreement=agreement,
        kind=kind,
        at=terms.now,
        workings=amount.as_json(),
        outstanding=amount.value,
        cash_due=cash,
        letter_due=letter,
    )


def _guaranteed(assessment: Assessment | None) -> Decimal:
    if assessment is None or not assessment.guarantor:
        return Decimal(0)
    return Decimal("Infinity") if assessment.limit_guaranty is None else assessment.limit_guaranty


def _hold_as_cash(letter: Posting, amount: Decimal, terms: InForce) -> None:
    due = letter.expires_on and terms.need_credit().substitute_by(letter.expires_on)
    if due is None or terms.today <= due or letter.has_expired(terms.today):
        raise DomainError("A letter is cashed only after its substitute was due, and until it expires.", field="kind")
    Posting.objects.create(
        agreement=letter.agreement,
        purpose=letter.purpose,
        form=Posting.Form.CASH,
        amount=amount,
        reference=f"Drawn on {letter.reference}"[:200],
        received_on=terms.today,
    )


def _open(agreement: Agreement, terms: InForce, kind: str) -> list[Demand]:
    return list(Demand.objects.filter(agreement__in=Suppliers(terms).netted(agreement), kind=kind, state=State.OPEN))


def _meet(agreement: Agreement, terms: InForce, kind: str, amount: Decimal) -> None:
    """The oldest demand is met first."""
    for demand in _open(agreement, terms, kind):
        used = min(amount, demand.outstanding)
        amount, demand.outstanding = amount - used, demand.outstanding - used
        demand.state = State.OPEN if demand.outstanding else State.MET
        demand.save()
