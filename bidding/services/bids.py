"""Reviewing and confirming a bid. The form, the API, a backup bid and a robot all come through here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from accounts.actors import Actor
from accounts.models import User
from auction import feeds, record
from auction.models import Seat
from backbone.errors import DomainError
from backbone.queries import insert
from bidding import state
from bidding.authority import guard
from bidding.confirming import new_confirmation, read_review, sign_review, store_once
from bidding.models import Bid, Round
from bidding.services.admission import check_caller, on_the_clock
from bidding.services.arrival import Arrival
from bidding.services.proposals import proposal_of
from clearing import checks, codec, explain, model

Offer = model.Bid | Sequence[model.SealedOffer]
REVIEW_KIND = "bid"


class IllegalBid(DomainError):
    """A broken clearing rule. `product` is the product that it concerns, if one."""

    def __init__(self, refusal: model.Refusal) -> None:
        super().__init__(refusal.sentence, rule=refusal.rule)
        self.product = refusal.product


@dataclass(frozen=True)
class Checked:
    """A legal bid, and what it does."""

    content: Any  # As it will be stored, sealed prices rounded.
    sentences: tuple[str, ...]
    eligibility_given_up: int


@dataclass(frozen=True)
class Review(Checked):
    token: str  # What `confirm` takes.
    round: Round
    replaces: Bid | None
    cautions: Sequence[str] = ()  # From the company's own limits and approvals, and about likely slips.


def review(*, actor: Actor, seat: Seat, round_id: UUID | str, offer: Offer, caller: User | None = None) -> Review:
    """Check a bid for the round that it was written for, and say what it does. A backup bid names its `caller`."""
    typed = codec.bid_to_json(offer) if isinstance(offer, model.Bid) else codec.sealed_to_json(offer)

    def act(seat: Seat) -> Review:
        check_caller(actor, seat, caller)
        round_ = Arrival.of(seat).open_round(str(round_id))
        checked = check_offer(round_, seat, offer)
        cautions = guard.check_review(actor, seat, partial(proposal_of, round_, seat, checked.content))
        if round_.is_sealed:
            cautions += explain.doubt_sealed(codec.sealed_from_json(checked.content), state.sealed_ceiling(round_))
        replaces = state.last_bid(round_, seat)
        reviewed = {
            "round": str(round_.id),
            "bid": checked.content,
            "replaces": replaces.confirmation if replaces else None,
            "caller": str(caller) if caller else "",
        }
        token = sign_review(seat, REVIEW_KIND, reviewed)
        return Review(**vars(checked), token=token, round=round_, replaces=replaces, cautions=cautions)

    attempted = {"step": "review", "round_id": round_id, "bid": typed}
    return on_the_clock(act, actor=actor, seat=seat, refusal_kind="bid-refused", attempted=attempted)


def confirm(*, actor: Actor, seat: Seat, token: str, is_approval: bool = False) -> Bid:
    """Store a reviewed bid. It is on disk when this returns, and a repeat returns the first one, however late."""
    reviewed = read_review(seat, REVIEW_KIND, token)

    @guard.unapproved_stays_private(seat, reviewed["id"], is_approval)
    def act(seat: Seat) -> Bid:
        arrival = Arrival.of(seat)
        earlier = arrival.earlier_bids(reviewed["round"])

        def admit() -> datetime:
            arrival.open_round(reviewed["round"])
            return arrival.at

        def store_reviewed(at: datetime) -> Bid:
            # The review checked the rules, and nothing that they read changes within a round.
            round_, content, bid_id, caller = arrival.current, reviewed["bid"], UUID(reviewed["id"]), reviewed["caller"]
            assert round_
            replaces = standing_of(earlier[-1], seat) if earlier else None
            propose = partial(proposal_of, round_, seat, content)
            write = partial(store, round_=round_, seat=seat, content=content, at=at, bid_id=bid_id, caller=caller)
            return guard.store_if_authorized(
                guard.Attempt(actor, seat, REVIEW_KIND, token, reviewed["id"], propose, replaces, is_approval),
                lambda authorized: write(actor=authorized.author, authorized=authorized),
            )

        return store_once(
            "bid",
            reviewed["id"],
            earlier=earlier,
            admit=admit,
            # Only a proxy's bid can have come while this one waited: any other would have ended the wait.
            review_saw=lambda last: is_approval or last.confirmation == reviewed["replaces"],
            store=store_reviewed,
        )

    attempted = {"step": "confirm", "round_id": reviewed["round"], "bid": reviewed["bid"]}
    return on_the_clock(act, actor=actor, seat=seat, refusal_kind="bid-refused", attempted=attempted)


def standing_of(bid: Bid, seat: Seat) -> guard.Standing:
    return guard.Standing(bid, bid.by_id, bid.via, lambda: proposal_of(bid.round, seat, bid.content))


def check_offer(round_: Round, seat: Seat, offer: Offer) -> Checked:
    standing = state.standing_before(round_, seat)
    if round_.is_sealed:
        return check_sealed_bid(standing.dropped, state.sealed_ceiling(round_), offer)
    return check_clock_bid(state.situation(seat.auction, round_, standing.position), offer)


def check_clock_bid(situation: model.Situation, offer: Offer) -> Checked:
    if not isinstance(offer, model.Bid):
        raise DomainError("This round takes tranches at the going prices.", rule="no-sealed-round")
    try:
        checks.check_bid(situation, offer)
    except model.Refusal as refusal:
        raise IllegalBid(refusal) from None
    described = explain.describe_bid(situation, offer)
    return Checked(codec.bid_to_json(offer), described.sentences, described.eligibility_given_up)


def check_sealed_bid(dropped: int, ceiling: Decimal, offer: Offer) -> Checked:
    if isinstance(offer, model.Bid):
        raise DomainError("This round takes a price for each tranche dropped.", rule="sealed-round")
    try:
        rounded = checks.check_sealed(dropped, ceiling, offer)
    except model.Refusal as refusal:
        raise IllegalBid(refusal) from None
    return Checked(codec.sealed_to_json(rounded), explain.describe_sealed(offer), 0)


def store(
    *,
    actor: Actor,
    round_: Round,
    seat: Seat,
    content: Any,
    at: datetime,
    bid_id: UUID,
    caller: str = "",
    authorized: guard.Authorized | None = None,
) -> Bid:
    """Write a checked bid. The caller holds the auction's lock alone, or shared with the seat's row."""
    confirmation = new_confirmation()
    body = {
        "bidder": seat.code,
        "round": round_.number,
        "round_id": round_.id,
        "confirmation": confirmation,
        "bid": content,
        "caller": caller,
        **(authorized.approval if authorized else {}),
    }
    entry = record.append(
        seat.auction, "bid-confirmed", body, actor=actor, company_id=seat.company_id, at=at, seat_locked=True
    )
    feeds.tell_seat(seat.auction, seat.id, is_handover=bool(authorized and authorized.is_handover))
    bid = Bid(
        id=bid_id,
        round=round_,
        seat=seat,
        content=content,
        confirmation=confirmation,
        confirmed_at=at,
        entry=entry,
        order=entry.number,
        by=actor.user,
        via=actor.via,
        caller=caller,
    )
    return insert(bid)
