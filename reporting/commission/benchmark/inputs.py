"""What a market benchmark is worked out from."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Self

from pydantic import BaseModel

from contracts.arithmetic.periods import month_of
from documents.peak_hours import hours_in_month
from documents.tables import MonthLoad

MOST_MISSING = Decimal("0.05")  # Of a month's hours. With more it does not stand for that month.


class Split(BaseModel, frozen=True):
    """One month's energy in MWh, or its prices in $/MWh."""

    on_peak: Decimal
    off_peak: Decimal

    @property
    def total(self) -> Decimal:
        return self.on_peak + self.off_peak

    def times(self, factor: Decimal) -> "Split":
        return Split(on_peak=self.on_peak * factor, off_peak=self.off_peak * factor)


class LoadShape(BaseModel, frozen=True):
    """The whole load's energy in each month of the year, 1 to 12. Every year of delivery is taken to repeat it."""

    name: str
    peak_mw: Decimal
    months: dict[int, Split]

    @classmethod
    def of(cls, name: str, totals: Iterable[MonthLoad]) -> Self:
        """The latest of each month counts, and its missing hours are taken to be average ones."""
        months, peaks = {}, {}
        for each in sorted(totals, key=lambda each: each.month):
            hours = each.hours + each.missing_hours
            if each.missing_hours <= MOST_MISSING * hours and each.mwh > 0:
                on_peak, off_peak = (
                    round(mwh * hours / each.hours, 3) for mwh in (each.on_peak_mwh, each.off_peak_mwh)
                )
                months[each.month.month] = Split(on_peak=on_peak, off_peak=off_peak)
                peaks[each.month.month] = each.peak_mw
        return cls(name=name, peak_mw=max(peaks.values(), default=Decimal(0)), months=months)

    @classmethod
    def of_summary(cls, name: str, rows: Iterable[list[str]]) -> Self:
        """From the months of a summary in the data room."""
        totals = []
        for text, on_peak, off_peak, peak, missing in rows:
            month = date.fromisoformat(text)
            hours = hours_in_month(month) - int(missing)
            totals.append(MonthLoad(month, hours, int(missing), Decimal(on_peak), Decimal(off_peak), Decimal(peak)))
        return cls.of(name, totals)

    def lacks(self, start: date, end: date) -> list[date]:
        return [month for month, _ in days_by_month(start, end) if month.month not in self.months]

    def over(self, start: date, end: date) -> dict[date, Split]:
        """A part of a month counts by its days."""
        return {
            month: self.months[month.month].times(Decimal(days) / (month_of(month, 1) - month).days)
            for month, days in days_by_month(start, end)
        }

    def mwh(self, start: date, end: date) -> Decimal:
        return sum((energy.total for energy in self.over(start, end).values()), Decimal(0))


class Adder(BaseModel, frozen=True):
    name: str
    price: Decimal  # In the unit of the auction's prices. A credit is negative.


class Inputs(BaseModel, frozen=True):
    """An auction of capacity has no forward prices, load or obligation."""

    source: str
    capacity: dict[int, Decimal]  # $/MW-day, by the year in which a delivery year begins.
    range_percent: Decimal
    adders: tuple[Adder, ...] = ()
    forwards: dict[date, Split] = {}
    load: LoadShape | None = None
    obligation_mw: Decimal | None = None  # The whole load's. None is its peak.


def days_by_month(start: date, end: date) -> Iterator[tuple[date, int]]:
    """Each month's first day, with the number of its days from `start` through `end`."""
    month = month_of(start)
    while month <= end:
        following = month_of(month, 1)
        yield month, (min(following, end + timedelta(1)) - max(month, start)).days
        month = following
