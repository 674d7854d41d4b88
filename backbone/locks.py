"""Advisory locks, held to the end of the transaction. SQLite needs none: its transactions run one at a time."""

from uuid import UUID

from django.db import connection


def shared(subject: UUID) -> None:
    _take("pg_advisory_xact_lock_shared", subject)


def alone(subject: UUID) -> None:
    """Never call this after `shared` in one transaction: two that do so wait for each other."""
    _take("pg_advisory_xact_lock", subject)


def _take(function: str, subject: UUID) -> None:
    if not connection.in_atomic_block:
        raise RuntimeError("A lock needs a transaction.")
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [int.from_bytes(subject.bytes[:8], signed=True)])
