"""The one clock. Call it as `clock.now()`; nothing that is stored or decided uses any other."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import connection
from django.db.models.functions import Now

MEASURE_LASTS_SECONDS = 2
MOST_DRIFT = 0.0002  # Between two machines' clocks, in seconds a second.

_offset = timedelta()
_lead: tuple[float, float] | None = None  # Of the database's clock over `time.monotonic()`, and when it was measured.


def now() -> datetime:
    if connection.vendor != "postgresql":
        return datetime.now(UTC) + _offset  # SQLite runs in this process, so this is its clock.
    with connection.cursor() as cursor:
        asked = time.monotonic()
        # Not now(), which stands still at the transaction's start, before any wait for a lock.
        cursor.execute("SELECT clock_timestamp()")
        moment: datetime = cursor.fetchone()[0]
    _measure_lead(moment.timestamp(), asked, time.monotonic())
    return from_column(moment)


def at(monotonic: float) -> datetime:
    """What the clock showed at that `time.monotonic()` of this process, to within its quickest query."""
    if connection.vendor != "postgresql":
        return now() - timedelta(seconds=time.monotonic() - monotonic)
    if _lead is None or time.monotonic() - _lead[1] > MEASURE_LASTS_SECONDS:
        now()
    assert _lead
    return datetime.fromtimestamp(monotonic + _lead[0], UTC) + _offset


class Column(Now):
    """The time as an extra column of another query, which saves a query. Pass what that gives to `from_column`."""

    def as_postgresql(self, *arguments: Any, **options: Any) -> tuple[str, list[Any]]:
        return "clock_timestamp()", []


def sql() -> str:
    """As `Column`, for a query in plain SQL."""
    return "clock_timestamp()" if connection.vendor == "postgresql" else "NULL"


def from_column(moment: datetime) -> datetime:
    return moment.astimezone(UTC) + _offset if connection.vendor == "postgresql" else now()


def _measure_lead(shown: float, asked: float, answered: float) -> None:
    """A stall on either side widens a reading, so the earlier measure stays unless this one contradicts it."""
    global _lead
    least, most = shown - answered, shown - asked
    known = _lead[0] - MOST_DRIFT * (answered - _lead[1]) if _lead else least
    _lead = (known if least <= known <= most else least, answered)


@contextmanager
def shifted(by: timedelta) -> Iterator[None]:
    """Move this process's clock for a while. The demo writes its past with this, before it serves anyone."""
    global _offset
    _offset += by
    try:
        yield
    finally:
        _offset -= by
