"""The messages that one person may read."""

import re
from uuid import UUID

from django.db.models import Count, Exists, Max, OuterRef, Q, QuerySet

from auction.access import OFFICIALS, OVERSEERS, Viewer
from auction.models import Auction, Message, Reading, Seat

# Columns beside a seat's row. One of them moves whenever `visible` would give the person that is named anything else.
SENT_AND_READ = (
    "(SELECT COUNT(*) FROM auction_message "
    "WHERE auction_id = auction_seat.auction_id AND (seat_id IS NULL OR seat_id = auction_seat.id))",
    "(SELECT COUNT(*) FROM auction_reading WHERE user_id = %s)",
)


def visible(viewer: Viewer) -> QuerySet[Message]:
    """Newest first. `unread` says whether the message is new to this person."""
    return _sent_to(viewer).annotate(unread=_is_new(viewer)).select_related("author", "seat__company").order_by("-at")


def _sent_to(viewer: Viewer) -> QuerySet[Message]:
    messages = Message.objects.filter(auction=viewer.auction)
    if viewer.seat:
        lost_at = viewer.seat.view_lost_at
        messages = messages.filter(Q(seat=viewer.seat) | (Q(seat=None, at__lte=lost_at) if lost_at else Q(seat=None)))
    elif viewer.role not in OFFICIALS:
        messages = messages.none()
    elif viewer.role not in OVERSEERS:
        messages = messages.filter(seat=None)
    return messages


def _is_new(viewer: Viewer) -> Q:
    read = Exists(Reading.objects.filter(message=OuterRef("pk"), user=viewer.user))
    return Q(Q(author=None) | ~Q(author=viewer.user), ~read)


def recent(viewer: Viewer, limit: int = 5) -> list[Message]:
    return list(visible(viewer)[:limit])


def unread(viewer: Viewer) -> QuerySet[Message]:
    return visible(viewer).filter(Q(unread=True))


def count_unread(viewer: Viewer) -> int:
    """Every page asks, so it leaves out what `visible` adds."""
    return _sent_to(viewer).filter(_is_new(viewer)).count()


def threads(viewer: Viewer) -> list[tuple[Seat, int]]:
    """For the manager and the commission: each bidder with its unread count, the latest to write first."""
    counts: dict[UUID, int] = dict(unread(viewer).order_by().values_list("seat_id").annotate(Count("pk")))
    seats = viewer.auction.seats.select_related("company").annotate(latest=Max("messages__at"))
    ordered = sorted(seats, key=lambda seat: (-seat.latest.timestamp() if seat.latest else 0, seat.company.name))
    return [(seat, counts.get(seat.id, 0)) for seat in ordered]


def bidders_named(auction: Auction, text: str, *, apart_from: Seat | None) -> list[str]:
    names = [str(seat) for seat in auction.seats.select_related("company") if seat != apart_from]
    spaced = " ".join(text.split())
    return [name for name in names if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", spaced, re.IGNORECASE)]
