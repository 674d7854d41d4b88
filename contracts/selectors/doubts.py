"""Entries that are allowed but look like mistakes. The person is asked about each before anything is stored."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from accounts.models import User
from backbone.formatting import day, money
from contracts.arithmetic.figures import MissingData
from contracts.models import Agreement, Payment, Posting, Side, Statement, Valuation
from contracts.selectors.accounts import Balances
from contracts.selectors.agreements import agreements_of
from contracts.selectors.collateral import Position
from contracts.selectors.defaults import agreements_with, continuing, open_notices
from contracts.terms import InForce


def about_posting(agreement: Agreement, reference: str, received_on: date) -> Iterator[str]:
    made = InForce(agreement.auction).day_of(agreement.created_at)
    if received_on < made:
        yield (
            f"{day(received_on)} is before the agreement with {agreement} was made, on {day(made)}. "
            "Check the day and the supplier: cash earns interest from that day."
        )
    same = Posting.objects.filter(agreement__auction=agreement.auction_id, reference__iexact=reference)
    if other := same.exclude(agreement=agreement).first():
        yield f"{other} is already recorded for {other.agreement}."


def about_payment(statement: Statement, amount: Decimal, reference: str) -> Iterator[str]:
    others = Statement.objects.filter(agreement__auction=statement.agreement.auction_id).exclude(pk=statement.pk)
    if same := Payment.objects.filter(statement__in=others, reference__iexact=reference).first():
        yield f"{same.reference} is already recorded on {same.statement.number}, of {same.statement.agreement}."
    if amount != statement.balance.value:
        for other in others.prefetch_related("entries"):
            if other.balance.value == amount:
                yield f"{money(amount)} is exactly what is left to pay on {other.number}, of {other.agreement}."


def about_return(posting: Posting, officer: User) -> Iterator[str]:
    for other in (
        agreements_with(posting.agreement, officer).exclude(pk=posting.agreement_id).exclude(terminated_on=None)
    ):
        if (net := Balances.of(other.entries.all()).net) < 0:
            yield f"{other} still owes {money(-net)} under agreement {other.reference}, which was terminated."


def about_termination(agreement: Agreement, party: Side, terms: InForce) -> Iterator[str]:
    if not continuing(agreement, party, terms):
        for notice in (each for each in open_notices(agreement, terms) if each.party == party):
            yield f"{notice}: the {party} has until {day(notice.cure_by)} to cure this. It is not a default yet."


def about_closing_prices(valuation: Valuation) -> Iterator[str]:
    """What it does to each supplier's exposure if `valuation` replaces the prices of the closing day."""
    before, after = InForce(valuation.auction), InForce(valuation.auction)
    if before.initial_valuation is None:
        return
    after.initial_valuation = valuation
    yield (
        f"This replaces {before.initial_valuation.filename} as the prices of the closing day, {day(valuation.as_of)}. "
        "A later day's prices belong under New prices."
    )
    for agreement in agreements_of(valuation.auction) if before.credit else []:
        if agreement.runs_on(before.today):
            old, new = _exposure(agreement, before), _exposure(agreement, after)
            if old != new:
                yield f"The exposure to {agreement} goes from {old} to {new}."


def _exposure(agreement: Agreement, terms: InForce) -> str:
    try:
        return Position(agreement, terms).exposure.shown
    except MissingData:
        return "not valued"
