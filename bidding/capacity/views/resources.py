"""Resources and their costs, for the seller, the manager who approves and the monitor who agrees."""

from dataclasses import fields
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.live import live
from auction.models import Role
from backbone.files import download
from backbone.formatting import figure, money
from backbone.forms import posted
from bidding.capacity import boards, selectors
from bidding.capacity.forms import AgreementForm, ApprovalForm, ProposalForm, ResourceForm
from bidding.capacity.models import Cost, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import resources as services
from bidding.capacity.views.pages import capacity_view, form_page, page

BACK = "capacity:resources"


@capacity_view(Role.BIDDER, *selectors.STAFF)
@live
def resources(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    changing = selectors.takes_changes(viewer.auction)
    return page(request, viewer, "resources", rows=boards.resource_rows(viewer), changing=changing)


@capacity_view(Role.BIDDER)
def edit(request: HttpRequest, viewer: Viewer, resource_id: UUID | None = None) -> HttpResponse:
    resource = get_object_or_404(selectors.resources_for(viewer), pk=resource_id) if resource_id else None
    initial = {each.name: getattr(resource, each.name) for each in fields(services.Particulars)} if resource else {}
    return form_page(
        request,
        viewer,
        ResourceForm(posted(request), initial=initial),
        lambda data: services.save_resource(
            actor=actor_of(request), seat=viewer.own_seat, particulars=services.Particulars(**data), resource=resource
        ),
        heading=f"Change {resource}" if resource else "Add a resource",
        intro="The auction manager must approve it before you can offer it.",
        button="Send for approval",
        done="The resource is with the auction manager.",
        back=BACK,
    )


@capacity_view(Role.MANAGER)
def approve(request: HttpRequest, viewer: Viewer, resource_id: UUID) -> HttpResponse:
    resource = get_object_or_404(selectors.resources_for(viewer), pk=resource_id)
    return form_page(
        request,
        viewer,
        ApprovalForm(posted(request), initial={"version": resource.version}),
        lambda data: services.review_resource(
            actor=actor_of(request),
            resource=resource,
            version=data["version"],
            approve=data["verdict"] == "approve",
            reason=data["reason"],
        ),
        heading=f"Review {resource}",
        intro="Once the window is open, an approval cannot be taken back.",
        facts=_facts(resource),
        button="Record the verdict",
        done=f"Your verdict on {resource} is recorded.",
        back=BACK,
    )


@capacity_view(Role.BIDDER)
def propose(request: HttpRequest, viewer: Viewer, resource_id: UUID, code: str) -> HttpResponse:
    resource = get_object_or_404(selectors.resources_for(viewer), pk=resource_id, kind=Resource.Kind.EXISTING)
    product = get_object_or_404(viewer.auction.products, code=code)
    cost = resource.costs.filter(product=product).first()
    initial = {"basis": cost.basis, "asked": cost.asked, "explanation": cost.explanation} if cost else {}
    return form_page(
        request,
        viewer,
        ProposalForm(posted(request), request.FILES or None, initial=initial),
        lambda data: services.propose_cost(actor=actor_of(request), resource=resource, product=product, **data),
        heading=f"Cost-based offer for {resource}",
        intro="It replaces your prices if you fail the pivotal supplier test. Until one is agreed, it is zero.",
        facts=[
            ("Delivery year", product),
            ("Agreed now", money(cost.agreed) if cost and cost.agreed is not None else "None"),
            ("Multiple of the base auction's price", rules_of(viewer.auction).base_auction_factor),
        ],
        button="Send to the market monitor",
        done="Your proposal is with the market monitor.",
        back=BACK,
    )


@capacity_view(Role.MONITOR)
def agree(request: HttpRequest, viewer: Viewer, cost_id: UUID) -> HttpResponse:
    cost = get_object_or_404(selectors.costs_for(viewer), pk=cost_id)
    form = AgreementForm(posted(request), cost=cost, initial={"version": cost.version})

    def answer(data: dict[str, Any]) -> None:
        actor, version = actor_of(request), data["version"]
        if data["verdict"] == "decline":
            services.decline_cost(actor=actor, cost=cost, version=version, reason=data["reason"])
        else:
            figures = {name: data[name] for name in form.figures}
            services.agree_cost(actor=actor, cost=cost, version=version, note=data["reason"], **figures)

    effects: dict[str, str] = {
        Cost.Basis.DEFAULT: "the rate less the revenues (at least zero), or what the seller asks if that is less",
        Cost.Basis.DOCUMENTED: "what the seller asks",
        Cost.Basis.BASE_AUCTION: f"{rules_of(viewer.auction).base_auction_factor} times that price, "
        "or what the seller asks if that is less",
    }
    return form_page(
        request,
        viewer,
        form,
        answer,
        heading=f"Cost-based offer for {cost.resource}",
        facts=[
            *_facts(cost.resource),
            ("Delivery year", cost.product),
            ("Basis", cost.get_basis_display()),
            ("The seller asks", "All that the basis allows" if cost.asked is None else money(cost.asked)),
            ("Explanation", cost.explanation),
            ("Agreed now", "None" if cost.agreed is None else money(cost.agreed)),
        ],
        paper=cost if cost.paper else None,
        effects=[f"Agreeing sets the cost-based offer to {effects[cost.basis]}."],
        button="Record the answer",
        done=f"Your answer on {cost.resource} is recorded.",
        back=BACK,
    )


@capacity_view(Role.BIDDER, Role.MONITOR)
def paper(request: HttpRequest, viewer: Viewer, cost_id: UUID) -> HttpResponse:
    cost = get_object_or_404(selectors.costs_for(viewer).exclude(paper=""), pk=cost_id)
    with cost.paper.open("rb") as file:
        return download(file.read(), cost.paper_name)


def _facts(resource: Resource) -> list[tuple[str, object]]:
    load = resource.self_supply_load_mw
    return [
        ("Seller", resource.seat),
        ("Type", resource.get_kind_display()),
        ("Installed capacity", f"{figure(resource.installed_mw, 1)} MW"),
        ("Forced outage rate", f"{figure(resource.outage_percent, 3)}%" if resource.is_generation else ""),
        ("Unforced capacity", f"{figure(resource.unforced_mw, 1)} MW"),
        ("Base auction", "Cleared in it, the seller says" if resource.cleared_in_base_auction else ""),
        ("Self-supply", f"For a load of {figure(load, 1)} MW" if load else ""),
        ("Details", resource.details),
    ]
