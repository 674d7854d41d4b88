"""What the services for resources and for costs share: when each may change, and how a change is recorded."""

from collections.abc import Mapping

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError
from bidding.capacity import selectors
from bidding.capacity.models import Deadline, Resource, Window
from bidding.notices import local_stamp


def lock_before_close(auction: Auction) -> None:
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    window = selectors.window_of(auction)
    if window and window.state != Window.State.TIMEOUT and (window.closed_at or clock.now() >= window.closes_at):
        closed = local_stamp(auction, window.closes_at)
        raise DomainError(f"Resources and costs were fixed when the window closed, at {closed}.")


def require_in_time(auction: Auction, key: str) -> None:
    due = selectors.deadlines(auction).get(key)
    if due and clock.now() > due:
        sentence = f"The deadline has passed. {Deadline.Key(key).label}: {local_stamp(auction, due)}."
        raise DomainError(sentence, rule="late")


def refuse_if_discarded(resource: Resource) -> None:
    if resource.status == Resource.Status.DISCARDED:
        raise DomainError(f"{resource} has been discarded.")


def note_on(actor: Actor, resource: Resource, kind: str, body: Mapping[str, object]) -> None:
    seat = resource.seat
    named = {**body, "resource": resource.id, "name": resource.name}
    record.append(seat.auction, kind, named, actor=actor, company_id=seat.company_id)
    feeds.tell_seat(seat.auction, seat.id)
