"""What every page of the portal shares."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auction.access import View, Viewer, auction_view
from auction.live import live
from auction.models import Role
from bidding.portal.selectors import Desk
from bidding.services import rounds

bidders_only: Callable[[View], View] = auction_view(Role.BIDDER, clock=True)


def bidding_page(view: View) -> View:
    return bidders_only(up_to_date(view))


def up_to_date(view: View) -> View:
    """A live page. Verdicts that are due come first, so it shows the true phase with no ticker."""
    versioned = live(view)

    @wraps(view)
    def settled(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponse:
        rounds.settle_if_due(viewer.auction)
        return versioned(request, viewer, **arguments)

    return settled


def show(request: HttpRequest, template: str, desk: Desk, **context: Any) -> HttpResponse:
    return render(request, template, {"desk": desk, "auction": desk.auction, "turn": desk.current, **context})
