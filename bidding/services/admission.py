"""Checks that everything a bidder does in a live auction shares."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from accounts.actors import Actor
from accounts.models import User
from auction.models import Auction, Seat
from auction.services.locking import require_status
from backbone.errors import DomainError
from bidding import state
from bidding.confirming import Overdue, Result, check_may_bid, under_seat_lock
from bidding.models import Round
from bidding.services import rounds


def on_the_clock(
    act: Callable[[Seat], Result], *, actor: Actor, seat: Seat, refusal_kind: str, attempted: dict[str, Any]
) -> Result:
    """`under_seat_lock` for a clock auction."""
    settle = partial(rounds.settle, seat.auction)
    return under_seat_lock(act, actor=actor, seat=seat, settle=settle, refusal_kind=refusal_kind, attempted=attempted)


def check_seat(seat: Seat) -> None:
    check_may_bid(seat)


def check_caller(actor: Actor, seat: Seat, caller: User | None) -> None:
    """Whoever is not the bidder's own person acts on a call from one who is."""
    if actor.user and actor.user.company_id == seat.company_id:
        return
    if not state.clock_rules(seat.auction).backup_bids:
        raise DomainError("This rulebook has no backup procedure.", rule="backup")
    if caller is None or caller.company_id != seat.company_id or not caller.is_active:
        raise DomainError("The caller is not one of this bidder's authorised people.", rule="backup", field="caller")


def live_round(auction: Auction, current: Round | None) -> Round:
    require_status(auction, Auction.Status.LIVE)
    assert current is not None  # Opening creates round 1.
    return current


def refuse_if_overdue(round_: Round, now: datetime, refusal: Callable[[], DomainError]) -> None:
    if round_.due_at is not None and now >= round_.due_at:
        raise Overdue(refusal())
