"""What each side has to do next, for its home page."""

from collections.abc import Iterator
from datetime import date, datetime, time

from django.urls import reverse

from applications.models import Instrument
from auction.access import Viewer
from auction.navigation import Todo
from backbone.formatting import counted, money
from contracts.arithmetic.billing import statement_due
from contracts.models import Agreement, Demand, Offer
from contracts.selectors import agreements, billing, security
from contracts.selectors.cash import interest_owed
from contracts.selectors.collateral import Position, expiring
from contracts.selectors.defaults import open_notices
from contracts.terms import InForce


def security_todos(viewer: Viewer) -> Iterator[Todo]:
    if viewer.seat or not security.is_over(viewer.auction):
        return
    held = list(security.instruments_for(viewer).filter(status=Instrument.Status.HELD))
    if held and (free := [each for each in security.settlements(held, InForce(viewer.auction)) if not each.hold]):
        text = f"Settle pre-bid security: {counted(len(free), 'instrument')}"
        yield _todo(viewer, text, "security", due=free[0].return_by)


def contract_todos(viewer: Viewer) -> Iterator[Todo]:
    if not agreements.has_contracts(viewer):
        return
    terms = InForce(viewer.auction)
    related = (
        "signatures",
        "items",
        "interest_payments",
        "default_notices",
        *agreements.STATEMENTS,
        *agreements.COLLATERAL,
    )
    own = list(agreements.visible(viewer).prefetch_related(*related))
    for agreement in own:
        its_terms = terms if agreement.auction_id == viewer.auction.id else InForce(agreement.auction)
        for source in (_agreement, _defaults, _collateral, _statements):
            for todo in source(viewer, agreement, its_terms):
                yield todo if viewer.seat else Todo(f"{todo.text}: {agreement}", todo.url, todo.due)
    if viewer.seat:
        for offer in viewer.seat.tranche_offers.filter(state=Offer.State.OPEN):
            text = f"Answer an offer of {counted(offer.tranches, 'tranche')}"
            yield _todo(viewer, text, "answer", offer.id, due=offer.answer_by)
    else:
        yield from _auction(viewer, own, terms)


def _agreement(viewer: Viewer, agreement: Agreement, terms: InForce) -> Iterator[Todo]:
    signed = {each.side for each in agreement.signatures.all()}
    if agreement.status == Agreement.Status.PENDING and agreements.side_of(viewer) not in signed:
        yield _todo(viewer, "Sign the agreement", "agreement", agreement.id, due=agreement.sign_by)


def _defaults(viewer: Viewer, agreement: Agreement, terms: InForce) -> Iterator[Todo]:
    side = agreements.side_of(viewer)
    for notice in open_notices(agreement, terms) if agreement.is_live else []:
        if notice.party == side:
            yield _todo(viewer, f"Cure a default ({notice})", "defaults", agreement.id, due=notice.cure_by)
        elif notice.is_past_cure(terms.today):
            yield _todo(viewer, f"Decide on a default ({notice})", "defaults", agreement.id)
    has_ended = agreement.ended_for_default_by(side.other) and not agreement.runs_on(terms.today)
    if has_ended and terms.rules.termination and not agreement.termination_notice:
        route = "suppliers-termination" if viewer.seat else "termination"
        yield _todo(viewer, "Work out the termination payment", route, agreement.id)


def _collateral(viewer: Viewer, agreement: Agreement, terms: InForce) -> Iterator[Todo]:
    def todo(text: str, due: date | None = None) -> Todo:
        return _todo(viewer, text, "collateral", agreement.id, due=due)

    if not viewer.seat and (interest := interest_owed(agreement, terms)).figure:
        yield todo(f"Pay {interest.figure.shown} of interest on cash", interest.due_on)
    if not agreement.runs_on(terms.today):
        return
    for demand in (each for each in agreement.demands.all() if each.state == Demand.State.OPEN):
        amount, is_call = money(demand.outstanding), demand.kind == Demand.Kind.CALL
        if viewer.seat and is_call:
            yield todo(f"Post {amount} of margin", demand.cash_due)
        elif not viewer.seat and not is_call:
            yield todo(f"Return {amount} of collateral", demand.cash_due)
        elif not viewer.seat and demand.last_day < terms.today:
            yield todo("A margin call is overdue", demand.last_day)
    if viewer.seat and terms.credit and (position := Position(agreement, terms)).requirement_short.value:
        together = " of all your agreements" * bool(position.others)
        yield todo(f"Post {position.requirement_short.shown} for the credit requirement{together}")
    for expiry in expiring(agreement, terms):
        yield todo("A letter of credit needs renewing", expiry.substitute_by)


def _statements(viewer: Viewer, agreement: Agreement, _: InForce) -> Iterator[Todo]:
    for statement in agreement.statements.all():
        if statement.payer == agreements.side_of(viewer) and statement.balance.value:
            yield _todo(viewer, f"Pay for {statement.subject}", "statement", statement.id, due=statement.due_on)
        if statement.in_dispute and not viewer.seat:
            yield _todo(viewer, f"Resolve the dispute over {statement.subject}", "statement", statement.id)


def _auction(viewer: Viewer, own: list[Agreement], terms: InForce) -> Iterator[Todo]:
    if own and not (terms.billing and terms.credit):
        yield _todo(viewer, "Enter the credit and billing terms", "terms")
    if own and terms.lacks_fee:
        yield _todo(viewer, "Enter the tranche fee", "fee")
    if month := min((month for each in own for month in billing.unbilled_months(each, terms.today)), default=None):
        due = statement_due(month, terms.billing, terms.ahead) if terms.billing else None
        yield _todo(viewer, f"Bill {month:%B %Y}", "billing", due=due)
    if billing.unsettled(viewer.auction).exists():
        yield _todo(viewer, "Settle a correction of load", "billing")
    for vacancy in viewer.auction.vacancies.select_related("product").prefetch_related("placements"):
        if vacancy.remaining:
            yield _todo(viewer, f"Place {vacancy.amount_remaining} of {vacancy.product.name}", "contingency")


def _todo(viewer: Viewer, text: str, route: str, *arguments: object, due: date | None = None) -> Todo:
    end_of_day = datetime.combine(due, time(23, 59), viewer.auction.zone) if due else None
    return Todo(text, reverse(f"contracts:{route}", args=[viewer.auction.id, *arguments]), end_of_day)
