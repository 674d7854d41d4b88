"""The monitor's rulings and certification."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Role
from backbone.forms import ReasonForm, posted
from bidding.capacity import selectors
from bidding.capacity.forms import CertificationForm, FlagForm, RulingForm
from bidding.capacity.models import Finding, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import results, rulings
from bidding.capacity.views.pages import capacity_view, form_page
from clearing.words import decimal_text


@capacity_view(Role.MONITOR)
def rule(request: HttpRequest, viewer: Viewer, finding_id: UUID) -> HttpResponse:
    finding = get_object_or_404(selectors.findings_for(viewer), pk=finding_id)
    rules, product = rules_of(viewer.auction), finding.product
    threshold = rules.planned_ceiling(product) if finding.kind == Finding.Kind.PLANNED else rules.minimum_offer(product)
    price = f"{threshold:.2f}" if finding.price is None else decimal_text(finding.price)
    initial = {"outcome": finding.outcome, "price": price, "reason": finding.grounds}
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
        ],
        lot=selectors.offered_lot(finding.resource, product),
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
def certify(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        CertificationForm(posted(request)),
        lambda data: results.certify(actor=actor_of(request), auction=viewer.auction, remarks=data["remarks"]),
        heading="Certify the result",
        effects=[
            "The result becomes final, and this cannot be undone.",
            "Each seller learns what it won, and the utility learns the winners.",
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
            "Sellers and the utility are told, without your reason, and never see the result.",
            "The sellers' security can be returned.",
        ],
        button="Decline to certify",
        danger=True,
        done="The result does not stand.",
        back="capacity:result",
    )
