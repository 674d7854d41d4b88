"""The monitor's rulings, consent and certification."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Role
from auction.rulebook.base import cents
from backbone.formatting import money
from backbone.forms import ReasonForm, posted
from bidding.capacity import boards, history, lots, selectors
from bidding.capacity.forms import CertificationForm, ConsentForm, FlagForm, RulingForm
from bidding.capacity.models import Finding, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import cancelling, results, rulings
from bidding.capacity.views.pages import capacity_view, form_page
from clearing.words import decimal_text


@capacity_view(Role.MONITOR)
def rule(request: HttpRequest, viewer: Viewer, finding_id: UUID) -> HttpResponse:
    finding = get_object_or_404(selectors.findings_for(viewer), pk=finding_id)
    rules, product = rules_of(viewer.auction), finding.product
    threshold = rules.planned_ceiling(product) if finding.kind == Finding.Kind.PLANNED else rules.minimum_offer(product)
    price = f"{threshold:.2f}" if finding.price is None else decimal_text(finding.price)
    initial = {"outcome": finding.outcome, "price": price, "reason": finding.grounds}
    offered = selectors.offered_lot(finding.resource, product, revised=False)
    revised = selectors.revisions(viewer.auction).filter(product=product, revises__resource=finding.resource).last()
    facts, effects = [], []
    if revised and revised.revises_id == finding.id:
        effects.append(
            '"The offer stands" means the offer of the window: the revision then does not count. '
            "To let the revision count, keep or give a limit that it meets."
        )
    if finding.kind != Finding.Kind.PLANNED and selectors.in_review(viewer.auction):
        as_offered, raised = boards.sensitivity(finding, cents(threshold))
        facts = [
            ("The year's price with this offer as it is", money(as_offered)),
            (f"With this offer raised to {money(cents(threshold))}", money(raised)),
        ]
        effects.append(
            "With a replacement price, the offer clears as it is, and every winner of the year is paid that price, "
            "unless the offers or another ruling give a higher one (VIII.2.3(ii))."
        )
    return form_page(
        request,
        viewer,
        RulingForm(posted(request), finding=finding, initial=initial),
        lambda data: rulings.rule(
            actor=actor_of(request),
            finding=finding,
            outcome=data["outcome"],
            price=data["price"],
            grounds=data["reason"],
        ),
        heading=f"Rule on {finding.resource}",
        facts=[
            ("Seller", finding.resource.seat),
            ("Delivery year", product),
            ("Rule", finding.get_kind_display()),
            ("Why it is flagged", finding.cause),
            ("The seller's details", finding.resource.details),
            ("Offered in the window", lots.spelled(offered) if offered else ""),
            ("As revised", lots.spelled(revised.lots[0]) if revised else ""),
            *facts,
        ],
        effects=effects,
        versions=history.of_finding(finding),
        button="Record the ruling",
        done=f"Your ruling on {finding.resource} is recorded.",
    )


@capacity_view(Role.MONITOR)
def flag(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    resources = selectors.resources_for(viewer).filter(status=Resource.Status.APPROVED)
    return form_page(
        request,
        viewer,
        FlagForm(posted(request), resources=resources, products=viewer.auction.products.all()),
        lambda data: rulings.flag_by_hand(actor=actor_of(request), **data),
        heading="Flag another offer",
        intro="Take up an offer that the rulebook's thresholds let by. Nothing clears until you rule on it.",
        button="Flag the offer",
        done="The offer is flagged.",
    )


@capacity_view(Role.MONITOR)
def consent(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    asked = cancelling.open_request(auction)
    return form_page(
        request,
        viewer,
        ConsentForm(posted(request)),
        lambda data: cancelling.answer(
            actor=actor_of(request), auction=auction, consent=data["verdict"] == "consent", reason=data["reason"]
        ),
        heading="The manager's request to cancel",
        intro="The offers are unsealed, so the manager can read them." if asked else "No request awaits your answer.",
        facts=[("The manager's reason", asked.content["body"]["reason"])] if asked else [],
        effects=["A canceled auction ends for good, and nothing is awarded. Everyone is told."],
        versions=history.of_cancellation(auction),
        button="Record your answer",
        done="Your answer is recorded.",
    )


@capacity_view(Role.MONITOR)
def certify(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        CertificationForm(posted(request)),
        lambda data: results.certify(actor=actor_of(request), auction=viewer.auction, remarks=data["remarks"]),
        heading="Certify the result",
        effects=[
            "The result becomes final, and this cannot be undone.",
            "The sellers and the utility are told, and the winners get their agreements.",
            "Each year's price and total MW may be published.",
        ],
        button="Certify the result",
        done="The result is certified.",
        back="capacity:result",
    )


@capacity_view(Role.MONITOR)
def decline(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        ReasonForm(posted(request)),
        lambda data: results.decline(actor=actor_of(request), auction=viewer.auction, **data),
        heading="Decline to certify",
        effects=[
            "No award stands, and this cannot be undone. Buying the capacity takes a new auction.",
            "Sellers and the utility are told, without your reason, and have no result to see.",
            "The sellers' security can be returned.",
        ],
        button="Decline to certify",
        danger=True,
        done="The result does not stand.",
        back="capacity:result",
    )
