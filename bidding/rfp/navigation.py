from collections.abc import Iterator

from django.urls import reverse

from auction.access import Viewer
from auction.formats import RFP_WINDOWS
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from bidding.rfp import selectors
from bidding.rfp.models import Window
from bidding.rfp.services import windows
from bidding.window import not_made_good


def is_rfp(viewer: Viewer) -> bool:
    return viewer.auction.uses(RFP_WINDOWS)


TABS = [
    Tab("Bidding", "rfp:home", (Role.BIDDER,), 10, is_rfp),
    Tab("Console", "rfp:home", (Role.MANAGER,), 10, is_rfp),
    Tab("Window", "rfp:home", (Role.COMMISSION, Role.UTILITY), 10, is_rfp),
]


def rfp_todos(viewer: Viewer) -> Iterator[Todo]:
    auction, seat = viewer.auction, viewer.seat
    if not is_rfp(viewer) or auction.status not in (Auction.Status.SETUP, Auction.Status.LIVE):
        return
    window, home = selectors.latest_window(auction), reverse("rfp:home", args=[auction.id])
    if seat and window and selectors.takes_bids(auction, window):
        if selectors.eligibility_of(seat, window) and not selectors.standing_bid(seat, window):
            yield Todo(f"Bid in the {str(window).lower()}", home, window.closes_at)
    elif viewer.role == Role.MANAGER:
        if window is None:
            if not windows.obstacles(auction):
                yield Todo("Open the window", home, auction.starts_at)
        elif selectors.awaits_supplemental(auction, window):
            yield Todo("Open the supplemental window", home)
        elif window.state == Window.State.TIMEOUT:
            yield Todo("Reopen the window after its time-out", home)
        elif not_made_good(window):
            yield Todo("Extend the window to make up for an outage", home, window.closes_at)


TODOS = [rfp_todos]
