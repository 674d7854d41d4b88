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
from bidding.confirming import Overdue, Result, check_backup, check_may_bid, under_seat_lock
from bidding.models import Round
from bidding.services import rounds


def on_the_clock(
    act: Callable[[Seat], Result], *, actor: Actor, seat: Seat, refusal_kind: str, attempted: dict[str, Any]
) -> Result:
    """`under_seat_lock` for a clock auction."""
    settle = partial(rounds.settle_if_due, seat.auction)
    return under_seat_lock(act, actor=actor, seat=seat, settle=settle, refusal_kind=refusal_kind, attempted=attempted)


def check_seat(seat: Seat) -> None:
    check_may_bid(seat)


def check_caller(actor: Actor, seat: Seat, caller: User | None) -> None:
    check_backup(actor, seat, caller, is_allowed=lambda: state.clock_rules(seat.auction).backup_bids)


def live_round(auction: Auction, current: Round | None) -> Round:
    require_status(auction, Auction.Status.LIVE)
    assert current is not None  # Opening creates round 1.
    return current


def refuse_if_overdue(round_: Round, now: datetime, refusal: Callable[[], DomainError]) -> None:
    if round_.due_at is not None and now >= round_.due_at:
        raise Overdue(refusal())
