"""An offer in a file. Its review says how the file was read, and links to the preview where that can be changed."""

from contextlib import suppress
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Product
from auction.uploads import services as uploads
from auction.uploads.figures import how_it_was_read
from auction.uploads.models import Upload
from auction.uploads.selectors import own_upload
from auction.uploads.views import Destination, preview
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.models import Finding
from bidding.capacity.rules import rules_of
from bidding.capacity.services import offers
from bidding.capacity.views.pages import page
from documents.tables import Problem, TableError
from documents.tables.examining import OFFERS, offers_from


def begin(
    request: HttpRequest, viewer: Viewer, product: Product, revises: Finding | None, file: UploadedFile
) -> Upload:
    capacities = offers.capacities_for(product, selectors.approved_resources(viewer.own_seat), revises)
    options = {
        "capacities": {name: str(mw) for name, mw in capacities.items()},
        "max_blocks": rules_of(viewer.auction).most_blocks,
    }
    return uploads.begin(viewer=viewer, page=request.path, kind=OFFERS, file=file, options=options)


def review_file(
    request: HttpRequest, viewer: Viewer, product: Product, revises: Finding | None, upload: Upload
) -> HttpResponse:
    """Raises as `offers.review` does."""
    problems = [Problem(**problem) for problem in upload.outcome.get("problems", [])]
    source = TableError(problems) if problems else offers_from(upload.payload())
    seat, actor = viewer.own_seat, actor_of(request)
    review = offers.review(actor=actor, seat=seat, product=product, source=source, revises=revises, upload=upload)
    return review_page(request, viewer, review, sent=upload, reading=how_it_was_read(upload.outcome["used"]))


def review_page(request: HttpRequest, viewer: Viewer, review: offers.Review, **context: Any) -> HttpResponse:
    context |= {"product": review.product, "revises": review.revises, "mitigation": rules_of(viewer.auction).mitigation}
    return page(request, viewer, "review", review=review, **context)


def show(request: HttpRequest, viewer: Viewer, product: Product, revises: Finding | None) -> HttpResponse:
    def effects(upload: Upload) -> list[str]:
        standing = selectors.standing_offer(viewer.own_seat, product)
        if revises:
            return [f"Once you confirm it, it replaces what you offered from {revises.resource}."]
        if standing and standing.lots:
            return [f"Once you confirm it, it replaces your offer of {standing.total_mw:,.1f} MW."]
        return ["It does not count until you have reviewed and confirmed it."]

    destination = Destination(
        f"Check your file: {product}",
        "Review the offer",
        lambda upload: review_file(request, viewer, product, revises, upload),
        effects,
        render=lambda request, **context: page(request, viewer, "upload", frame="capacity/base.html", **context),
    )
    return preview(request, viewer, destination)


def accept(request: HttpRequest, viewer: Viewer, reviewed: dict[str, Any]) -> None:
    """After an offer is confirmed, remember the choices and delete the file. The offer stands whatever happens here."""
    if "upload" in reviewed and (upload := own_upload(viewer, request.path, reviewed["upload"][0])):
        upload.number = reviewed["upload"][1]
        with suppress(DomainError), uploads.accepting(upload):
            pass
