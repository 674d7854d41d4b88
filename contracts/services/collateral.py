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
from contracts.arithmetic.figures import ZERO, Figure
from contracts.arithmetic.periods import month_of
from contracts.models import (
    Agreement,
    Assessment,
    Demand,
    EarlierVersion,
    EntryKind,
    InterestPayment,
    Posting,
    Purpose,
    Release,
    Side,
)
from contracts.selectors.accounts import Balances
from contracts.selectors.cash import cash_interest
from contracts.selectors.collateral import Position, expiring
from contracts.selectors.defaults import is_in_default
from contracts.selectors.suppliers import Suppliers, assessment_of
from contracts.services import acts, billing
from contracts.services.ledger import Booking, meet_demands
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
        text = f"Assessment of {day(terms.day_of(before.as_of))}: {before}"
        acts.keep_version(agreement.auction, EarlierVersion.Page.COLLATERAL, text, agreement)
        before.delete()
    after.agreement, after.at = agreement, terms.now
    after.save()
    after.affiliates.set(affiliates)
    acts.log(agreement, "contract-credit-assessed", actor, **facts, affiliates=after.affiliates.count())
    acts.tell_supplier(
        agreement.seat,
        "your credit was assessed",
        "See your threshold and limit under Collateral.",
        acts.page_of(agreement, "collateral"),
    )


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
    acts.book(actor, agreement).enter(
        EntryKind.POSTED, amount, f"{posting} received", row=posting, on=received_on, posting=posting
    )
    meet_demands(agreement, terms)
    acts.tell_supplier(
        agreement.seat,
        "collateral received",
        f"The utility has recorded {money(amount)} ({reference}).",
        acts.page_of(agreement, "collateral"),
    )
    return posting


@transaction.atomic
def renew(*, actor: Actor, posting: Posting, expires_on: date) -> None:
    terms = acts.lock_agreement(actor, posting.agreement)
    if posting.form != Posting.Form.LETTER or expires_on <= terms.today:
        raise DomainError("A letter of credit's new expiry must lie ahead.", field="expires_on")
    posting.refresh_from_db()
    text = f"{posting} was to expire on {day(posting.expires_on)}"
    acts.keep_version(terms.auction, EarlierVersion.Page.COLLATERAL, text, posting.agreement)
    posting.expires_on, posting.warned_at = expires_on, None
    posting.save(update_fields=["expires_on", "warned_at"])
    acts.log(posting.agreement, "letter-expiry-changed", actor, reference=posting.reference, expires_on=expires_on)


@transaction.atomic
def release(*, actor: Actor, posting: Posting, kind: str, amount: Decimal, seen_balance: Decimal | None = None) -> None:
    """Return what is not needed, or draw on it. `seen_balance` stops a repeat of one click."""
    agreement = posting.agreement
    terms = acts.lock_agreement(actor, agreement)
    acts.require_positive(amount)
    balance = Posting.everything.get(pk=posting.pk).balance
    if amount > balance or seen_balance not in (None, balance):
        raise DomainError(f"What is held of this is now {money(balance)}.", field="amount")
    if kind == Release.Kind.RETURNED:
        _require_spare(posting, amount, terms)
    booking, row = (
        acts.book(actor, agreement),
        Release.objects.create(posting=posting, kind=kind, amount=amount, on=terms.today),
    )
    booking.enter(EntryKind(kind), amount, f"{posting} {kind}", row=row, posting=posting)
    if kind == Release.Kind.DRAWN:
        may_draw = agreement.terminated_on or is_in_default(agreement, Side.SUPPLIER, terms)
        if not may_draw or posting.has_expired(terms.today):
            raise DomainError(
                "Collateral is drawn only after a default, and a letter only until it expires.", field="kind"
            )
        billing.apply_collateral(actor, posting, amount, terms, booking)
    elif kind == Release.Kind.CASHED:
        _hold_as_cash(booking, posting, amount, terms)
    acts.log(agreement, f"collateral-{kind}", actor, reference=posting.reference, amount=amount)
    meet_demands(agreement, terms)
    acts.tell_supplier(
        agreement.seat,
        f"collateral {kind}",
        f"{money(amount)} of {posting.reference} was {kind}.",
        acts.page_of(agreement, "collateral"),
    )


@transaction.atomic
def call_margin(*, actor: Actor, agreement: Agreement) -> Demand:
    terms = acts.lock_agreement(actor, agreement)
    if not (agreement.signed_at and agreement.runs_on(terms.today)):
        raise DomainError("Margin is called only under a signed agreement, until it ends.")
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
    if not agreement.runs_on(terms.today):
        raise DomainError("This agreement has ended. Its collateral comes back once the account is settled.")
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
    grounds = require_reason(reason)
    if extend_to is None:
        text, label = "withdrawn", f"{demand.get_kind_display()} withdrawn"
        acts.book(actor, agreement, grounds).enter(EntryKind.WITHDRAWN, demand.outstanding, label, demand=demand)
    elif extend_to <= demand.cash_due:
        raise DomainError(f"Give a day after {day(demand.cash_due)}.", field="extend_to")
    else:
        demand.cash_due, text = extend_to, f"extended to {day(extend_to)}"
        demand.letter_due = demand.letter_due and max(demand.letter_due, extend_to)
        demand.save(update_fields=["cash_due", "letter_due"])
    acts.log(agreement, "collateral-demand-changed", actor, demand=demand.id, extend_to=extend_to, grounds=grounds)
    acts.tell_other_side(
        actor, agreement, f"{demand.get_kind_display().lower()} {text}", grounds, acts.page_of(agreement, "collateral")
    )


@transaction.atomic
def pay_interest(*, actor: Actor, agreement: Agreement) -> None:
    terms = acts.lock_agreement(actor, agreement)
    with acts.refusing_gaps():
        owed = cash_interest(agreement, terms)
    if not owed.value:
        raise DomainError("No interest is owed for a month that has ended.")
    until = month_of(terms.today)
    paid = InterestPayment.objects.create(
        agreement=agreement, workings=owed.as_json(), until=until, paid_on=terms.today
    )
    acts.book(actor, agreement).enter(
        EntryKind.INTEREST_PAID, owed.value, f"Interest on cash paid, up to {day(until)}", row=paid
    )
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
            acts.tell_supplier(
                agreement.seat, "a letter of credit expires soon", text, acts.page_of(agreement, "collateral")
            )
            acts.tell_utility(
                agreement.auction,
                f"a letter of credit expires soon: {agreement}",
                text,
                acts.page_of(agreement, "collateral"),
            )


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
    acts.tell_other_side(actor, agreement, kind.label.lower(), text, acts.page_of(agreement, "collateral"))
    demand = Demand.objects.create(
        agreement=agreement,
        kind=kind,
        at=terms.now,
        workings=amount.as_json(),
        outstanding=amount.value,
        cash_due=cash,
        letter_due=letter,
    )
    acts.book(actor, agreement).enter(EntryKind.DEMANDED, amount.value, kind.label, row=demand, demand=demand)
    return demand


def _require_spare(posting: Posting, amount: Decimal, terms: InForce) -> None:
    agreement = posting.agreement
    if posting.has_expired(terms.today):
        return
    if agreement.runs_on(terms.today) and terms.credit:
        position = Position(agreement, terms)
        with acts.refusing_gaps():
            spare = position.margin_spare if posting.purpose == Purpose.MARGIN else position.requirement_spare
        if amount > spare.value:
            raise DomainError(f"Only {spare.shown} is spare. The rest is still needed.", field="amount")
    elif agreement.terminated_on:
        if agreement.defaulter == Side.SUPPLIER and terms.rules.termination and not agreement.termination_notice:
            raise DomainError("This secures the termination payment. Issue that notice first.", field="kind")
        owed = max(-Balances.of(agreement.entries.all()).net, ZERO)
        if amount > (left := max(agreement.collateral_on(terms.today) - owed, ZERO)):
            raise DomainError(f"The supplier owes {money(owed)}, so only {money(left)} is spare.", field="amount")


def _guaranteed(assessment: Assessment | None) -> Decimal:
    if assessment is None or not assessment.guarantor:
        return Decimal(0)
    return Decimal("Infinity") if assessment.limit_guaranty is None else assessment.limit_guaranty


def _hold_as_cash(booking: Booking, letter: Posting, amount: Decimal, terms: InForce) -> None:
    due = letter.expires_on and terms.need_credit().substitute_by(letter.expires_on)
    if due is None or terms.today <= due or letter.has_expired(terms.today):
        raise DomainError("A letter is cashed only after its substitute was due, and until it expires.", field="kind")
    cash = Posting.objects.create(
        agreement=letter.agreement,
        purpose=letter.purpose,
        form=Posting.Form.CASH,
        amount=amount,
        reference=f"Drawn on {letter.reference}"[:200],
        received_on=terms.today,
    )
    booking.enter(EntryKind.POSTED, amount, f"{cash} received", row=cash, posting=cash)


def _open(agreement: Agreement, terms: InForce, kind: str) -> list[Demand]:
    return list(Demand.objects.filter(agreement__in=Suppliers(terms).netted(agreement), kind=kind, state=State.OPEN))
