"""Whether bids could arrive in a span of time, judged from the web processes' stored heartbeats."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum
from uuid import UUID

from django.db.models import Q

from backbone import clock
from backbone.models import Fault, Uptime, WebProcess

BEAT_SECONDS = 0.5
LONGEST_GAP = timedelta(seconds=10)
LAST_MOMENT = timedelta(seconds=1)  # Trouble that ends this close to a deadline leaves no time to act.
SILENT_AFTER = timedelta(seconds=3)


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


def service_between(start: datetime, end: datetime, now: datetime, auction_id: UUID | None = None) -> Service:
    """Broken by trouble that lasted over ten seconds, or that touched the last moment.

    Until every web process has answered all that it received before `end`, it could turn out either way. Waiting to
    see makes the answer the same whenever it is asked.
    """
    processes = _serving_since(start)  # Before the faults, which a process stores before it moves its row on.
    outages, last_beat = _outages(start, end, now, auction_id, processes)
    if outages:
        return Service.BROKEN
    is_answered = last_beat >= end and all(answered_until(each, auction_id) >= end for each in processes)
    return Service.UNBROKEN if is_answered else Service.NOT_KNOWN_YET


def outages_between(start: datetime, end: datetime, now: datetime, auction_id: UUID | None = None) -> list[Outage]:
    """The trouble that breaks the service in this span. What is still going on ends `now`."""
    return _outages(start, end, now, auction_id, _serving_since(start))[0]


def faults_between(start: datetime, end: datetime, auction_id: UUID | None) -> list[Fault]:
    """However short. One that began long before the span is of a process that the proxy had stopped using."""
    touching = Fault.objects.filter(began__gte=start - LONGEST_GAP, began__lt=end, ended__gt=start)
    return list(touching.filter(Q(auction_id=None) | Q(auction_id=auction_id)).order_by("began"))


def answered_until(process: WebProcess, auction_id: UUID | None) -> datetime:
    waiting = process.waiting.get(str(auction_id))
    return min(process.last_beat, datetime.fromisoformat(waiting)) if waiting else process.last_beat


def _serving_since(start: datetime) -> list[WebProcess]:
    return list(WebProcess.objects.filter(last_beat__gte=start - LONGEST_GAP))


def _outages(
    start: datetime, end: datetime, now: datetime, auction_id: UUID | None, processes: list[WebProcess]
) -> tuple[list[Outage], datetime]:
    found, last_beat = _silences(start, end, now)
    spans = [(each.last_beat, now) for each in processes if each.last_beat < min(end, now - SILENT_AFTER)]
    spans += [(fault.began, fault.ended) for fault in faults_between(start, end, auction_id)]
    for began, ended in spans:
        if ended - max(began, start) > LONGEST_GAP or ended > end - LAST_MOMENT:
            found.append(Outage(max(began, start), ended))
    merged: list[Outage] = []
    for outage in sorted(found, key=lambda each: each.began):  # Each web process reports a stall of the database.
        if merged and outage.began <= merged[-1].ended:
            merged[-1] = Outage(merged[-1].began, max(merged[-1].ended, outage.ended))
        else:
            merged.append(outage)
    return merged, last_beat


def _silences(start: datetime, end: datetime, now: datetime) -> tuple[list[Outage], datetime]:
    """The long gaps in which no web process answered at all, and the last beat of any."""
    covered, outages = start - LONGEST_GAP, []
    stretches = Uptime.objects.filter(last_beat__gte=covered).order_by("started_at")
    for started_at, last_beat in [*stretches.values_list("started_at", "last_beat"), (now, None)]:
        if started_at - covered > LONGEST_GAP and started_at > start and covered < end:
            outages.append(Outage(max(covered, start), started_at))
        covered = max(covered, last_beat or covered)
    return outages, covered
