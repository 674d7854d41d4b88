"""Resources and their costs, for the seller, the manager who approves and the monitor who agrees."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.live import live
from auction.models import Role
from backbone.files import download
from backbone.formatting import figure, money, stamp
from backbone.forms import posted
from bidding.capacity import boards, history, selectors
from bidding.capacity.forms import AgreementForm, ApprovalForm, ProposalForm, ResourceForm
from bidding.capacity.models import Cost, Deadline, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import costs
from bidding.capacity.services import resources as services
from bidding.capacity.views.pages import capacity_view, form_page, page
from clearing.capacity import LESSER

BACK = "capacity:resources"


@capacity_view(Role.BIDDER, *selectors.STAFF)
@live
def resources(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    return page(
        request,
        viewer,
        "resources",
        rows=boards.resource_rows(viewer),
        changing=selectors.takes_changes(auction),
        discarded=selectors.resources_for(viewer).filter(status=Resource.Status.DISCARDED),
        reviewing=selectors.in_review(auction),
        elections=list(selectors.open_elections(auction)),
    )


@capacity_view(Role.BIDDER)
def edit(request: HttpRequest, viewer: Viewer, resource_id: UUID | None = None) -> HttpResponse:
    resource = get_object_or_404(selectors.resources_for(viewer), pk=resource_id) if resource_id else None
    initial = asdict(services.particulars_of(resource)) if resource else {}
    form = ResourceForm(posted(request), initial=initial, years=list(viewer.auction.products.all()))
    agreed = resource.costs.exclude(agreed=None) if resource else Cost.objects.none()
    lapsing = agreed if rules_of(viewer.auction).changed_resource_loses_cost else []
    return form_page(
        request,
        viewer,
        form,
        lambda data: services.save_resource(
            actor=actor_of(request), seat=viewer.own_seat, particulars=form.particulars(), resource=resource
        ),
        heading=f"Change {resource}" if resource else "Add a resource",
        intro="The auction manager must approve it before you can offer it.",
        effects=[
            f"With any change, the cost of {money(cost.agreed)} agreed for {cost.product} lapses, "
            "and goes back to the market monitor."
            for cost in lapsing
        ],
        versions=history.of_resource(resource) if resource else [],
        button="Send for approval",
        done="The resource is with the auction manager.",
        back=BACK,
    )


@capacity_view(Role.BIDDER)
def discard(request: HttpRequest, viewer: Viewer, resource_id: UUID) -> HttpResponse:
    resource = get_object_or_404(selectors.resources_for(viewer), pk=resource_id)
    return form_page(
        request,
        viewer,
        forms.Form(posted(request)),
        lambda data: services.discard_resource(actor=actor_of(request), resource=resource),
        heading=f"Discard {resource}",
        facts=_facts(resource),
        effects=[
            "It cannot be offered, and nobody reviews it or its costs. It stays on the record.",
            "You can list it again until the deadline for its type. It then needs approval again.",
        ],
        button="Discard the resource",
        danger=True,
        done=f"{resource} is discarded.",
        back=BACK,
    )


@capacity_view(Role.MANAGER)
def approve(request: HttpRequest, viewer: Viewer, resource_id: UUID) -> HttpResponse:
    resource = get_object_or_404(selectors.resources_for(viewer), pk=resource_id)
    verdicts: dict[str, str] = {Resource.Status.APPROVED: "approve", Resource.Status.REFUSED: "refuse"}
    initial = {"version": resource.version, "verdict": verdicts.get(resource.status), "reason": resource.note}
    versions = history.of_resource(resource)
    return form_page(
        request,
        viewer,
        ApprovalForm(posted(request), initial=initial),
        lambda data: services.review_resource(
            actor=actor_of(request),
            resource=resource,
            version=data["version"],
            approve=data["verdict"] == "approve",
            reason=data["reason"],
        ),
        heading=f"Review {resource}",
        intro="Once the window is open, an approval cannot be taken back.",
        facts=[*_facts(resource), ("Late", _late_papers(resource, versions))],
        versions=versions,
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
    rules = rules_of(viewer.auction)
    where = " where it is lower" if rules.mitigation == LESSER else ""
    unanswered = (
        "Documented costs that are not agreed by the close count as zero. For another basis, the clearing waits."
        if rules.waits_for_elected_costs
        else "Until one is agreed, it is zero."
    )
    return form_page(
        request,
        viewer,
        ProposalForm(posted(request), request.FILES or None, initial=initial),
        lambda data: costs.propose_cost(actor=actor_of(request), resource=resource, product=product, **data),
        heading=f"Cost-based offer for {resource}",
        intro=f"If you fail the pivotal supplier test, it replaces your prices{where}. {unanswered}",
        paper=cost if cost and cost.paper else None,
        versions=history.of_cost(cost) if cost else [],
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
    versions = history.of_cost(cost)
    initial: dict[str, Any] = {"version": cost.version}
    if agreed := next((each.body for each in versions if each.kind == "cost-agreed"), None):
        initial |= {name: agreed[name] for name in ("default_rate", "revenues", "base_price")}
    if cost.status != Cost.Status.PROPOSED:
        initial |= {"verdict": "agree" if cost.status == Cost.Status.AGREED else "decline", "reason": cost.note}
    form = AgreementForm(posted(request), cost=cost, initial=initial)
    falls_back = cost.basis == Cost.Basis.BASE_AUCTION and rules_of(viewer.auction).waits_for_elected_costs

    def answer(data: dict[str, Any]) -> None:
        actor, version = actor_of(request), data["version"]
        if data["verdict"] == "decline":
            costs.decline_cost(actor=actor, cost=cost, version=version, reason=data["reason"])
        else:
            figures = {name: data[name] for name in form.figures}
            costs.agree_cost(actor=actor, cost=cost, version=version, note=data["reason"], **figures)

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
        effects=[
            f"Agreeing sets the cost-based offer to {effects[cost.basis]}.",
            *(
                ["If you decline, the unit gets the default cost, for which you then give the figures."]
                if falls_back
                else []
            ),
        ],
        versions=versions,
        button="Record the answer",
        done=f"Your answer on {cost.resource} is recorded.",
        back=BACK,
    )


@capacity_view(Role.BIDDER, Role.MONITOR)
def paper(request: HttpRequest, viewer: Viewer, cost_id: UUID, paper_id: UUID | None = None) -> HttpResponse:
    cost = get_object_or_404(selectors.costs_for(viewer).exclude(paper=""), pk=cost_id)
    holder = get_object_or_404(cost.earlier_papers, pk=paper_id) if paper_id else cost
    with holder.paper.open("rb") as file:
        return download(file.read(), holder.paper_name)


def _late_papers(resource: Resource, versions: list[history.Version]) -> str:
    due = selectors.deadlines(resource.seat.auction).get(Deadline.Key.DEMAND_PAPERS)
    sent = next((each.at for each in versions if each.kind == "resource-saved"), None)
    if resource.kind == Resource.Kind.DEMAND and due and sent and sent > due:
        return f"Its estimates and documents were due by {stamp(due)}, and this version came at {stamp(sent)}."
    return ""


def _facts(resource: Resource) -> list[tuple[str, object]]:
    load = resource.self_supply_load_mw
    return [
        ("Seller", resource.seat),
        ("Type", resource.get_kind_display()),
        ("Installed capacity", f"{figure(resource.installed_mw, 1)} MW"),
        ("Forced outage rate", f"{figure(resource.outage_percent, 3)}%" if resource.is_generation else ""),
        ("Unforced capacity", f"{figure(resource.unforced_mw, 1)} MW"),
        *(
            (
                f"In {year.code}",
                f"{figure(resource.outage_in(year), 3)}%, so {figure(resource.unforced_mw_in(year), 1)} MW",
            )
            for year in resource.seat.auction.products.filter(pk__in=list(resource.outage_by_year))
        ),
        ("Base auction", "Cleared in it, the seller says" if resource.cleared_in_base_auction else ""),
        ("Self-supply", f"For a load of {figure(load, 1)} MW" if load else ""),
        ("Details", resource.details),
    ]
