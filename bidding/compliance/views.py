from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from auction.access import Viewer, auction_view
from auction.models import Role
from backbone.errors import DomainError
from backbone.files import download
from bidding.compliance import audit_pack


@auction_view(Role.BIDDER)
def pack(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    try:
        content = audit_pack.build(viewer)
    except DomainError as error:
        messages.error(request, error.sentence)
        return redirect("authority:desk", viewer.auction.id)
    return download(content, f"{'TRIAL ' if viewer.auction.is_trial else ''}{viewer.auction.name}, audit pack.zip")
