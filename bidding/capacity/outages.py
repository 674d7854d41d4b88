"""When the site was down. `heartbeat.service_between` gives the verdict; this gives people the times."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from backbone import clock, heartbeat
from backbone.models import Uptime
from bidding.capacity.models import Window


@dataclass(frozen=True)
class Outage:
    began: datetime
    ended: datetime


def not_made_good(window: Window | None) -> list[Outage]:
    """Those that turn the window's deadline into a time-out."""
    if window is None or window.closed_at:
        return []
    start, now = window.running_since, clock.now()
    covered, found = start - heartbeat.LONGEST_GAP, []
    stretches = Uptime.objects.filter(last_beat__gte=covered).order_by("started_at")
    for started_at, last_beat in [*stretches.values_list("started_at", "last_beat"), (now, now)]:
        if started_at - covered > heartbeat.LONGEST_GAP and started_at > start and covered < window.closes_at:
            found.append(Outage(max(covered, start), started_at))
        covered = max(covered, last_beat)
    return found


def time_lost(window: Window) -> timedelta:
    return sum((min(each.ended, window.closes_at) - each.began for each in not_made_good(window)), timedelta())
