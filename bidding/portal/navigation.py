from collections.abc import Iterator

from django.urls import reverse

from auction.access import Viewer
from auction.formats import CLOCK
from auction.models import Auction, Role
from auction.navigation import Tab, Todo
from bidding.portal.selectors import desk_of


def has_rounds(viewer: Viewer) -> bool:
    return viewer.auction.uses(CLOCK) and viewer.auction.opened_at is not None


def has_rounds_ahead(viewer: Viewer) -> bool:
    return viewer.auction.uses(CLOCK) and viewer.auction.status in (Auction.Status.SETUP, Auction.Status.LIVE)


TABS = [
    Tab("Bidding", "portal:floor", (Role.BIDDER,), 10, when=lambda viewer: viewer.auction.uses(CLOCK)),
    Tab("History", "portal:history", (Role.BIDDER,), 11, when=has_rounds),
    Tab("Schedule", "portal:schedule", (Role.BIDDER,), 13, when=has_rounds_ahead),
]


def bid_due(viewer: Viewer) -> Iterator[Todo]:
    if (
        viewer.seat
        and viewer.user.may_bid
        and viewer.auction.uses(CLOCK)
        and viewer.auction.status == Auction.Status.LIVE
    ):
        turn = desk_of(viewer.seat).open_turn
        if turn and not turn.bid:
            url = reverse("portal:floor", args=[viewer.auction.id])
            yield Todo(f"Bid in {turn.round}", url, turn.round.phase_ends_at)


TODOS = [bid_due]
