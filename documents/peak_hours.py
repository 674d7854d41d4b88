"""On-peak and off-peak hours (AEP Ohio, Attachment C-2).

On-peak is 07:00 to 23:00 prevailing Eastern time, Monday to Friday, except NERC holidays. A month is given as any
`date` in it. An hour belongs to the day and month in which it starts.
"""

from calendar import MONDAY, SATURDAY, SUNDAY, THURSDAY, monthrange
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

EASTERN = ZoneInfo("America/New_York")
HOUR = timedelta(hours=1)
ON_PEAK_STARTS = range(7, 23)


@lru_cache(maxsize=256)
def nerc_holidays(year: int) -> frozenset[date]:
    """The six holidays as observed: one on a Sunday moves to the Monday, one on a Saturday stays where it is."""
    fixed = [date(year, 1, 1), date(year, 7, 4), date(year, 12, 25)]
    memorial_day = _on_or_after(date(year, 5, 25), MONDAY)
    labor_day = _on_or_after(date(year, 9, 1), MONDAY)
    thanksgiving = _on_or_after(date(year, 11, 22), THURSDAY)
    observed = [day + timedelta(days=1) if day.weekday() == SUNDAY else day for day in fixed]
    return frozenset([*observed, memorial_day, labor_day, thanksgiving])


def is_peak_day(day: date) -> bool:
    return day.weekday() < SATURDAY and day not in nerc_holidays(day.year)


def is_on_peak(start: datetime, zone: tzinfo = EASTERN) -> bool:
    """Whether the hour that *starts* at this aware instant is on-peak."""
    if start.tzinfo is None:
        raise ValueError("The start of the hour needs a time zone.")
    local = start.astimezone(zone)
    return local.hour in ON_PEAK_STARTS and is_peak_day(local.date())


def month_bounds(month: date, zone: tzinfo = EASTERN) -> tuple[datetime, datetime]:
    """The UTC instants at which the local month starts and ends."""
    first = month.replace(day=1)
    following = first + timedelta(days=monthrange(first.year, first.month)[1])
    return datetime.combine(first, time(), zone).astimezone(UTC), datetime.combine(following, time(), zone).astimezone(
        UTC
    )


def hours_in_month(month: date, zone: tzinfo = EASTERN) -> int:
    """One fewer than 24 a day when the clocks go forward, one more when they go back."""
    start, end = month_bounds(month, zone)
    return (end - start) // HOUR


def on_peak_hours(month: date) -> int:
    days = range(1, monthrange(month.year, month.month)[1] + 1)
    return len(ON_PEAK_STARTS) * sum(is_peak_day(month.replace(day=day)) for day in days)


def off_peak_hours(month: date, zone: tzinfo = EASTERN) -> int:
    return hours_in_month(month, zone) - on_peak_hours(month)


def _on_or_after(day: date, weekday: int) -> date:
    return day + timedelta(days=(weekday - day.weekday()) % 7)
