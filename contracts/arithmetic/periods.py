"""Months and runs of days. A month is its first day, and a period includes both of its ends."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from backbone import formatting

DAY = timedelta(days=1)

# `ahead(day, 2)` is the second business day after `day`.
BusinessDays = Callable[[date, int], date]


def month_of(day: date, later: int = 0) -> date:
    return day.replace(day=1) + relativedelta(months=later)


def months_between(earlier: date, later: date) -> int:
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def on_or_after(day: date, ahead: BusinessDays) -> date:
    return ahead(day - DAY, 1)


@dataclass(frozen=True)
class Period:
    first: date
    last: date

    @classmethod
    def of_month(cls, month: date) -> "Period":
        return cls(month_of(month), month_of(month, 1) - DAY)

    @property
    def days(self) -> int:
        return max((self.last - self.first).days + 1, 0)

    @property
    def months(self) -> list[date]:
        count = months_between(self.first, self.last) + 1 if self.days else 0
        return [month_of(self.first, later) for later in range(count)]

    def within(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))

    def in_month(self, month: date) -> "Period":
        return self.within(Period.of_month(month))

    def since(self, day: date) -> "Period":
        return Period(max(self.first, day), self.last)

    def outside(self, other: "Period") -> list["Period"]:
        """The days before and after `other`."""
        parts = (Period(self.first, min(self.last, other.first - DAY)), self.since(other.last + DAY))
        return [part for part in parts if part.days]

    def __str__(self) -> str:
        return f"{formatting.day(self.first)} to {formatting.day(self.last)}"
