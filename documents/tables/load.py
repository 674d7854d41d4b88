"""Hourly load and its totals."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from documents.peak_hours import EASTERN, HOUR, hours_in_month, is_on_peak
from documents.tables.figures import plain


class Hour(NamedTuple):
    """`start` is the UTC instant at which the hour *begins*. Its mean MW is also its MWh."""

    start: datetime
    mw: Decimal


@dataclass(frozen=True)
class MonthLoad:
    """`month` is its first day. `missing_hours` counts over the whole month, also beyond the ends of the file."""

    month: date
    hours: int
    missing_hours: int
    on_peak_mwh: Decimal
    off_peak_mwh: Decimal
    peak_mw: Decimal

    @property
    def mwh(self) -> Decimal:
        return self.on_peak_mwh + self.off_peak_mwh


@dataclass(frozen=True)
class HourlyLoad:
    """At least one hour, in order and without repeats. `HourlyLoad(hours)` also totals hours from the database."""

    hours: tuple[Hour, ...]
    zone: tzinfo = EASTERN
    notes: tuple[str, ...] = ()

    @cached_property
    def mwh(self) -> Decimal:
        return sum((hour.mw for hour in self.hours), Decimal(0))

    @cached_property
    def peak(self) -> Hour:
        return max(self.hours, key=lambda hour: hour.mw)

    @cached_property
    def missing(self) -> tuple[datetime, ...]:
        """The UTC start of each absent hour between the first and the last."""
        first, present = self.hours[0].start, {hour.start for hour in self.hours}
        every = (first + count * HOUR for count in range((self.hours[-1].start - first) // HOUR))
        return tuple(start for start in every if start not in present)

    @cached_property
    def months(self) -> tuple[MonthLoad, ...]:
        """Each local month that has any hour."""
        months = []
        for month, group in groupby(
            self.hours, key=lambda hour: hour.start.astimezone(self.zone).date().replace(day=1)
        ):
            hours = list(group)
            energy = {True: Decimal(0), False: Decimal(0)}
            for hour in hours:
                energy[is_on_peak(hour.start)] += hour.mw
            missing, peak = hours_in_month(month, self.zone) - len(hours), max(hour.mw for hour in hours)
            months.append(MonthLoad(month, len(hours), missing, energy[True], energy[False], peak))
        return tuple(months)

    @cached_property
    def average_day(self) -> dict[int, Decimal]:
        """The mean MW of each local hour ending, 1 to 24, that has any."""
        values: dict[int, list[Decimal]] = {}
        for start, mw in self.hours:
            values.setdefault(start.astimezone(self.zone).hour + 1, []).append(mw)
        return {ending: sum(each, Decimal(0)) / len(each) for ending, each in sorted(values.items())}

    def as_json(self) -> dict[str, Any]:
        """The summary that `downtick check` prints, without the hours themselves."""
        local = EASTERN if str(self.zone) == "UTC" else self.zone  # People know their peak by the local clock.
        return {
            "hours": len(self.hours),
            "mwh": plain(self.mwh, 1),
            "peak_mw": plain(self.peak.mw, 1),
            "peak_hour_ending": (self.peak.start + HOUR).astimezone(local).isoformat(),
            "missing_hours": len(self.missing),
            "missing": describe_hours(self.missing, self.zone),
            "months": [
                {
                    "month": f"{month.month:%Y-%m}",
                    "on_peak_mwh": plain(month.on_peak_mwh, 1),
                    "off_peak_mwh": plain(month.off_peak_mwh, 1),
                }
                for month in self.months
            ],
        }


def describe_hours(starts: Iterable[datetime], zone: tzinfo = EASTERN) -> list[str]:
    """Runs of hours for a message, such as `2013-11-03 01:00 EDT to 2013-11-03 02:00 EST (2 hours)`."""
    runs = []
    for _, group in groupby(enumerate(sorted(starts)), key=lambda pair: pair[1] - pair[0] * HOUR):
        run = [start for _, start in group]
        first, last = (f"{moment.astimezone(zone):%Y-%m-%d %H:%M %Z}" for moment in (run[0], run[-1] + HOUR))
        runs.append(f"{first} to {last} ({len(run):,} hour{'s' * (len(run) > 1)})")
    return runs
