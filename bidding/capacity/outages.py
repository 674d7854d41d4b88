"""The outages that bear on an offer window."""

from datetime import timedelta

from backbone import clock, heartbeat
from bidding.capacity.models import Window


def not_made_good(window: Window | None) -> list[heartbeat.Outage]:
    """Those that turn the window's deadline into a time-out."""
    if window is None or window.closed_at:
        return []
    return heartbeat.outages_between(window.running_since, window.closes_at, clock.now())


def time_lost(window: Window) -> timedelta:
    return sum((min(each.ended, window.closes_at) - each.began for each in not_made_good(window)), timedelta())
