"""The bid that counts for a bidder that confirmed none. Every page, reply and document takes it from here."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, Q

from auction.models import Auction, Seat
from bidding import state
from bidding.models import Bid, Round, Standing
from clearing import checks, codec, model


@dataclass(frozen=True)
class DefaultBid:
    round: Round
    seat: Seat
    content: Any  # As `Bid.content` would hold it.

    @property
    def at(self) -> datetime:
        assert self.round.ends_at
        return self.round.ends_at


def content_for(auction: Auction, round_: Round, before: Standing) -> Any:
    """The default bid of a bidder that began the round at `before`, or None if it owes no bid."""
    if not before.owes_bid:
        return None
    if round_.is_sealed:
        return codec.sealed_to_json([model.SealedOffer(before.dropped, state.sealed_ceiling(round_))])
    return codec.bid_to_json(checks.default_bid(state.situation(auction, round_, before.position)))


def made(auction: Auction, *, seat: Seat | None = None, round_: Round | None = None) -> list[DefaultBid]:
    """In the calculated rounds, void ones too, oldest first."""
    confirmed = Bid.objects.filter(round=OuterRef("round"), seat=OuterRef("seat"))
    owed = Standing.objects.filter(round=OuterRef("round__previous"), seat=OuterRef("seat"), owes_bid=True)
    owed_in_round_one = Q(round__previous=None, seat__initial_eligibility__gt=0)
    silent = Standing.objects.filter(~Exists(confirmed), Exists(owed) | owed_in_round_one, round__auction=auction)
    if seat:
        silent = silent.filter(seat=seat)
    if round_:
        silent = silent.filter(round=round_)
    found = list(silent.select_related("round", "seat__company").order_by("round__ends_at", "seat__code"))
    earlier = Standing.objects.filter(
        round__in={each.round.previous_id for each in found}, seat__in={each.seat_id for each in found}
    )
    by_place = {(each.round_id, each.seat_id): each for each in earlier}

    def before(after: Standing) -> Standing:
        previous_id = after.round.previous_id
        return by_place[previous_id, after.seat_id] if previous_id else state.standing_before(after.round, after.seat)

    return [DefaultBid(each.round, each.seat, content_for(auction, each.round, before(each))) for each in found]
