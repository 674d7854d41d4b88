"""What every page of the portal shares."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auction.access import View, Viewer, auction_view
from auction.live import live
from auction.models import Role
from bidding.portal.selectors import Desk, desk_as_read, desk_of
from bidding.services import rounds

bidders_only: Callable[[View], View] = auction_view(Role.BIDDER, clock=True)


def bidding_page(view: View) -> View:
    return bidders_only(live(view))


def settled_desk(viewer: Viewer) -> Desk:
    """For a live page. A verdict that is due comes first, so it shows the true phase with no ticker."""
    desk = desk_as_read(viewer.own_seat)
    due_at = desk.current.round.due_at if desk.current else None
    if due_at and due_at <= desk.now:
        rounds.settle_if_due(viewer.auction)
        return desk_of(viewer.own_seat)
    for bid in desk.current.bids if desk.current else ():
        if bid.by_id == viewer.user.pk:
            bid.by = viewer.user  # Saves the query for the name.
    return desk


def show(request: HttpRequest, template: str, desk: Desk, **context: Any) -> HttpResponse:
    return render(request, template, {"desk": desk, "auction": desk.auction, "turn": desk.current, **context})
