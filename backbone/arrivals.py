"""When a request arrived, and which of those that may hold a bid this process has still to answer.

Times here are `time.monotonic()`, since a request is stamped before the database is asked anything.
"""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime

from backbone import clock

HELD_UP_SECONDS = 2.0


@dataclass(eq=False)
class Arrival:
    auction_id: str
    at: float
    held_up: float = 0.0  # Seconds for which it waited on our account, and not behind its sender's other requests.
    needs_reply: bool = False  # As a review does: until it is answered, its bid cannot be confirmed.


_current: ContextVar[Arrival | None] = ContextVar("arrival", default=None)
_waiting: set[Arrival] = set()
failed: deque[tuple[Arrival, float]] = deque(maxlen=1000)  # With when. The next heartbeat stores them as faults.
_oldest_read = float("inf")


def begin(auction_id: str, at: float) -> Arrival:
    """Until `end`, no deadline of that auction that falls after `at` gets its verdict."""
    arrival = Arrival(auction_id, at)
    _current.set(arrival)
    _waiting.add(arrival)
    return arrival


def forget_inherited() -> None:
    """A server may start a request in a copy of the context of the last on its connection, stamp and all."""
    _current.set(None)


def end(arrival: Arrival, *, by_our_fault: bool = False) -> None:
    if (by_our_fault or (arrival.needs_reply and arrival.held_up > HELD_UP_SECONDS)) and arrival in _waiting:
        failed.append((arrival, time.monotonic()))
    _waiting.discard(arrival)


@contextmanager
def stamped(auction_id: str) -> Iterator[Arrival]:
    """This request's arrival. A caller that did not come through the gate, such as a robot, arrives now."""
    if arrival := _current.get():
        yield arrival
        return
    arrival = begin(auction_id, time.monotonic())
    try:
        yield arrival
    finally:
        end(arrival)
        _current.set(None)


def stamp(now: datetime | None = None) -> datetime:
    """The time that stamps this request's bid, and decides whether that is in time."""
    arrival = _current.get()
    return clock.at(arrival.at) if arrival else now or clock.now()


def earliest_waiting() -> dict[str, float]:
    return {each.auction_id: each.at for each in sorted(_waiting.copy(), key=lambda each: -each.at)}


def note_read(received_at: float) -> None:
    """The server has read something that the system received then."""
    global _oldest_read
    _oldest_read = min(_oldest_read, received_at)


def take_oldest_read() -> float:
    """When the oldest thing read since the last call was received. It shows how far behind the server is."""
    global _oldest_read
    oldest, _oldest_read = _oldest_read, float("inf")
    return oldest
