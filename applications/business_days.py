"""Business days: weekdays that are neither a US federal holiday nor on the auction's own list. No Django here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Protocol, Self
from zoneinfo import ZoneInfo

import holidays


class HasCalendar(Protocol):
    @property
    def zone(self) -> ZoneInfo: ...

    @property
    def holidays(self) -> Iterable[str]: ...


@cache
def _federal_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("US", years=year, categories=holidays.GOVERNMENT))


@dataclass(frozen=True)
class BusinessDays:
    zone: ZoneInfo
    closed: frozenset[date] = frozenset()

    @classmethod
    def of(cls, auction: HasCalendar) -> Self:
        return cls(auction.zone, frozenset(date.fromisoformat(day) for day in auction.holidays))

    def includes(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self.closed and day not in _federal_holidays(day.year)

    def add(self, day: date, count: int) -> date:
        """The `count`th business day after `day`, or before it if `count` is negative. `day` itself never counts."""
        step = timedelta(days=1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while not self.includes(day):
                day += step
        return day

    def on_or_after(self, day: date) -> date:
        return day if self.includes(day) else self.add(day, 1)

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def at(self, day: date, hour: time) -> datetime:
        return datetime.combine(day, hour, self.zone)

    def deadline(self, start: datetime, count: int, hour: time) -> datetime:
        """That hour of the `count`th business day after the day of `start`."""
        return self.at(self.add(self.day_of(start), count), hour)

    def received(self, sent: datetime, *, opens: time, closes: time) -> datetime:
        """When a paper counts as received: at once, but after hours or on a day off at the next business morning."""
        day = self.day_of(sent)
        if self.includes(day) and sent <= self.at(day, closes):
            return sent
        return self.at(self.add(day, 1), opens)
