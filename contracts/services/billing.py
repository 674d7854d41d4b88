"""Statements, the lines that wait for one, payments and disputes."""

from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from django.core.files import File
from django.db import transaction

from accounts.actors import Actor
from auction.models import Auction
from backbone.errors import DomainError, require_reason
from backbone.formatting import day, money
from contracts.arithmetic import billing
from contracts.arithmetic.figures import ZERO, Figure, dollars, total
from contracts.arithmetic.interest import interest
from contracts.arithmetic.periods import month_of
from contracts.models import (
    Agreement,
    Dispute,
    EntryKind,
    InterestRate,
    Item,
    LoadVersion,
    Payment,
    Posting,
    Side,
    Statement,
)
from contracts.selectors.agreements import agreements_of
from contracts.selectors.billing import (
    errors_known_by,
    fee_line,
    late_interest,
    latest_load,
    most_to_dispute,
    unbilled_months,
    waiting_items,
)
from contracts.selectors.capacity_prices import unbilled_adjustment
from contracts.services import acts
from contracts.services.ledger import Booking
from contracts.terms import InForce


@transaction.atomic
def issue_statements(*, actor: Actor, auction: Auction, month: date) -> list[Statement]:
    """For every agreement that has none for the month yet, or for none of them. A repeat issues nothing."""
    terms, month = acts.lock_as_utility(actor, auction), month_of(month)
    terms.need_billing()
    agreements = agreements_of(auction).prefetch_related("statements", "items")
    unbilled = [each for each in agreements if month in unbilled_months(each, terms.today)]
    if month >= month_of(terms.today) and not unbilled:
        raise DomainError(f"{month:%B %Y} has not ended yet.")
    if terms.lacks_fee:
        raise DomainError("Enter the tranche fee under Terms first. It goes on each winner's first statement.")
    load = latest_load(auction).filter(month=month).first()
    with acts.refusing_gaps():
        return [_issue(actor, each, month, load, terms) for each in unbilled]


def _issue(actor: Actor, agreement: Agreement, month: date, load: LoadVersion | None, terms: InForce) -> Statement:
    auction, rules = terms.auction, terms.need_billing()
    delivered = [supply for supply in agreement.supplies if supply.period.in_month(month).days]
    if auction.commodity.is_energy:
        lines = [billing.energy_line(supply, month, load.hours if load else {}, auction.zone) for supply in delivered]
    else:
        lines = [billing.capacity_line(supply, month) for supply in delivered]
    if adjustment := unbilled_adjustment(agreement, month):
        lines.append(adjustment)
    if fee := fee_line(agreement, terms):
        lines.append(fee)
    items = waiting_items(agreement, month)
    net = total("Net amount", [*lines, *(item.figure for item in items)])
    statement = Statement(
        agreement=agreement,
        month=month,
        load=load if delivered and auction.commodity.is_energy else None,
        workings=net.as_json(),
        issued_on=terms.today,
        due_on=billing.payment_due(month, terms.today, net.value, rules, terms.ahead),
        dispute_by=terms.today + timedelta(rules.dispute_days),
    )
    return send(actor, statement, items)


def send(actor: Actor, statement: Statement, items: list[Item], booking: Booking | None = None) -> Statement:
    """Store a new statement with the waiting lines that it takes in, and tell the other side."""
    agreement, net = statement.agreement, statement.figure.value
    auction, booking = agreement.auction, booking or acts.book(actor, agreement)
    statement.heading = {"Utility": auction.utility, "Supplier": agreement.seat.company.name, "Auction": auction.name}
    earlier = Statement.everything.filter(agreement=agreement, is_termination=statement.is_termination)
    statement.revision = 1 + (earlier if statement.is_termination else earlier.filter(month=statement.month)).count()
    statement.save(force_insert=True)
    booking.enter(EntryKind.BILLED, net, str(statement), row=statement, statement=statement)
    for item in items:
        label = f"{item.figure.label}, billed on {statement.number}"
        booking.enter(EntryKind.LINE_BILLED, item.figure.value, label, statement=statement, item=item)
    acts.log(agreement, "statement-issued", actor, statement=statement.number, net=net, due_on=statement.due_on)
    text = f"The {statement.payer} pays {money(abs(net))} by {day(statement.due_on)}."
    acts.tell_other_side(actor, agreement, f"statement for {statement.subject}", text, acts.page_of(statement))
    return statement


@transaction.atomic
def add_line(
    *,
    actor: Actor,
    agreement: Agreement,
    owed_to: str,
    amount: Decimal,
    description: str,
    basis: str,
    known_on: date | None = None,
) -> None:
    """A charge, damages or the correction of an error, for the next statement. It came to light `known_on`."""
    terms = acts.lock_agreement(actor, agreement)
    acts.require_positive(amount)
    if (known_on or terms.today) > (last := errors_known_by(agreement, terms)):
        raise DomainError(f"An error is corrected only if it became known by {day(last)}.", field="known_on")
    if known_on:
        acts.require_past(known_on, terms, "known_on")
        basis = f"{basis} It became known on {day(known_on)}."
    line = dollars(description, amount if owed_to == Side.SUPPLIER else -amount, basis)
    if any(item.figure == line for item in agreement.items.filter(statement=None)):
        raise DomainError("The same line is already waiting for the next statement.")
    acts.add_item(agreement, line)
    acts.log(agreement, "statement-line-added", actor, description=description, amount=line.value, basis=basis)


@transaction.atomic
def record_payment(*, actor: Actor, statement: Statement, amount: Decimal, paid_on: date, reference: str) -> None:
    terms = acts.lock_agreement(actor, statement.agreement)
    acts.require_positive(amount)
    acts.require_past(paid_on, terms, "paid_on")
    if paid_on < statement.issued_on:
        raise DomainError(f"The statement was issued on {day(statement.issued_on)}.", field="paid_on")
    if statement.payments.filter(reference__iexact=reference).exists():
        raise DomainError("A payment with this reference is already recorded.", field="reference")
    if amount > (balance := _balance(statement)).value:
        raise DomainError(f"Only {balance.shown} is left to pay.", field="amount")
    _pay(actor, acts.book(actor, statement.agreement), statement, amount, paid_on, reference, terms)


def apply_collateral(
    actor: Actor, posting: Posting, amount: Decimal, terms: InForce, booking: Booking | None = None
) -> None:
    """What is drawn pays the supplier's unpaid statements, oldest first. Any rest is credited on the next."""
    booking = booking or acts.book(actor, posting.agreement)
    for statement in posting.agreement.statements.all():
        if statement.payer == Side.SUPPLIER and (paid := min(amount, statement.balance.value)):
            _pay(actor, booking, statement, paid, terms.today, f"Drawn on {posting.reference}"[:200], terms)
            amount -= paid
    how = f"Drawn on {day(terms.today)}, and set against what the supplier owes."
    booking.add_line(dollars(f"Collateral applied, {posting.reference}", amount, how))


def _pay(
    actor: Actor, booking: Booking, statement: Statement, amount: Decimal, paid_on: date, reference: str, terms: InForce
) -> None:
    payment = Payment.objects.create(statement=statement, amount=amount, paid_on=paid_on, reference=reference)
    label = f"Payment for {statement.subject} ({reference})"
    booking.enter(EntryKind.PAID, amount * statement.sign, label, row=payment, on=paid_on, statement=statement)
    with acts.refusing_gaps():
        booking.add_line(late_interest(statement, amount, paid_on, terms), statement.month)
    acts.log(statement.agreement, "payment-recorded", actor, statement=statement.number, amount=amount, paid_on=paid_on)


@transaction.atomic
def raise_dispute(
    *, actor: Actor, statement: Statement, amount: Decimal, grounds: str, paper: File | None = None
) -> Dispute:
    agreement = statement.agreement
    terms, side = acts.lock_agreement(actor, agreement, None), acts.side_of(actor, agreement)
    acts.require_positive(amount)
    if terms.today > statement.dispute_by:
        raise DomainError(f"This statement could be disputed until {day(statement.dispute_by)}.")
    if statement.disputes.filter(side=side, resolved_on=None).exists():
        raise DomainError("You already have an open dispute about this statement.")
    if amount > (most := most_to_dispute(statement, side)):
        raise DomainError(f"You can dispute at most {money(most)} of this statement.", field="amount")
    left = _balance(statement).value
    dispute = Dispute.objects.create(
        statement=statement,
        side=side,
        amount=amount,
        withheld=min(amount, left) if side == statement.payer else ZERO,
        grounds=require_reason(grounds),
        paper=acts.keep_paper(agreement, paper),
        raised_on=terms.today,
    )
    booking, subjects = acts.book(actor, agreement), {"statement": statement, "dispute": dispute}
    booking.enter(EntryKind.DISPUTED, amount, f"The {side}'s dispute over {statement.subject}", row=dispute, **subjects)
    if dispute.withheld:
        booking.enter(
            EntryKind.WITHHELD, dispute.withheld * statement.sign, f"Withheld from {statement.number}", **subjects
        )
    acts.log(agreement, "statement-disputed", actor, statement=statement.number, amount=amount, grounds=dispute.grounds)
    acts.tell_other_side(
        actor,
        agreement,
        "statement disputed",
        f"{statement}, {money(amount)}: {dispute.grounds}",
        acts.page_of(statement),
    )
    return dispute


@transaction.atomic
def resolve_dispute(*, actor: Actor, dispute: Dispute, upheld: Decimal, resolution: str) -> None:
    """Record the outcome. What then changes hands goes on the next statement, with interest from the notice.

    A termination notice has no next statement: what was wrongly withheld from it is due again, on its first date.
    """
    statement = dispute.statement
    agreement, terms = statement.agreement, acts.lock_agreement(actor, statement.agreement)
    dispute.refresh_from_db()
    if dispute.reversal:
        raise DomainError("This dispute was withdrawn.")
    if dispute.resolved_on:
        raise DomainError("This dispute is already resolved.")
    if not 0 <= upheld <= dispute.amount:
        raise DomainError(f"The claim was for {money(dispute.amount)}.", field="upheld")
    dispute.upheld, dispute.resolution, dispute.resolved_on = upheld, require_reason(resolution), terms.today
    dispute.save()
    how = f"The {dispute.side}'s claim was upheld for {money(upheld)}, and it had withheld {money(dispute.withheld)}."
    with acts.refusing_gaps():
        _book_outcome(acts.book(actor, agreement, dispute.resolution), dispute, upheld, how, terms)
    acts.log(
        agreement, "dispute-resolved", actor, statement=statement.number, upheld=upheld, resolution=dispute.resolution
    )
    acts.tell_supplier(agreement.seat, "dispute resolved", f"{how}\n\n{dispute.resolution}", acts.page_of(statement))


def _book_outcome(booking: Booking, dispute: Dispute, upheld: Decimal, how: str, terms: InForce) -> None:
    statement = dispute.statement
    label, enter = f"dispute over {statement.subject}", partial(booking.enter, statement=statement, dispute=dispute)
    enter(EntryKind.RESOLVED, upheld, f"Resolution of the {label}")
    owed = (upheld - dispute.withheld) * (1 if dispute.side == Side.SUPPLIER else -1)
    kept = min(upheld, dispute.withheld)
    if kept:
        enter(EntryKind.UPHELD, kept * statement.sign, f"Rightly withheld from {statement.number}")
    if kept < dispute.withheld:
        if statement.is_termination:
            enter(EntryKind.DUE_AGAIN, owed, f"Due again on {statement.number}")
            return
        enter(EntryKind.CARRIED, owed, f"Carried forward from {statement.number}")
    rates = terms.rates(InterestRate.Kind.OVERDUE)
    booking.add_line(dollars(f"Outcome of the {label}", owed, how), statement.month)
    booking.add_line(interest(f"Interest, {label}", owed, dispute.raised_on, terms.today, rates), statement.month)


def _balance(statement: Statement) -> Figure:
    """As it stands under the lock."""
    if current := Statement.objects.filter(pk=statement.pk).first():
        return current.balance
    raise DomainError("This statement was reversed.")
