"""Each role's main page, and the frame that all the RFP's pages share."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auction.access import OVERSEERS, View, Viewer, auction_view
from auction.formats import RFP_WINDOWS
from auction.live import live
from auction.models import Auction, Role
from auction.selectors import acts, messages
from auction.selectors.results import awards_by_product
from bidding.rfp import selectors
from bidding.rfp.services import windows
from bidding.window import not_made_good


def rfp_view(*roles: Role) -> Callable[[View], View]:
    return auction_view(*roles, only=RFP_WINDOWS)


def page(request: HttpRequest, viewer: Viewer, template: str, **context: Any) -> HttpResponse:
    auction, seat = viewer.auction, viewer.seat
    window = context["window"] if "window" in context else selectors.latest_window(auction)
    frame = {
        "rules": selectors.rules_of(auction),
        "window": window,
        "takes_bids": selectors.takes_bids(auction, window),
        "awaits_supplemental": selectors.awaits_supplemental(auction, window),
        "standing": selectors.standing_bid(seat, window) if seat else None,
        "eligibility": selectors.eligibility_of(seat, window) if seat else None,
    }
    return render(request, f"formats/rfp/{template}.html", frame | context)


@rfp_view(*OVERSEERS, Role.UTILITY, Role.BIDDER)
@live
def home(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    windows.KEEPER.settle_if_due(auction)
    window = selectors.latest_window(auction)
    context: dict[str, Any] = {
        "window": window,
        "lots": selectors.lots(viewer, window),
        "recent_messages": messages.recent(viewer),
    }
    if seat := viewer.seat:
        standing = selectors.standing_bid(seat, window)
        history = seat.sealed_bids.select_related("window", "confirmed_by", "caller").defer("window__ranked")
        context |= {
            "lines": selectors.lines_of(auction, standing.offers if standing else ()),
            "won": selectors.own_awards(viewer),
            "history": history.order_by("-window__number", "-number"),
        }
        return page(request, viewer, "bidder", **context)
    if viewer.role in OVERSEERS:
        turnout = selectors.turnout(auction, window)
        context |= {
            "is_overseer": True,
            "obstacles": windows.obstacles(auction) if auction.status == Auction.Status.SETUP else [],
            "outages": not_made_good(window),
            "turnout": turnout,
            "books": selectors.books(auction),
            "interventions": acts.interventions(auction, [each.seat for each in turnout]),
        }
    if auction.closed_at and (viewer.role in OVERSEERS or (auction.utility_told_at and not auction.rejection)):
        context["result"] = awards_by_product(auction)
    return page(request, viewer, "officials", **context)
