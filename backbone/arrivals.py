"""When a request arrived."""

from datetime import datetime


def stamp(now: datetime) -> datetime:
    """The time that stamps this request's bid, and decides whether that is in time."""
    return now
