"""Auctions that should have moved on and have not: since when, why, and what the manager can do."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from django.apps import apps
from django.conf import settings
from django.db.models import Q

from auction.models import Auction, Product
from backbone import clock, heartbeat, jobs
from backbone.models import Job, WebProcess
from bidding.models import Round
from bidding.window import OPEN, SealedWindow
from downtick.operations.database import redis_answers

logger = logging.getLogger(__name__)

STUCK_AFTER_SECONDS = 4  # The console asks every 3 s, so it says so within 10.


@dataclass(frozen=True)
class Cause:
    name: str  # For metrics and logs.
    text: str
    remedy: str


GOES_ON = "No bid is lost, and the auction then goes on by itself."
NO_REDIS = Cause("redis", "Redis does not answer, so no worker hears of it.", f"Have Redis restarted. {GOES_ON}")
NO_WORKER = Cause(
    "worker",
    "The worker for rounds is stopped, frozen or failing.",
    f"Have worker-live restarted, and its log read if that does not help. {GOES_ON}",
)
BIDS_WAITING = Cause(
    "bids-waiting",
    "Bids that arrived in time are still being stored.",
    "They will count, and the deadline then gets its verdict. Wait, or call a time-out.",
)
NO_VERDICT = Cause(
    "verdict",
    "A stalled process holds the auction’s lock, the ticker is down, or storing the verdict fails.",
    "Call a time-out, which ends a stalled holder at once, and have the ticker’s log read.",
)
CAUSES = (NO_REDIS, NO_WORKER, BIDS_WAITING, NO_VERDICT)


@dataclass(frozen=True)
class Stuck:
    auction_id: UUID
    since: datetime
    seconds: float
    is_calculation: bool  # Or else a deadline's verdict.

    @property
    def is_long(self) -> bool:
        return self.seconds >= STUCK_AFTER_SECONDS

    def cause(self) -> Cause:
        if self.is_calculation:
            return NO_WORKER if settings.EMBEDDED or redis_answers(seconds=0.5) else NO_REDIS
        waiting = WebProcess.objects.filter(waiting__has_key=str(self.auction_id))
        if any(heartbeat.answered_until(each, self.auction_id) < self.since for each in waiting):
            return BIDS_WAITING
        return NO_VERDICT


def find(auction: Auction | None = None) -> list[Stuck]:
    """Everything that waits, however briefly, longest first."""
    now, live = clock.now(), Q(auction__status=Auction.Status.LIVE) & (Q(auction=auction) if auction else Q())
    waits = [(*each, False) for each in _deadlines(live, now)] + [(*each, True) for each in _calculations(live)]
    found = [Stuck(auction_id, since, (now - since).total_seconds(), kind) for auction_id, since, kind in waits]
    return sorted(found, key=lambda each: each.since)


def log_stuck_auctions() -> None:
    for each in find():
        if each.is_long:
            logger.error("Auction %s has been stuck for %.0f s: %s", each.auction_id, each.seconds, each.cause().text)


def _deadlines(live: Q, now: datetime) -> Iterator[tuple[UUID, Any]]:
    yield from Round.objects.filter(live, due_at__lte=now).values_list("auction", "due_at")
    for model in window_models():
        due = model._default_manager.filter(live, state=OPEN, closes_at__lte=now)
        yield from due.values_list("auction", "closes_at")


def _calculations(live: Q) -> Iterator[tuple[UUID, datetime]]:
    """A job in the live queue has the id of the round, product or window that it clears."""
    for job in Job.objects.filter(done_at=None, name__in=jobs.names_in("live")):
        ids = [value for name, value in job.arguments.items() if name.endswith("_id")]
        models: list[Any] = [Round, Product, *window_models()]
        for model in models:
            for auction_id in model._default_manager.filter(live, pk__in=ids).values_list("auction", flat=True):
                yield auction_id, job.created_at


def window_models() -> list[Any]:
    return [model for model in apps.get_models() if issubclass(model, SealedWindow)]
