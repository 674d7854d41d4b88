"""Bids that changed hands. They are read from the bids themselves, so that a confirmation writes nothing more."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from accounts.models import User
from auction.models import Seat
from bidding.authority.guard import Standing, sender
from bidding.authority.proposals import compared
from bidding.capacity.services import offers
from bidding.notices import local_stamp
from bidding.proxy import services as proxy
from bidding.rfp.services import bids as sealed_bids
from bidding.services import bids

MOST_SHOWN = 3


@dataclass(frozen=True)
class Handover:
    """It has what a page needs of a BidWarning."""

    id: UUID  # Of the later bid.
    at: datetime
    sentence: str
    rows: list[tuple[str, str, str]]
    headline: str = "Your bid was replaced"


def undismissed(seat: Seat, person: User) -> list[tuple[Standing, Standing]]:
    """Each earlier bid with the one that replaced it, newest first."""
    dismissed = set(seat.dismissals.filter(person=person).values_list("bid_id", flat=True))
    last: dict[Hashable, Standing] = {}
    found = []
    for slot, new in every_bid(seat):
        old, last[slot] = last.get(slot), new
        if old is None or new.bid.id in dismissed or not old.changes_hands(new.person_id, new.via):
            continue
        # Nobody of the company sent a backup bid, so all who may bid are told of its end.
        if old.person_id == person.pk or (old.via == "backup" and person.may_bid and new.person_id != person.pk):
            found.append((old, new))
    return sorted(found, key=lambda pair: pair[1].bid.confirmed_at, reverse=True)


def shown_to(seat: Seat, person: User) -> list[Handover]:
    return [_described(seat, old, new) for old, new in undismissed(seat, person)[:MOST_SHOWN]]


def _described(seat: Seat, old: Standing, new: Standing) -> Handover:
    proposal, who = new.propose(), sender(new.bid.author, new.via)
    sentence = (
        f"{who} replaced the {proposal.title}, {old.bid.confirmation}, with {new.bid.confirmation} at "
        f"{local_stamp(seat.auction, new.bid.confirmed_at)}."
    )
    return Handover(new.bid.id, new.bid.confirmed_at, sentence, compared(old.propose().lines, proposal.lines))


def every_bid(seat: Seat) -> Iterator[tuple[Hashable, Standing]]:
    """With its slot, in the order of confirmation."""
    for bid in seat.bids.order_by("order"):
        yield bid.round_id, bids.standing_of(bid, seat)
    for plan in seat.plans.all():
        yield "plan", proxy.standing_of(plan, seat)
    for sealed in seat.sealed_bids.select_related("entry"):
        yield sealed.window_id, sealed_bids.standing_of(sealed)
    for offer in seat.capacity_offers.select_related("entry"):
        yield (offer.product_id, offer.revises_id), offers.standing_of(offer)
