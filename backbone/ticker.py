"""The ticker looks for deadlines that have passed. Any number may run, and a late one changes no outcome."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from django.db import connections

from backbone import locks

TICK_SECONDS = 0.25

logger = logging.getLogger(__name__)


@dataclass
class Duty:
    function: Callable[[], None]
    seconds: float
    due: float = 0.0


_duties: list[Duty] = []


def add(function: Callable[[], None], *, seconds: float) -> None:
    """Register a duty. It shares a thread with the auction clock, so slow work belongs in a job."""
    _duties.append(Duty(function, seconds))


def every(seconds: float) -> Callable[[Callable[[], None]], Callable[[], None]]:
    """`add` as a decorator, for programs outside Downtick."""

    def register(function: Callable[[], None]) -> Callable[[], None]:
        add(function, seconds=seconds)
        return function

    return register


def tick() -> None:
    for duty in _duties:
        if time.monotonic() >= duty.due:
            duty.due = time.monotonic() + duty.seconds
            with locks.waiting(locks.BRIEF):  # One auction's lock must not stop another's clock.
                _attempt(duty.function)


def repeat(function: Callable[[], None], seconds: float, stop: threading.Event) -> None:
    while not stop.is_set():
        _attempt(function)
        stop.wait(seconds)
    connections.close_all()


def once(function: Callable[[], None]) -> None:
    _attempt(function)
    connections.close_all()


def _attempt(function: Callable[[], None]) -> None:
    try:
        function()
    except locks.Busy as error:
        logger.warning("%s will be tried again: %s", function.__name__, str(error))
    except Exception:
        logger.exception("%s failed and will be tried again", function.__name__)
        connections.close_all()  # The database may have restarted under the connection.
