"""Web processes prove in the database that they were answering, so that an outage costs no bidder its place."""

from dataclasses import dataclass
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


@dataclass(frozen=True)
class Outage:
    began: datetime
    ended: datetime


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
    outages, last_beat = _silences(start, end, now)
    if outages:
        return Service.BROKEN
    return Service.UNBROKEN if last_beat >= end else Service.NOT_KNOWN_YET


def outages_between(start: datetime, end: datetime, now: datetime) -> list[Outage]:
    """The gaps that break the service in this span. One that is still open ends `now`."""
    return _silences(start, end, now)[0]


def _silences(start: datetime, end: datetime, now: datetime) -> tuple[list[Outage], datetime]:
    covered, outages = start - LONGEST_GAP, []
    stretches = Uptime.objects.filter(last_beat__gte=covered).order_by("started_at")
    for started_at, last_beat in [*stretches.values_list("started_at", "last_beat"), (now, None)]:
        if started_at - covered > LONGEST_GAP and started_at > start and covered < end:
            outages.append(Outage(max(covered, start), started_at))
        covered = max(covered, last_beat or covered)
    return outages, covered
