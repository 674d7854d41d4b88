from collections.abc import Iterator
from datetime import date, datetime, time

from django.urls import reverse

from applications.models import Instrument
from auction.access import Viewer
from auction.models import Role
from auction.navigation import Tab, Todo, add_tabs, todo_source
from backbone.templatetags.formats import counted, money
from contracts.arithmetic.billing import statement_due
from contracts.models import Agreement, Demand, Offer, Side
from contracts.selectors import agreements, billing, security
from contracts.selectors.collateral import Position, expiring
from contracts.terms import InForce


def _has_contracts(viewer: Viewer) -> bool:
    if viewer.auction.closed_at is None:
        return False
    return viewer.seat.agreements.exists() if viewer.seat else agreements.administers(viewer)


def _has_security(viewer: Viewer) -> bool:
    return security.is_over(viewer.auction) and security.instruments_for(viewer).exists()


add_tabs(
    Tab("Contracts", "contracts:index", (Role.UTILITY, Role.BIDDER), 50, when=_has_contracts),
    Tab("Portfolio", "contracts:portfolio", (Role.UTILITY,), 52, when=agreements.administers),
    Tab("Security", "contracts:security", (Role.UTILITY, Role.MANAGER), 54, when=_has_security),
)


@todo_source
def contract_todos(viewer: Viewer) -> Iterator[Todo]:
    def todo(text: str, route: str, *arguments: object, due: date | None = None) -> Todo:
        end_of_day = datetime.combine(due, time(23, 59), viewer.auction.zone) if due else None
        return Todo(text, reverse(f"contracts:{route}", args=[viewer.auction.id, *arguments]), end_of_day)

    if security.is_over(viewer.auction) and viewer.role in (Role.MANAGER, Role.UTILITY):
        held = list(security.instruments_for(viewer).filter(status=Instrument.Status.HELD))
        if held and (free := [each for each in security.settlements(held, InForce(viewer.auction)) if not each.hold]):
            yield todo(
                f"Settle pre-bid security: {counted(len(free), 'instrument')}", "security", due=free[0].return_by
            )
    if not _has_contracts(viewer):
        return
    terms, side = InForce(viewer.auction), Side.SUPPLIER if viewer.seat else Side.UTILITY
    related = ("signatures", "items", *agreements.STATEMENTS, *agreements.COLLATERAL)
    own = list(agreements.visible(viewer).prefetch_related(*related))
    for agreement in own:
        named = "" if viewer.seat else f": {agreement}"
        if agreement.status == Agreement.Status.PENDING and all(
            each.side != side for each in agreement.signatures.all()
        ):
            yield todo(f"Sign the agreement{named}", "agreement", agreement.id, due=agreement.sign_by)
        for demand in agreement.demands.all():
            if demand.state == Demand.State.OPEN and (demand.kind == Demand.Kind.CALL) == (side == Side.SUPPLIER):
                text = "Post {} of margin" if viewer.seat else "Return {} of collateral"
                yield todo(
                    text.format(money(demand.outstanding)) + named, "collateral", agreement.id, due=demand.cash_due
                )
            elif demand.state == Demand.State.OPEN and not viewer.seat and demand.last_day < terms.today:
                yield todo(f"A margin call is overdue{named}", "collateral", agreement.id, due=demand.last_day)
        its_terms = terms if agreement.auction_id == viewer.auction.id else InForce(agreement.auction)
        if viewer.seat and agreement.is_live and its_terms.credit:
            short = Position(agreement, its_terms).requirement_short
            if short.value:
                yield todo(f"Post {short.shown} for the credit requirement", "collateral", agreement.id)
        for expiry in expiring(agreement, its_terms) if agreement.is_live else []:
            yield todo(
                f"A letter of credit needs renewing{named}", "collateral", agreement.id, due=expiry.substitute_by
            )
        for statement in agreement.statements.all():
            if statement.payer == side and statement.balance.value:
                yield todo(f"Pay for {statement.month:%B %Y}{named}", "statement", statement.id, due=statement.due_on)
            if statement.in_dispute and not viewer.seat:
                yield todo(f"Resolve the dispute over {statement.month:%B %Y}{named}", "statement", statement.id)
    if viewer.seat:
        for offer in viewer.seat.tranche_offers.filter(state=Offer.State.OPEN):
            yield todo(
                f"Answer an offer of {counted(offer.tranches, 'tranche')}", "answer", offer.id, due=offer.answer_by
            )
        return
    if own and not (terms.billing and terms.credit):
        yield todo("Enter the credit and billing terms", "terms")
    if month := min((month for each in own for month in billing.unbilled_months(each, terms.today)), default=None):
        yield todo(
            f"Bill {month:%B %Y}",
            "billing",
            due=statement_due(month, terms.billing, terms.ahead) if terms.billing else None,
        )
    if billing.unsettled(viewer.auction).exists():
        yield todo("Settle a correction of load", "billing")
    for vacancy in viewer.auction.vacancies.select_related("product").prefetch_related("placements"):
        if vacancy.remaining:
            yield todo(f"Place {vacancy.amount_remaining} of {vacancy.product.name}", "contingency")
