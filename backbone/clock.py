"""The one clock. Call it as `clock.now()`; nothing that is stored or decided uses any other."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from django.db import connection

_offset = timedelta()


def now() -> datetime:
    if connection.vendor != "postgresql":
        return datetime.now(UTC) + _offset  # SQLite runs in this process, so this is its clock.
    with connection.cursor() as cursor:
        # Not now(), which stands still at the transaction's start, before any wait for a lock.
        cursor.execute("SELECT clock_timestamp()")
        moment: datetime = cursor.fetchone()[0]
    return moment.astimezone(UTC) + _offset


@contextmanager
def shifted(by: timedelta) -> Iterator[None]:
    """Move this process's clock for a while. The demo writes its past with this, before it serves anyone."""
    global _offset
    _offset += by
    try:
        yield
    finally:
        _offset -= by
