"""Taking a bidder out of an RFP that has opened."""

from django.db import transaction

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction, Seat
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from bidding.rfp.services.windows import NOTICES


@transaction.atomic
def remove_bidder(*, actor: Actor, auction: Auction, seat: Seat, reason: str) -> None:
    """As in a clock auction, what it has confirmed still binds it. So a removal changes no sealed result."""
    lock(auction, Auction.Status.LIVE)
    body = {"bidder": seat.code, "reason": require_reason(reason)}
    if not auction.seats.filter(pk=seat.pk, removed_at=None).update(removed_at=clock.now()):
        raise DomainError(f"{seat} has already been removed.", field="seat")
    record.append(auction, "bidder-removed", body, actor=actor)
    feeds.tell_seat(auction, seat.id)
    NOTICES.tell_seat(seat, "You are removed from further bidding. Any bid that you have confirmed still binds you.")
