"""Messages to everyone, and each bidder's private thread with the manager."""

from django.db import transaction

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction, Message, Seat
from auction.services.locking import lock
from backbone.errors import DomainError

LONGEST_MESSAGE = 4000


@transaction.atomic
def send_message(*, actor: Actor, auction: Auction, body: str, seat: Seat | None = None) -> Message:
    if not body.strip() or len(body) > LONGEST_MESSAGE:
        raise DomainError(f"A message has 1 to {LONGEST_MESSAGE:,} characters.", field="body")
    from_bidder = actor.user is not None and actor.user.company_id is not None
    if from_bidder and seat is None:
        raise DomainError("A bidder writes to the manager only.")
    lock(auction)
    entry = record.append(auction, "message", {"text": body}, actor=actor, company_id=seat.company_id if seat else None)
    if seat:
        feeds.tell_seat(auction, seat.id)
    else:
        feeds.tell_all(auction)
    return Message.objects.create(
        auction=auction, seat=seat, author=actor.user, from_bidder=from_bidder, body=body, at=entry.at
    )
