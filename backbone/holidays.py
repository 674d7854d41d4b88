"""The eleven federal holidays of 5 U.S.C. § 6103(a). No Django here.

One-off closings by executive order are left out: they are declared at short notice, and would move deadlines.
So would a change here. A new holiday needs a first year that no auction has reached.
"""

from collections.abc import Container
from datetime import date, timedelta
from functools import cache

from dateutil.relativedelta import MO, TH, relativedelta

FRIDAY, SATURDAY, SUNDAY = 4, 5, 6
FIRST_JUNETEENTH = 2021


def is_business_day(day: date, closed: Container[date] = ()) -> bool:
    return day.weekday() < SATURDAY and day not in closed and day not in statutory_holidays(day.year)


def add_business_days(day: date, count: int, closed: Container[date] = ()) -> date:
    """The `count`th business day after `day`, or before it if `count` is negative. `day` itself never counts."""
    step = timedelta(days=1 if count > 0 else -1)
    for _ in range(abs(count)):
        day += step
        while not is_business_day(day, closed):
            day += step
    return day


@cache
def statutory_holidays(year: int) -> frozenset[date]:
    """As observed: one on a Saturday moves to the Friday, and one on a Sunday to the Monday."""
    days = [
        date(year, 1, 1),
        date(year, 1, 1) + relativedelta(weekday=MO(3)),  # Martin Luther King, Jr.
        date(year, 2, 1) + relativedelta(weekday=MO(3)),  # Washington's Birthday
        date(year, 5, 31) + relativedelta(weekday=MO(-1)),  # Memorial Day
        *([date(year, 6, 19)] if year >= FIRST_JUNETEENTH else []),
        date(year, 7, 4),
        date(year, 9, 1) + relativedelta(weekday=MO(1)),  # Labor Day
        date(year, 10, 1) + relativedelta(weekday=MO(2)),  # Columbus Day
        date(year, 11, 11),
        date(year, 11, 1) + relativedelta(weekday=TH(4)),  # Thanksgiving
        date(year, 12, 25),
    ]
    observed = {day + timedelta({SATURDAY: -1, SUNDAY: 1}.get(day.weekday(), 0)) for day in days}
    if (new_years_eve := date(year, 12, 31)).weekday() == FRIDAY:
        observed.add(new_years_eve)
    return frozenset(day for day in observed if day.year == year)
