"""Advisory locks, held to the end of the transaction. SQLite needs none: its transactions run one at a time.

No wait is unbounded. A waiter leaves the queue every moment, so that bids are not held up behind it, and has the
database end any holder whose process has stopped answering.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from uuid import UUID

from django.db import OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable

logger = logging.getLogger(__name__)

TURN_SECONDS = 0.25
END_STALLED_HOLDERS = """
    SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objsubid = 1 AND (classid::bigint << 32 | objid::bigint) = %s
      AND datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
      AND wait_event_type = 'Client' AND state_change < clock_timestamp() - make_interval(secs => %s)
"""


class Busy(OperationalError):
    """The wait for the lock timed out. The transaction can still be used."""


@dataclass(frozen=True)
class Patience:
    seconds: float  # Until the waiter gives up.
    stalled_after: float  # A lock holder that is idle for this long is disconnected, and its work rolled back.


USUAL = Patience(seconds=20, stalled_after=5)
BRIEF = Patience(seconds=0, stalled_after=5)  # One turn, for whoever will soon ask again: the ticker, or a page.
URGENT = Patience(seconds=20, stalled_after=0.5)  # For stopping the clock.

_patience: ContextVar[Patience] = ContextVar("patience", default=USUAL)


@contextmanager
def waiting(patience: Patience) -> Iterator[None]:
    token = _patience.set(patience)
    try:
        yield
    finally:
        _patience.reset(token)


def shared(subject: UUID) -> None:
    _take("advisory_xact_lock_shared", subject)


def alone(subject: UUID) -> None:
    """Never call this after `shared` in one transaction: two that do so wait for each other."""
    _take("advisory_xact_lock", subject)


def end_stalled_holders(subject: UUID) -> None:
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_stat_clear_snapshot()")  # Otherwise the transaction reuses its first snapshot.
        cursor.execute(END_STALLED_HOLDERS, [_key(subject), _patience.get().stalled_after])
        if cursor.rowcount:
            logger.warning("Ended %s stalled transactions that held the lock of %s", cursor.rowcount, subject)


def _take(function: str, subject: UUID) -> None:
    if not connection.in_atomic_block:
        raise RuntimeError("A lock needs a transaction.")
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_try_{function}(%s)", [_key(subject)])
        if cursor.fetchone()[0]:
            return
    give_up_at = time.monotonic() + _patience.get().seconds
    while not _wait_a_turn(function, subject):
        end_stalled_holders(subject)
        if time.monotonic() >= give_up_at:
            raise Busy(f"The lock of {subject} is held by another.")


def _wait_a_turn(function: str, subject: UUID) -> bool:
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL lock_timeout = '{TURN_SECONDS}s'")
            cursor.execute(f"SELECT pg_{function}(%s)", [_key(subject)])
            cursor.execute("SET LOCAL lock_timeout TO DEFAULT")
    except OperationalError as error:
        if not isinstance(error.__cause__, LockNotAvailable):
            raise
        return False
    return True


def _key(subject: UUID) -> int:
    return int.from_bytes(subject.bytes[:8], signed=True)
