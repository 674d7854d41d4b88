"""The second and third steps of a bid: its review, and its confirmation."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from accounts.actors import actor_of
from auction.access import Viewer
from auction.live import REFRESH_HEADER, live
from backbone.errors import DomainError
from bidding.authority.guard import AwaitsApproval
from bidding.portal import drafts
from bidding.portal.models import Draft
from bidding.portal.selectors import Desk, Turn
from bidding.portal.views.pages import bidders_only, bidding_page, settled_desk, show
from bidding.services import bids


@bidders_only
def review(request: HttpRequest, viewer: Viewer, draft_id: UUID) -> HttpResponse:
    refusal = None
    if request.method == "POST":
        try:
            bid = bids.confirm(actor=actor_of(request), seat=viewer.own_seat, token=request.POST.get("token", ""))
        except AwaitsApproval as held:
            return redirect("authority:waiting", viewer.auction.id, held.waiting.id)
        except DomainError as error:
            refusal = error
        else:
            return redirect("portal:confirmation", viewer.auction.id, bid.confirmation)
    elif REFRESH_HEADER not in request.META and _has_waited(viewer, draft_id):
        return redirect("authority:waiting", viewer.auction.id, draft_id)
    draft = get_object_or_404(drafts.own(viewer), pk=draft_id, review__isnull=False)
    return _show_review(request, viewer, draft=draft, refusal=refusal)


@live
def _show_review(request: HttpRequest, viewer: Viewer, draft: Draft, refusal: DomainError | None) -> HttpResponse:
    desk = settled_desk(viewer)
    reviewed = desk.turn(draft.round_id)
    if reviewed is None:
        raise Http404
    return show(
        request,
        "portal/review.html",
        desk,
        draft=draft,
        reviewed=reviewed,
        confirmed=next((bid for bid in reviewed.bids if bid.id == draft.id), None),
        standing=_standing(desk, reviewed, draft),
        refusal=refusal,
    )


@bidding_page
def confirmation(request: HttpRequest, viewer: Viewer, confirmation: str) -> HttpResponse:
    desk = settled_desk(viewer)
    for made_in in reversed(desk.turns):
        for bid in made_in.bids:
            if bid.confirmation == confirmation:
                return show(request, "portal/confirmation.html", desk, bid=bid, made_in=made_in)
    raise Http404


def _has_waited(viewer: Viewer, draft_id: UUID) -> bool:
    return viewer.own_seat.has_mandate and viewer.own_seat.waiting_bids.filter(pk=draft_id).exists()


def _standing(desk: Desk, reviewed: Turn, draft: Draft) -> str:
    """Whether the review can still be confirmed. This only warns: the service decides."""
    assert draft.review
    if any(bid.id == draft.id for bid in reviewed.bids):
        return "confirmed"
    if reviewed is not desk.open_turn:
        return "stale"
    if reviewed.bid and reviewed.bid.confirmation != draft.review["replaces"]:
        return "superseded"
    return "paused" if reviewed.round.pause else "open"
