"""Web processes prove in the database that they were answering, so that an outage costs no bidder its place."""

from datetime import datetime, timedelta
from enum import Enum

from backbone import clock
from backbone.models import Uptime

BEAT_SECONDS = 1.0
LONGEST_GAP = timedelta(seconds=10)


class Service(Enum):
    UNBROKEN = "unbroken"
    BROKEN = "broken"
    NOT_KNOWN_YET = "not known yet"


def beat() -> None:
    now = clock.now()
    recent = Uptime.objects.filter(last_beat__gte=now - LONGEST_GAP)
    if not recent.filter(last_beat__lte=now).update(last_beat=now) and not recent.exists():
        Uptime.objects.create(started_at=now, last_beat=now)


def service_between(start: datetime, end: datetime, now: datetime) -> Service:
    """Whether a gap of more than ten seconds touches the span.

    A silence that began before `end` and is still short could turn out either way. Waiting to see makes the
    answer the same whenever it is asked.
    """
    stretches = Uptime.objects.filter(last_beat__gte=start - LONGEST_GAP).order_by("started_at")
    covered = start - LONGEST_GAP
    for number, stretch in enumerate(stretches):
        after_gap = number == 0 or stretch.started_at - covered > LONGEST_GAP
        if after_gap and stretch.started_at > start:
            return Service.BROKEN
        covered = max(covered, stretch.last_beat)
        if covered >= end:
            return Service.UNBROKEN
    return Service.BROKEN if now - covered > LONGEST_GAP else Service.NOT_KNOWN_YET
