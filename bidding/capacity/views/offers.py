"""A seller's three steps: enter or upload, review, confirm."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from accounts.actors import actor_of
from auction.access import Viewer
from auction.live import live
from auction.models import Product, Role
from auction.uploads.models import Upload
from auction.uploads.views import is_preview
from backbone.errors import DomainError
from backbone.files import download
from bidding.authority.guard import AwaitsApproval
from bidding.capacity import counting, selectors
from bidding.capacity.forms import UploadForm
from bidding.capacity.models import Finding, Resource
from bidding.capacity.rules import rules_of
from bidding.capacity.services import offers
from bidding.capacity.typed import BlockTable, as_typed
from bidding.capacity.views import offer_files
from bidding.capacity.views.pages import capacity_view, page
from bidding.confirming import read_review
from documents.tables import offer_template
from documents.workbook import write_csv, write_xlsx


@capacity_view(Role.BIDDER)
@live
def enter(request: HttpRequest, viewer: Viewer, code: str) -> HttpResponse:
    product = get_object_or_404(viewer.auction.products, code=code)
    standing = selectors.standing_offer(viewer.own_seat, product)
    return _steps(request, viewer, product, None, as_typed(standing.lots if standing else []))


@capacity_view(Role.BIDDER)
@live
def revise(request: HttpRequest, viewer: Viewer, finding_id: UUID) -> HttpResponse:
    finding = get_object_or_404(selectors.findings_for(viewer), pk=finding_id, outcome=Finding.Outcome.REVISE)
    lot = selectors.offered_lot(finding.resource, finding.product)
    return _steps(request, viewer, finding.product, finding, as_typed([lot] if lot else []))


@capacity_view(Role.BIDDER)
@live
def receipt(request: HttpRequest, viewer: Viewer, confirmation: str) -> HttpResponse:
    own = viewer.own_seat.capacity_offers
    offer = get_object_or_404(own.select_related("product", "entry"), confirmation=confirmation)
    later = own.filter(product=offer.product, revises=offer.revises, number__gt=offer.number).last()
    fate = next(each for each in counting.fates(viewer.own_seat) if each.offer == offer)
    return page(request, viewer, "receipt", offer=offer, later=later, fate=fate)


@capacity_view(Role.BIDDER)
def template(request: HttpRequest, viewer: Viewer, suffix: str) -> HttpResponse:
    if suffix not in ("csv", "xlsx"):
        raise Http404
    sheet = offer_template(resource.name for resource in selectors.approved_resources(viewer.own_seat))
    return download(write_csv(sheet) if suffix == "csv" else write_xlsx([sheet]), f"offers.{suffix}")


def _steps(
    request: HttpRequest, viewer: Viewer, product: Product, revises: Finding | None, typed: dict[str, str]
) -> HttpResponse:
    """Every step posts to the one address, so a refusal leads back to the form with the figures in it."""
    seat, actor, step = viewer.own_seat, actor_of(request), request.POST.get("step")
    if is_preview(request) and step is None:
        return offer_files.show(request, viewer, product, revises)
    upload = UploadForm(request.POST, request.FILES) if step == "upload" else UploadForm()
    context: dict[str, Any] = {"product": product, "revises": revises, "upload": upload}
    table = _table(viewer, product, revises, request.POST if step == "type" else typed)
    try:
        if step in ("change", "confirm"):
            token = request.POST.get("token", "")
            reviewed = read_review(seat, offers.REVIEW_KIND, token)
            table = _table(viewer, product, revises, as_typed(reviewed["lots"]) or typed)
        if step == "confirm":
            offer = offers.confirm(actor=actor, seat=seat, token=token)
            offer_files.accept(request, viewer, reviewed)
            return redirect("capacity:receipt", viewer.auction.id, offer.confirmation)
        if step in ("type", "withdraw"):
            source = table.rows() if step == "type" else None
            review = offers.review(actor=actor, seat=seat, product=product, source=source, revises=revises)
            return offer_files.review_page(request, viewer, review)
        if upload.is_valid():
            sent = context["sent"] = offer_files.begin(request, viewer, product, revises, upload.cleaned_data["file"])
            if sent.state == Upload.State.READING:
                return redirect(sent.url)
            return offer_files.review_file(request, viewer, product, revises, sent)
    except AwaitsApproval as held:
        offer_files.accept(request, viewer, reviewed)
        return redirect("authority:waiting", viewer.auction.id, held.waiting.id)
    except offers.FaultyOffer as error:
        if step == "type":
            table.blame(error.problems)
        else:
            context["problems"] = error.problems
    except DomainError as error:
        messages.error(request, error.sentence)
    unapproved = seat.resources.filter(status__in=(Resource.Status.WAITING, Resource.Status.REFUSED))
    context["unapproved"] = [] if revises else unapproved
    context["ruling"] = counting.ruling_on(revises) if revises else ""
    return page(request, viewer, "enter", table=table, cap=rules_of(viewer.auction).cap(product), **context)


def _table(viewer: Viewer, product: Product, revises: Finding | None, typed: Mapping[str, Any]) -> BlockTable:
    return BlockTable(
        [revises.resource] if revises else list(selectors.approved_resources(viewer.own_seat)),
        costs=selectors.agreed_costs(viewer.own_seat, product),
        most_blocks=rules_of(viewer.auction).most_blocks,
        typed=typed,
        product=product,
    )
