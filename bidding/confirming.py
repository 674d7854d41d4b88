"""Review and confirm, whatever the format: admission, the signed review, the locks, and refusals on the record."""

import logging
import secrets
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, Protocol, TypeVar

from django.core import signing
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Count, Q

from accounts.actors import Actor
from accounts.models import User
from auction import record
from auction.models import Seat
from backbone import arrivals, clock, heartbeat, locks
from backbone.errors import DomainError
from backbone.formatting import time_of_day
from backbone.queries import select


class Confirmed(Protocol):
    """A stored bid or offer. Its id is that of its review."""

    @property
    def id(self) -> uuid.UUID: ...
    @property
    def confirmation(self) -> str: ...
    @property
    def confirmed_at(self) -> datetime: ...
    @property
    def author(self) -> str: ...


Result = TypeVar("Result")
Stored = TypeVar("Stored", bound=Confirmed)
Spell = Callable[[datetime], str]

logger = logging.getLogger(__name__)

VERDICT_SECONDS = 3.0
RETRY_SECONDS, LONGEST_RETRY_SECONDS = 0.1, 45.0
UNMISTAKABLE = "23456789ABCDEFGHJKMNPQRSTVWXYZ"  # An ID is read out over the telephone.
VIA_WEB_PROCESS = ("web", "api", "backup")
MOST_REFUSALS_AN_HOUR, MOST_REFUSALS = 200, 2000  # Of one kind, for one bidder in one auction.
LONGEST_ATTEMPT = 10_000
LAST_REFUSAL = " (This bidder has reached the limit on recorded refusals, so those that follow may be left out.)"


class PrivateRefusal(DomainError):
    """By the company's own rules. It stays out of the record, and what was written before it is committed."""


class Overdue(Exception):
    """A deadline has passed and its verdict is not stored yet. `refusal` serves if none can be reached."""

    def __init__(self, refusal: DomainError) -> None:
        self.refusal = refusal


def check_may_bid(seat: Seat, verb: str = "bid") -> None:
    if seat.view_lost_at:  # Any other refusal would tell this bidder how the auction stands.
        raise DomainError(f"You have no eligibility left, so you cannot {verb}.", rule="no-eligibility")
    if seat.removed_at:
        raise DomainError(f"The manager has removed you, so you cannot {verb}.", rule="removed")
    if seat.certification_due:
        raise DomainError(f"Give your certifications again before you {verb}.", rule="certification")


def check_backup(actor: Actor, seat: Seat, caller: User | None, *, is_allowed: Callable[[], bool]) -> None:
    """Whoever is not the bidder's own person acts on a call from one who is."""
    if actor.user and actor.user.company_id == seat.company_id:
        return
    if not is_allowed():
        raise DomainError("This rulebook has no backup procedure.", rule="backup")
    if caller is None or caller.company_id != seat.company_id or not caller.is_active or not caller.may_bid:
        raise DomainError("The caller is not one of this bidder's authorized people.", rule="backup", field="caller")


def too_late(noun: str, what_ended: str, deadline: datetime, at: datetime, spell: Spell = time_of_day) -> DomainError:
    sentence = f"{what_ended} at {spell(deadline)}, and this {noun} arrived at {spell(at)}. It does not count."
    if at < deadline:  # Only in a process that stayed frozen through a time-out and the whole phase that followed.
        sentence += " It was held up on our side: tell the auction manager."
    return DomainError(sentence, rule="too-late")


def store_once(
    noun: str,
    review_id: str,
    *,
    earlier: Sequence[Stored],
    admit: Callable[[], datetime],
    review_saw: Callable[[Stored], bool],
    store: Callable[[datetime], Stored],
    spell: Spell = time_of_day,
) -> Stored:
    """A confirmation, inside `under_seat_lock`. A repeat returns the first one, however late.

    `earlier` has the bidder's own that this one would replace, oldest first. `admit` refuses, or gives the arrival.
    """
    for stored in earlier:
        if str(stored.id) == review_id:
            return stored
    at = admit()
    if not earlier:
        return store(at)
    last = earlier[-1]
    if not review_saw(last):
        raise DomainError(
            f"After you opened this review, {last.author} confirmed another {noun}, at {spell(last.confirmed_at)} "
            f"(ID {last.confirmation}). That one stands. To replace it, review your {noun} again.",
            rule="superseded",
        )
    return store(max(at, last.confirmed_at))


def new_confirmation() -> str:
    return "-".join("".join(secrets.choice(UNMISTAKABLE) for _ in range(4)) for _ in range(3))


def sign_review(seat: Seat, kind: str, content: dict[str, Any]) -> str:
    """A token that says what was reviewed. Its `id` is new, and the same in every repeat of its confirmation."""
    return signing.dumps({**content, "id": str(uuid.uuid4())}, salt=_salt(seat, kind), compress=True)


def read_review(seat: Seat, kind: str, token: str) -> dict[str, Any]:
    try:
        content: dict[str, Any] = signing.loads(token, salt=_salt(seat, kind))
    except signing.BadSignature:
        raise DomainError("This review is damaged or is not yours. Enter the bid again.", rule="review") from None
    return content


def _salt(seat: Seat, kind: str) -> str:
    """So that a review passes neither for another bidder's nor for one of another kind."""
    return f"review.{kind}.{seat.id}"


def _locked_seat(seat_id: uuid.UUID) -> Seat:
    locking = "FOR NO KEY UPDATE OF auction_seat" if connection.vendor == "postgresql" else ""
    clauses = f"WHERE auction_seat.id = %s {locking}"
    # The rulebook's text is long, and a review's business.
    return select(Seat, clauses, seat_id, related="auction", without=("rulebook_text",))[0]


def under_seat_lock(
    act: Callable[[Seat], Result],
    *,
    actor: Actor,
    seat: Seat,
    settle: Callable[[], object],
    refusal_kind: str,
    attempted: dict[str, Any],
) -> Result:
    """Run `act` on the freshly read seat, holding the auction's lock shared and the seat's row alone.

    `act` reads the state and its arrival itself, and raises before it writes anything. If it raises Overdue, `settle`
    stores the verdict in a transaction of its own and `act` runs again. So it does if the database fails under it. A
    refusal is committed to the record before it is raised, so do not call this inside a transaction.
    """

    def attempt(may_wait: bool) -> Result:
        with transaction.atomic():
            locks.shared(seat.auction_id)
            locked = _locked_seat(seat.pk)
            arrival.held_up = held_up + time.monotonic() - began
            try:
                if actor.user and actor.user.only_views:
                    raise PrivateRefusal("You are a viewer of your company, and cannot bid.", rule="viewer")
                return act(locked)
            except Overdue as overdue:
                if may_wait:
                    raise
                refusal = overdue.refusal
            except DomainError as error:
                refusal = error
            if not isinstance(refusal, PrivateRefusal):
                _record_refusal(actor, locked, refusal_kind, attempted, refusal)
        raise refusal

    def attempt_until_settled() -> Result:
        try:
            return attempt(may_wait=True)
        except Overdue:
            if actor.via in VIA_WEB_PROCESS:
                heartbeat.beat()  # This request proves that the web is up now, which the verdict may need to know.
        while True:
            settle()
            # It is in time if the round is extended, which is known only once every earlier bid is in.
            with suppress(Overdue):
                return attempt(actor.via in VIA_WEB_PROCESS and time.monotonic() - arrival.at < VERDICT_SECONDS)
            time.sleep(RETRY_SECONDS)

    with arrivals.stamped(str(seat.auction_id)) as arrival:
        began, held_up, arrival.needs_reply = time.monotonic(), arrival.held_up, attempted.get("step") == "review"
        return _through_database_faults(attempt_until_settled, seat.auction_id)


def _through_database_faults(work: Callable[[], Result], auction_id: uuid.UUID) -> Result:
    give_up_at = time.monotonic() + LONGEST_RETRY_SECONDS
    while True:
        try:
            return work()
        except (OperationalError, InterfaceError) as error:
            if connection.in_atomic_block or time.monotonic() > give_up_at:
                raise
            logger.warning("A bid in auction %s is tried again (%s)", auction_id, error)
        connection.close()
        time.sleep(RETRY_SECONDS)
        with suppress(OperationalError):
            locks.end_stalled_holders(auction_id)  # One of them may hold the seat's row.


def _record_refusal(actor: Actor, seat: Seat, kind: str, attempted: dict[str, Any], refusal: DomainError) -> None:
    """The record can never shrink, so a program gone wrong must not be able to fill it."""
    recent = Q(at__gt=clock.now() - timedelta(hours=1))
    earlier = seat.auction.entries.filter(chain=str(seat.company_id), kind=kind)
    counts = earlier.aggregate(ever=Count("pk"), recent=Count("pk", filter=recent))
    room = min(MOST_REFUSALS - counts["ever"], MOST_REFUSALS_AN_HOUR - counts["recent"])
    if room <= 0:
        return
    kept = {key: value for key, value in attempted.items() if len(str(value)) <= LONGEST_ATTEMPT}
    sentence = refusal.sentence[:LONGEST_ATTEMPT] + (LAST_REFUSAL if room == 1 else "")
    body = {**kept, "bidder": seat.code, "rule": refusal.rule, "sentence": sentence}
    record.append(seat.auction, kind, body, actor=actor, company_id=seat.company_id, seat_locked=True)
