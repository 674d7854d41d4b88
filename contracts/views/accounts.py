from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from auction.access import Viewer
from backbone.files import download
from backbone.formatting import day, money
from contracts import papers
from contracts.forms.acts import ReversalForm
from contracts.models import Account, Entry, EntryKind
from contracts.selectors.accounts import AccountLine, Balances, automatic_corrections, statement_of_account
from contracts.selectors.agreements import agreement_or_404, owned_or_404, side_of, visible
from contracts.selectors.billing import accrued_interest
from contracts.selectors.cash import interest_owed
from contracts.selectors.reversals import Reversal, as_entered
from contracts.services import reversals
from contracts.terms import InForce
from contracts.views.frame import act, bind, for_both, page, url

# For each kind of act that has a form: its route, and the entry's field that the route takes.
FORMS: dict[str, tuple[str, str]] = {
    EntryKind.PAID: ("pay", "statement_id"),
    EntryKind.LINE: ("add-line", "agreement_id"),
    EntryKind.DISPUTED: ("dispute", "statement_id"),
    EntryKind.RESOLVED: ("resolve", "dispute_id"),
    EntryKind.POSTED: ("post", "agreement_id"),
    **dict.fromkeys((EntryKind.RETURNED, EntryKind.DRAWN, EntryKind.CASHED), ("release", "posting_id")),
}
HEADINGS = [each.value for each in Account]


@for_both
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    listed = list(visible(viewer).prefetch_related("entries"))
    rows = [(each, Balances.of(each.entries.all()), automatic_corrections(each)) for each in listed]
    overall = Balances.of(entry for each in listed for entry in each.entries.all())
    return page(request, viewer, "accounts", rows=rows, overall=overall, headings=HEADINGS)


@for_both
def account(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    terms, shown = InForce(agreement.auction), statement_of_account(agreement)
    statements = agreement.statements.prefetch_related("entries")
    return page(
        request,
        viewer,
        "account",
        agreement=agreement,
        terms=terms,
        account=shown,
        balances=zip(HEADINGS, shown.balances.in_order, strict=True),
        rows=entry_rows(viewer, shown.lines),
        corrections=automatic_corrections(agreement),
        accruing=list(filter(None, (accrued_interest(each, terms) for each in statements))),
        interest=interest_owed(agreement, terms),
    )


@for_both
def workbook(request: HttpRequest, viewer: Viewer, agreement_id: UUID | None = None) -> HttpResponse:
    listed = [agreement_or_404(viewer, agreement_id)] if agreement_id else visible(viewer).prefetch_related("entries")
    today = InForce(viewer.auction).today
    content = papers.account_workbook([statement_of_account(each) for each in listed], today)
    return download(content, f"statement-of-account-{today}.xlsx")


@for_both
def reverse(request: HttpRequest, viewer: Viewer, entry_id: UUID) -> HttpResponse:
    entry = owned_or_404(viewer, Entry, entry_id)
    reversal, is_dispute = Reversal.of(entry), entry.kind == EntryKind.DISPUTED
    obstacle = reversal.obstacle or (f"Only the {entry.side} can reverse this." * (entry.side == side_of(viewer).other))
    return act(
        request,
        bind(request, ReversalForm),
        partial(reversals.reverse, entry=entry),
        heading=f"{'Withdraw a dispute' if is_dispute else 'Reverse an entry'}: {entry.agreement}",
        intro=f"{entry}, {money(abs(entry.amount))}, {day(entry.on)}. {obstacle}",
        effects=[] if obstacle else [*reversal.effects, "The entry stays in sight, and the other side is told."],
        button="Withdraw it" if is_dispute else "Reverse it",
        danger=True,
        done="It is reversed, and the other side is told.",
        back=url(viewer, "account", entry.agreement_id),
    )


def entry_rows(viewer: Viewer, lines: list[AccountLine]) -> list[tuple[AccountLine, str]]:
    return [(line, _form_url(viewer, line)) for line in lines]


def _form_url(viewer: Viewer, line: AccountLine) -> str:
    """Where a reversed act is entered again."""
    entry = line.entry
    if not (line.is_reversed and entry.act == entry.id and entry.kind in FORMS):
        return ""
    route, field = FORMS[entry.kind]
    return f"{url(viewer, route, getattr(entry, field))}?again={entry.id}"


def entered_before(request: HttpRequest, viewer: Viewer) -> dict[str, Any]:
    """A form's first values, when it is opened from a reversed entry."""
    try:
        entry_id = UUID(request.GET.get("again", ""))
    except ValueError:
        return {}
    return as_entered(owned_or_404(viewer, Entry, entry_id))
