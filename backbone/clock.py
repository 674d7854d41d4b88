"""The one clock. Call it as `clock.now()`; nothing that is stored or decided uses any other."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import connection
from django.db.models.functions import Now

_offset = timedelta()


def now() -> datetime:
    if connection.vendor != "postgresql":
        return datetime.now(UTC) + _offset  # SQLite runs in this process, so this is its clock.
    with connection.cursor() as cursor:
        # Not now(), which stands still at the transaction's start, before any wait for a lock.
        cursor.execute("SELECT clock_timestamp()")
        moment: datetime = cursor.fetchone()[0]
    return moment.astimezone(UTC) + _offset


class Column(Now):
    """The clock as a column of another query, to save one. Pass what that gives to `from_column`."""

    def as_postgresql(self, *arguments: Any, **options: Any) -> tuple[str, list[Any]]:
        return "clock_timestamp()", []


def from_column(moment: datetime) -> datetime:
    return moment.astimezone(UTC) + _offset if connection.vendor == "postgresql" else now()


@contextmanager
def shifted(by: timedelta) -> Iterator[None]:
    """Move this process's clock for a while. The demo writes its past with this, before it serves anyone."""
    global _offset
    _offset += by
    try:
        yield
    finally:
        _offset -= by
