from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_GET, require_safe

from accounts.actors import actor_of
from auction import record as auction_record
from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Role
from backbone.errors import DomainError
from backbone.files import download
from documents.record import keys
from documents.record.problems import RecordError
from documents.record.verifier import verify
from documents.verifier.page import FILE_NAME, verifier_page
from reporting.commission.evidence import archive, selectors
from reporting.commission.evidence.signing import published_key, signing_key

EXPORTS_SHOWN = 20


def needs_key(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest, *arguments: Any, **named: Any) -> HttpResponse:
        try:
            return view(request, *arguments, **named)
        except DomainError as error:
            return render(request, "evidence/no_key.html", {"problem": error.sentence}, status=503)

    return guarded


@require_safe
@needs_key
def public_key(request: HttpRequest) -> HttpResponse:
    return render(request, "evidence/public_key.html", published_key())


@require_safe
@needs_key
def public_key_file(request: HttpRequest) -> HttpResponse:
    return download(keys.public_pem(signing_key()), "downtick-key.pem")


@require_safe
def verifier(request: HttpRequest) -> HttpResponse:
    """A download, not a page of the site: a copy kept on the reader's disk cannot be changed from here."""
    return download(verifier_page(), FILE_NAME)


@auction_view(*OVERSEERS)
@require_safe
@needs_key
def record(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    context: dict[str, Any] = {**published_key()}
    try:
        context["verdict"] = verify(archive.draft_record(viewer.auction, actor=actor_of(request)))
    except RecordError as error:
        context["problem"] = str(error)
    exports = auction_record.entries(viewer.auction, "record-exported")
    context |= {"exports": exports.reverse()[:EXPORTS_SHOWN], "export_count": exports.count()}
    return render(request, "evidence/record.html", context)


@auction_view(*OVERSEERS)
@require_GET
@needs_key
def record_file(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(archive.build_record(viewer.auction, actor=actor_of(request)), "record.zip")


@auction_view(Role.BIDDER)
@require_safe
@needs_key
def extract(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(archive.build_extract(viewer.own_seat), "extract.zip")


@auction_view(Role.BIDDER, Role.MANAGER)
@needs_key
def receipt(request: HttpRequest, viewer: Viewer, confirmation: str) -> HttpResponse:
    entry = selectors.confirmation_or_404(viewer, confirmation)
    return download(archive.build_receipt(entry), f"receipt-{confirmation}.json")
