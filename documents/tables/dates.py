"""Dates, months and times in their usual spellings.

dateutil's parser is not used: it fills in what is missing and settles `01/02/2024` on its own, one value at a time.
"""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import UTC, date, timedelta, timezone, tzinfo
from typing import NamedTuple

from documents.numbers import quote
from documents.tables.choices import DateOrder
from documents.tables.errors import TableError
from documents.tables.table import Table

YEARS = range(1970, 2101)
EST = timezone(timedelta(hours=-5))

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: number for number, name in enumerate(_NAMES.split(), 1) for size in (3, 4, 9)}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", re.IGNORECASE)
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{4}|[0-9]{2})")
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{1,2})|([0-9]{4})([0-9]{2})([0-9]{2})")
_TIME = (
    r"(?P<hour>[0-9]{1,2})(?::(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2}(?:\.[0-9]+)?))?|(?=\s?[ap]\.?m))"
    r"\s?(?:(?P<half>[ap])\.?m\.?)?\s?(?P<zone>z|utc|gmt|e[sdp]?t|[-+][0-9]{2}(?::?[0-5][0-9])?)?"
)
_CLOCK = re.compile(_TIME, re.IGNORECASE)
_STAMP = re.compile(rf"(?P<day>.{{6,40}}?)(?:T|,?\s{{1,3}})(?P<clock>{_TIME})", re.IGNORECASE)
_BARE_HOUR = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})T([0-9]{2})(Z?|[-+][0-9]{2})")  # As EIA writes: 2024-07-15T05
_ZONES: dict[str, tzinfo | None] = {
    **dict.fromkeys(["z", "utc", "gmt"], UTC),
    **dict.fromkeys(["", "et", "ept"]),
    "est": EST,
    "edt": timezone(timedelta(hours=-4)),
}


class Clock(NamedTuple):
    since_midnight: timedelta
    zone: tzinfo | None = None


def split_stamp(text: str) -> tuple[str, str]:
    """The date and the time of day, which may be empty."""
    if bare := _BARE_HOUR.fullmatch(text):
        return bare[1], f"{bare[2]}:00{bare[3]}"
    match = _STAMP.fullmatch(text)
    return (match["day"], match["clock"]) if match else (text, "")


def parse_clock(text: str) -> Clock:
    """`13:00`, `1:00 PM`, `24:00` or `13:00:00-05:00`."""
    if match := _CLOCK.fullmatch(text):
        hour, minute, second = int(match["hour"]), int(match["minute"] or 0), float(match["second"] or 0)
        valid = (
            minute < 60 and second < 60 and (1 <= hour <= 12 if match["half"] else (hour, minute, second) <= (24, 0, 0))
        )
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"].lower() == "p")
        since_midnight, zone = timedelta(hours=hour, minutes=minute, seconds=second), (match["zone"] or "").casefold()
        if valid and zone in _ZONES:
            return Clock(since_midnight, _ZONES[zone])
        if valid and int(zone[1:3]) <= 14:
            offset = timedelta(hours=int(zone[1:3]), minutes=int(zone[3:].lstrip(":") or 0))
            return Clock(since_midnight, timezone(-offset if zone[0] == "-" else offset))
    raise ValueError(f"{quote(text)} is not a time of day. Write it like 13:00.")


def settle_order(table: Table, column: int, given: DateOrder | None, *, months: bool = False) -> DateOrder:
    """Whether the column's `1/2/2024` is month or day first, by what its other dates show. Raises if they do not."""
    pairs: dict[tuple[int, int], tuple[int, str]] = {}
    given = given or table.reading.choices.date_order
    for text, at in () if given else table.first_rows(column).items():
        day = _WEEKDAY.sub("", split_stamp(text)[0])
        if (match := _YEAR_LAST.fullmatch(day)) and int(match[1]) != int(match[2]):
            pairs.setdefault((int(match[1]), int(match[2])), (table.lines[at].number, day))
    if given or not pairs:
        return given or "mdy"
    day_first = [place for (first, second), place in pairs.items() if second <= 12 < first <= 31]
    month_first = [place for (first, second), place in pairs.items() if first <= 12 < second <= 31]
    if months and len(pairs) > 1 and not day_first and not month_first:
        # The other reading would put several rows in one January.
        day_first = _all_or_none(pairs.values(), all(first == 1 for first, _ in pairs))
        month_first = _all_or_none(pairs.values(), all(second == 1 for _, second in pairs))
    if bool(day_first) != bool(month_first):
        return "dmy" if day_first else "mdy"
    row, text = day_first[0] if day_first else next(iter(pairs.values()))
    if day_first:
        doubt = f"has the day first, but {quote(month_first[0][1])} in row {month_first[0][0]} has the month first"
    else:
        doubt = "could have the month or the day first, and no other date shows which"
    table.fault(
        row,
        column,
        f"{quote(text)} {doubt}. Choose the order, or write the dates like 2024-01-31.",
        "--date-order mdy or dmy",
    )
    raise TableError(table.problems)


def _all_or_none(places: Iterable[tuple[int, str]], wanted: bool) -> list[tuple[int, str]]:
    return list(places) if wanted else []


def parse_date(text: str, order: DateOrder) -> date:
    """`2024-01-31`, `20240131`, `1/31/2024`, `31-Jan-24` or `Wednesday, January 31, 2024`."""
    bare = _WEEKDAY.sub("", text)
    words, numbers = re.findall(r"[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", bare)), _numbers(bare)
    if match := _YEAR_FIRST.fullmatch(bare):
        year, month, day = filter(None, match.groups())
    elif match := _YEAR_LAST.fullmatch(bare):
        month, day, year = match.group(1, 2, 3) if order == "mdy" else match.group(2, 1, 3)
    elif len(words) == 1 and words[0].lower() in _MONTHS and len(numbers) == 2:
        month = _MONTHS[words[0].lower()]
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    elif re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", bare):
        raise ValueError(f"{quote(text)} looks like a spreadsheet's day number. Format the column as dates.")
    else:
        raise ValueError(f"{quote(text)} is not a date. Write it like 2024-01-31.")
    return _calendar_day(text, year, int(month), int(day))


def month_number(text: str) -> int:
    """`7`, `Jul` or `July`."""
    if number := _MONTHS.get(text.lower().rstrip(".")):
        return number
    if re.fullmatch(r"(0?[1-9]|1[0-2])([.,]0+)?", text):
        return int(_numbers(text)[0])
    raise ValueError(f"{quote(text)} is not a month. Write it like 7 or July.")


def parse_month(text: str, order: DateOrder) -> date:
    """`2025-06`, `202506`, `6/2025`, `Jun-25`, `June 2025`, or the month's first or last day. Gives its first day."""
    named = re.fullmatch(r"([a-z]+)[-/. ',’]*([0-9]{4}|[0-9]{2})|([0-9]{4})[-/. ]*([a-z]+)", text.lower())
    if named and (name := named[1] or named[4]) in _MONTHS:
        return _calendar_day(text, named[2] or named[3], _MONTHS[name], 1)
    if match := re.fullmatch(r"([0-9]{4})(?:[-/. M]|(?=[0-9]{2}))([0-9]{1,2})", text):
        return _calendar_day(text, match[1], int(match[2]), 1)
    if match := re.fullmatch(r"([0-9]{1,2})[-/. ]([0-9]{4})", text):
        return _calendar_day(text, match[2], int(match[1]), 1)
    try:
        day = parse_date(split_stamp(text)[0], order)
    except ValueError:
        raise ValueError(f"{quote(text)} is not a month. Write it like 2025-06.") from None
    if day.day not in (1, monthrange(day.year, day.month)[1]):
        # Excel turns a typed `Jun-25` into 25 June of the current year.
        raise ValueError(f"{quote(text)} is a day in the middle of a month. Write the month like 2025-06.")
    return day.replace(day=1)


def _numbers(text: str) -> list[str]:
    return re.findall(r"[0-9]{1,9}", text)


def _calendar_day(text: str, year: str, month: int, day: int) -> date:
    full_year = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    if full_year not in YEARS:
        raise ValueError(f"{quote(text)} is not in the years {YEARS[0]} to {YEARS[-1]}.")
    try:
        return date(full_year, month, day)
    except ValueError:
        raise ValueError(f"{quote(text)} is not in the calendar.") from None
