"""Pages that follow the auction without a reload."""

from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse

from accounts import sessions
from auction import feeds
from auction.access import PARTICIPANTS, View, Viewer, auction_view


def live(view: View) -> View:
    """Goes under `auction_view`. The page's `data-live` regions are fetched again whenever its version is passed."""

    @wraps(view)
    def versioned(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponse:
        # The version is read before the state, so a page is never older than it claims.
        request.version = feeds.version_of(viewer)  # type: ignore[attr-defined]
        viewer.auction.refresh_from_db()
        return view(request, viewer, **arguments)

    return versioned


@auction_view(*PARTICIPANTS)
def pulse(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Stands in for a dead socket, and keeps the session of an open page alive while the auction is."""
    if viewer.auction.status == viewer.auction.Status.LIVE:
        sessions.prolong(request)
    return JsonResponse(feeds.pulse(viewer))
