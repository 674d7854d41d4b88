from typing import Any

from auction import events, feeds
from auction.models import Auction


def tell_those_without_a_view(auction: Auction, **unused: Any) -> None:
    """Bidders that lost their view get no general updates, but their pages must show that the auction ended."""
    seat_ids = auction.seats.exclude(view_lost_at=None).values_list("id", flat=True)
    feeds.tell_each_seat(auction, {seat_id: {} for seat_id in seat_ids})


def register() -> None:
    events.closed.connect(tell_those_without_a_view)
    events.cancelled.connect(tell_those_without_a_view)
