"""The result: each role's part of it, and the workings for the manager and the monitor."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import PARTICIPANTS, Viewer
from auction.models import Role
from backbone.files import download
from backbone.formatting import figure
from backbone.forms import posted
from bidding.capacity import boards, history, selectors
from bidding.capacity.forms import FinalFiguresForm
from bidding.capacity.models import Clearing
from bidding.capacity.rules import rules_of
from bidding.capacity.services import results
from bidding.capacity.views.pages import capacity_view, form_page, page
from clearing.capacity_codec import full_result_from_json
from documents.workbook import Column, Sheet, write_xlsx

CURVE_COLUMNS = [
    Column("Offer"),
    Column("Block"),
    Column("Price ($/MW-day)", places=2),
    Column("MW", places=1),
    Column("Cumulative MW", places=1),
    Column("Cleared MW", places=1),
]


@capacity_view(*PARTICIPANTS)
def result(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not selectors.sees_result(viewer):
        raise Http404
    certificate = viewer.auction.entries.filter(kind="result-certified").first()
    return page(
        request,
        viewer,
        "result",
        years=boards.years_won(viewer),
        certificate=certificate,
        told_early=rules_of(viewer.auction).tell_on_clearing,
    )


@capacity_view(Role.MANAGER, Role.MONITOR)
def analysis(request: HttpRequest, viewer: Viewer, code: str) -> HttpResponse:
    clearing = _clearing(viewer, code)
    return page(request, viewer, "analysis", product=clearing.product, **boards.analysis(clearing))


@capacity_view(Role.MANAGER, Role.MONITOR)
def curves(request: HttpRequest, viewer: Viewer, code: str) -> HttpResponse:
    whole = full_result_from_json(_clearing(viewer, code).result)
    sheets = [
        Sheet(title, CURVE_COLUMNS, [[s.offer, s.block, s.price, s.mw, s.cumulative_mw, s.cleared_mw] for s in curve])
        for title, curve in (("After mitigation", whole.curve_after), ("Before mitigation", whole.curve_before))
    ]
    sellers = Sheet(
        "Sellers", [Column("Code"), Column("Seller")], [[s.code, str(s)] for s in boards.seats(viewer.auction)]
    )
    return download(write_xlsx([*sheets, sellers]), f"supply-{code}.xlsx")


@capacity_view(Role.MANAGER)
def adjust(request: HttpRequest, viewer: Viewer, transfer_id: UUID) -> HttpResponse:
    transfer = get_object_or_404(selectors.transfers_for(viewer), pk=transfer_id)
    versions = history.of_transfer(transfer)
    initial = {**versions[0].body.get("figures", {}), "reason": versions[0].body["reason"]} if versions else {}
    if transfer.final_share is not None and transfer.resource.is_generation:
        initial.setdefault("outage_percent", f"{100 * (1 - transfer.final_share):.3f}")
    form = FinalFiguresForm(posted(request), resource=transfer.resource, initial=initial)
    return form_page(
        request,
        viewer,
        form,
        lambda data: results.set_final_share(
            actor=actor_of(request),
            transfer=transfer,
            share=form.share(),
            reason=data["reason"],
            figures={name: typed for name, typed in data.items() if name != "reason"},
        ),
        heading=f"Final figures for {transfer.resource}",
        facts=[
            ("Seller", transfer.award.seat),
            ("Delivery year", transfer.award.product),
            ("Cleared", f"{figure(transfer.mw, 1)} MW"),
            ("Installed capacity transferred", f"{figure(transfer.installed_mw, 1)} MW"),
        ],
        effects=[
            "Better figures lower the installed capacity, so that the utility gets only what cleared (VIII.3.4).",
            "Worse figures show how much capacity the seller has to replace.",
        ],
        versions=versions,
        button="Record the final figures",
        done="The transfer is adjusted.",
        back="capacity:result",
    )


def _clearing(viewer: Viewer, code: str) -> Clearing:
    return get_object_or_404(selectors.clearings(viewer.auction), product__code=code)
