"""Business days: weekdays that are neither a US federal holiday nor on the auction's own list. No Django here."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Protocol, Self
from zoneinfo import ZoneInfo

from backbone import holidays


class HasCalendar(Protocol):
    @property
    def zone(self) -> ZoneInfo: ...

    @property
    def holidays(self) -> Iterable[str]: ...


@dataclass(frozen=True)
class BusinessDays:
    zone: ZoneInfo
    closed: frozenset[date] = frozenset()

    @classmethod
    def of(cls, auction: HasCalendar) -> Self:
        return cls(auction.zone, frozenset(date.fromisoformat(day) for day in auction.holidays))

    def includes(self, day: date) -> bool:
        return holidays.is_business_day(day, self.closed)

    def add(self, day: date, count: int) -> date:
        return holidays.add_business_days(day, count, self.closed)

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
