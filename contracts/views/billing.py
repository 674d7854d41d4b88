from dataclasses import dataclass, field
from datetime import date
from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import Actor
from auction.access import Viewer
from backbone.files import download
from backbone.formatting import counted, day, money
from contracts import papers
from contracts.arithmetic.billing import statement_due
from contracts.forms.acts import DisputeForm, LineForm, PaymentForm, RealTimeForm, ResolutionForm
from contracts.models import Dispute, Statement
from contracts.selectors import doubts
from contracts.selectors.accounts import account_lines, automatic_corrections
from contracts.selectors.agreements import STATEMENTS, agreement_or_404, owned_or_404, side_of, visible
from contracts.selectors.billing import (
    accrued_interest,
    corrections,
    errors_known_by,
    fee_line,
    most_to_dispute,
    unbilled_months,
    unsettled,
)
from contracts.selectors.capacity_prices import awaited_prices
from contracts.services import billing
from contracts.services.corrections import settle
from contracts.terms import InForce
from contracts.views.accounts import entered_before, entry_rows
from contracts.views.frame import act, bind, for_both, for_utility, page, url


@dataclass
class BillingMonth:
    month: date
    due: date | None
    needs_prices: bool
    unbilled: int = 0
    statements: list[Statement] = field(default_factory=list)


@for_utility
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    terms, months = InForce(viewer.auction), dict[date, BillingMonth]()
    corrected = set(unsettled(viewer.auction).values_list("month", flat=True))

    def row(month: date) -> BillingMonth:
        due = statement_due(month, terms.billing, terms.ahead) if terms.billing else None
        return months.setdefault(month, BillingMonth(month, due, month in corrected))

    for agreement in visible(viewer).prefetch_related("items", *STATEMENTS):
        for month in unbilled_months(agreement, terms.today):
            row(month).unbilled += 1
        for each in agreement.statements.all():
            if not each.is_termination:
                row(each.month).statements.append(each)
    rows, awaited = (
        [months[month] for month in sorted(months, reverse=True)],
        awaited_prices(viewer.auction, terms.today),
    )
    unpaid = [each for month in rows for each in month.statements if each.balance.value]
    totals = {
        "to_issue": sum(month.unbilled for month in rows),
        "unpaid": sum(each.balance.value for each in unpaid),
        "overdue": sum(each.balance.value for each in unpaid if each.due_on < terms.today),
    }
    return page(request, viewer, "billing", terms=terms, months=rows, awaited=awaited, totals=totals)


@for_utility
def issue(request: HttpRequest, viewer: Viewer, month: date) -> HttpResponse:
    def issue_all(actor: Actor) -> list[str]:
        issued = billing.issue_statements(actor=actor, auction=viewer.auction, month=month)
        if not issued:
            return [f"No signed agreement lacks a statement for {month:%B %Y}. Nothing more was issued."]
        return [f"Issued {counted(len(issued), 'statement')} for {month:%B %Y}."]

    return act(
        request,
        bind(request, forms.Form),
        issue_all,
        heading=f"Bill {month:%B %Y}",
        effects=[
            "Each signed agreement that has none for this month gets a statement, with any lines that wait for one.",
            "An issued statement never changes. Until it is paid or disputed, you can reverse it and bill again.",
        ],
        button="Issue statements",
        done="",
        back=url(viewer, "billing"),
    )


@for_utility
def correct(request: HttpRequest, viewer: Viewer, month: date) -> HttpResponse:
    terms = InForce(viewer.auction)
    priced = corrections(terms, month) if terms.billing and terms.billing.against_real_time else []
    hours = {hour for each in priced for hour in each.revision.changes}
    return act(
        request,
        bind(request, RealTimeForm, hours=hours, zone=viewer.auction.zone),
        partial(settle, auction=viewer.auction, month=month),
        arguments=lambda form: {"real_time": form.prices},
        heading=f"Settle the correction of {month:%B %Y}",
        intro="Give the real-time price at the delivery point for each hour whose load has changed enough to count."
        * bool(hours),
        button="Settle",
        done="The adjustments wait for the next statements.",
        back=url(viewer, "billing"),
    )


@for_both
def statements(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    terms = InForce(agreement.auction)
    waiting = [fee_line(agreement, terms), *(item.figure for item in agreement.items.filter(statement=None))]
    return page(
        request,
        viewer,
        "statements",
        agreement=agreement,
        terms=terms,
        statements=agreement.statements.prefetch_related("entries", "disputes").reverse(),
        waiting=list(filter(None, waiting)),
    )


@for_utility
def add_line(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    terms = InForce(agreement.auction)
    known_by = errors_known_by(agreement, terms)
    return act(
        request,
        bind(
            request,
            LineForm,
            known_by=known_by if known_by < terms.today else None,
            initial=entered_before(request, viewer),
        ),
        partial(billing.add_line, agreement=agreement),
        heading=f"Add a line for {agreement}",
        intro="A charge, damages, or the correction of an error. It is netted on the next statement.",
        button="Add the line",
        done="The line waits for the next statement.",
        back=url(viewer, "statements", agreement.id),
    )


def _statement(viewer: Viewer, statement_id: UUID) -> Statement:
    """One that was reversed can still be read."""
    return get_object_or_404(Statement.everything, pk=statement_id, agreement__in=visible(viewer))


@for_both
def statement(request: HttpRequest, viewer: Viewer, statement_id: UUID) -> HttpResponse:
    shown = _statement(viewer, statement_id)
    terms = InForce(shown.agreement.auction)
    return page(
        request,
        viewer,
        "statement",
        agreement=shown.agreement,
        statement=shown,
        terms=terms,
        accrued=accrued_interest(shown, terms),
        disputes=Dispute.everything.filter(statement=shown),
        disputing=shown.disputes.filter(resolved_on=None).values_list("side", flat=True),
        rows=entry_rows(viewer, account_lines(shown.entries.all())),
        corrections=automatic_corrections(shown),
    )


@for_both
def statement_pdf(request: HttpRequest, viewer: Viewer, statement_id: UUID) -> HttpResponse:
    shown = _statement(viewer, statement_id)
    return download(papers.statement_pdf(shown), f"statement-{shown.number}.pdf")


@for_both
def statement_workbook(request: HttpRequest, viewer: Viewer, statement_id: UUID) -> HttpResponse:
    shown = _statement(viewer, statement_id)
    return download(papers.statement_workbook(shown), f"statement-{shown.number}.xlsx")


@for_utility
def pay(request: HttpRequest, viewer: Viewer, statement_id: UUID) -> HttpResponse:
    shown = _statement(viewer, statement_id)
    initial = {"amount": shown.balance.value, "paid_on": InForce(viewer.auction).today}
    return act(
        request,
        bind(request, PaymentForm, initial=initial | entered_before(request, viewer)),
        partial(billing.record_payment, statement=shown),
        doubts=lambda form: doubts.about_payment(shown, form.cleaned_data["amount"], form.cleaned_data["reference"]),
        heading=f"Record a payment for {shown.subject}: {shown.agreement}",
        intro=f"The {shown.payer} has {shown.balance.shown} left to pay. After {day(shown.due_on)} it bears interest.",
        button="Record payment",
        done="The payment is recorded.",
        back=url(viewer, "statement", shown.id),
    )


@for_both
def dispute(request: HttpRequest, viewer: Viewer, statement_id: UUID) -> HttpResponse:
    shown = _statement(viewer, statement_id)
    return act(
        request,
        bind(request, DisputeForm, initial=entered_before(request, viewer)),
        partial(billing.raise_dispute, statement=shown),
        heading=f"Dispute the statement for {shown.subject}",
        intro=f"You can dispute up to {money(most_to_dispute(shown, side_of(viewer)))}. "
        "The side that pays may withhold what it disputes. The rest stays due.",
        button="Send the dispute",
        done="The dispute is recorded, and the other side is told.",
        back=url(viewer, "statement", shown.id),
    )


@for_utility
def resolve(request: HttpRequest, viewer: Viewer, dispute_id: UUID) -> HttpResponse:
    claim = owned_or_404(viewer, Dispute, dispute_id, "statement__agreement")
    then = (
        "What it wrongly withheld is due again, on the notice's first date."
        if claim.statement.is_termination and claim.withheld
        else "What is owed goes on the next statement."
    )
    return act(
        request,
        bind(request, ResolutionForm, initial=entered_before(request, viewer)),
        partial(billing.resolve_dispute, dispute=claim),
        heading="Record how the dispute ended",
        intro=f"The {claim.side} claimed {money(claim.amount)}. {then}",
        button="Record the outcome",
        done="The dispute is resolved.",
        back=url(viewer, "statement", claim.statement_id),
    )
