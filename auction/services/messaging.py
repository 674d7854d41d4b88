"""Messages to everyone, and each bidder's private thread with the manager."""

from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction

from accounts.actors import Actor
from accounts.models import User
from auction import feeds, record
from auction.models import Auction, Message, Reading, Seat
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError

LONGEST_MESSAGE = 4000
MOST_A_MINUTE = 10


@transaction.atomic
def send_message(*, actor: Actor, auction: Auction, body: str, seat: Seat | None = None) -> Message:
    if not body.strip() or len(body) > LONGEST_MESSAGE:
        raise DomainError(f"A message has 1 to {LONGEST_MESSAGE:,} characters.", field="body")
    from_bidder = actor.user is not None and actor.user.company_id is not None
    if from_bidder and seat is None:
        raise DomainError("A bidder writes to the manager only.")
    if from_bidder:
        _refuse_flood(auction, seat)
    lock(auction)
    entry = record.append(auction, "message", {"text": body}, actor=actor, company_id=seat.company_id if seat else None)
    if seat:
        feeds.tell_seat(auction, seat.id)
    else:
        feeds.tell_all(auction)
    return Message.objects.create(
        auction=auction, seat=seat, author=actor.user, from_bidder=from_bidder, body=body, at=entry.at
    )


def mark_read(*, user: User, messages: Iterable[Message]) -> None:
    Reading.objects.bulk_create([Reading(message=message, user=user) for message in messages], ignore_conflicts=True)


def _refuse_flood(auction: Auction, seat: Seat | None) -> None:
    """A message takes the lock that bids wait for, so no bidder may send them without pause."""
    recent = auction.messages.filter(seat=seat, from_bidder=True, at__gt=clock.now() - timedelta(minutes=1))
    if recent.count() >= MOST_A_MINUTE:
        raise DomainError(f"You can send {MOST_A_MINUTE} messages a minute. Wait a moment.", field="body")
