"""Reads hourly load: a time, or a date and an hour, with MW."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, partial

from documents.numbers import quote
from documents.peak_hours import EASTERN, HOUR
from documents.tables.dates import Clock, DateOrder, parse_clock, parse_date, settle_order, split_stamp
from documents.tables.errors import Problem, TableError
from documents.tables.figures import Figures
from documents.tables.grid import Line
from documents.tables.header import Field, read_table, squash
from documents.tables.load import Hour, HourlyLoad, describe_hours
from documents.tables.table import Table

MAX_YEARS = 25

_ZONE = "(local|e[psd]?t|eastern|prevailing)*(time)?"
_STAMP = "(local)?(date(and)?time|timestamp|datehour)(hour)?"
_EDGE = "(hour|hr|interval|period)"
_END, _START = "end(ing)?", "(begin(ning)?|start(ing)?)"
_DATETIME = Field(
    "datetime",
    [
        f"{_STAMP}({_END})?{_ZONE}",
        f"{_STAMP}{_START}{_ZONE}",
        f"{_STAMP}({_END}|{_START})?(utc|gmt)",
        f"(local|operating|market|flow|delivery|trade|load|usage)?date{_ZONE}(utc|gmt)?",
        "(operating|market)?day",
        f"({_EDGE}{_END}|he){_ZONE}(utc|gmt)?",
        f"({_EDGE}{_START}|hb|time|hour){_ZONE}(utc|gmt)?",
    ],
)
_HOUR = Field(
    "hour",
    [f"({_EDGE}{_END}|he){_ZONE}(utc|gmt)?", f"({_EDGE}{_START}|hb|hour|hr|time){_ZONE}(utc|gmt)?"],
    required=False,
)
_MW = Field(
    "mw",
    ["(load|demand)?mwh?|load|demand", ".*(mwh?|megawatts?)", ".*(load|demand)([kg]wh?)?|.*[kg]wh?|energy|usage|value"],
    unit="MW",
    wrong_unit=r"[kg]wh?(?![a-z])|kilowatt|gigawatt|\$",
)
_HOUR_NUMBER = re.compile(r"(?:h[eb]? ?)?([0-9]{1,2})(?:00|\.0+|\*)?", re.IGNORECASE)


def read_hourly_load(data: bytes, *, zone: tzinfo = EASTERN, date_order: DateOrder | None = None) -> HourlyLoad:
    """A time is the end of its hour in `zone`, unless it has an offset or its title says "beginning" or "UTC".

    Gaps do not raise: see the result's `missing`, which its `notes` also mention.
    """
    table = read_table(data, [_DATETIME, _HOUR, _MW])
    stamp, mw = table.columns["datetime"], table.columns["mw"]
    figures = Figures(table, [mw])
    rows: dict[datetime, int] = {}
    hours, empty = [], []
    for line, starts in _starts(table, zone, date_order):
        value = table.read(line, mw, figures.parse) if line.cell(mw) else None
        if value is not None and value < 0:
            table.fault(line.number, mw, f"Load cannot be negative, and this is {value:,f} MW.")
        start = next((start for start in starts if start not in rows), None)
        if start is not None:
            rows[start] = line.number
            if value is not None:
                hours.append(Hour(start, value))
            else:
                empty.append(line.number)
        elif starts:
            earlier = " and ".join(f"row {rows[start]}" for start in starts)
            table.fault(line.number, stamp, f"This repeats {earlier}: {describe_hours(starts, zone)[0]}.")
    if rows and max(rows) - min(rows) > timedelta(days=366 * MAX_YEARS):
        table.fault(rows[max(rows)], stamp, f"This is more than {MAX_YEARS} years after row {rows[min(rows)]}.")
    table.note_rows("for want of a load", empty)
    notes = table.finish()
    if not hours:
        raise TableError(f"The column {quote(table.titles[mw])} has no values.")
    load = HourlyLoad(tuple(sorted(hours)), zone)
    if gaps := describe_hours(load.missing, zone):
        more = f"; and {len(gaps) - 10:,} more gaps" if len(gaps) > 10 else ""
        notes += (f"Missing, and not filled in: {'; '.join(gaps[:10])}{more}.",)
    return HourlyLoad(load.hours, zone, notes)


def _starts(table: Table, zone: tzinfo, date_order: DateOrder | None) -> Iterator[tuple[Line, list[datetime]]]:
    """Each row with the UTC instants at which its hour can start: two on the autumn night, none if it is faulty."""
    stamp = table.columns["datetime"]
    parts = {text: split_stamp(text) for text in table.texts(stamp)}
    timed = any(clock and not re.fullmatch(r"[0:.]+Z?|12:00(:00)? ?AM", clock) for _, clock in parts.values())
    hour = None if timed else table.columns.get("hour")
    beginning, zone = _convention(table, [stamp] if hour is None else [stamp, hour], zone)
    day_of = cache(partial(parse_date, order=settle_order(table, stamp, date_order)))
    clock_of = cache(partial(_parse_hour, beginning=beginning))
    if hour is None and not any(clock for _, clock in parts.values()):
        for line in table.lines:
            table.read(line, stamp, day_of)
        table.finish()
        raise TableError("The dates have no times of day. Add them, or add a column “Hour ending” with 1 to 24.")

    recent: list[tuple[date, timedelta]] = []
    for line in table.lines:
        day = table.read(line, stamp, lambda text: day_of(parts[text][0]))
        if hour is not None:
            clock = table.read(line, hour, clock_of)
        else:  # Spreadsheets leave the time off at midnight.
            clock = table.read(line, stamp, lambda text: clock_of(parts[text][1] or "00:00")) if day else None
        starts = []
        if day and clock:
            try:
                if not clock.since_midnight and recent == [(day, 22 * HOUR), (day, 23 * HOUR)]:
                    raise ValueError("00:00 follows 23:00 of the same date. Write 24:00, or the next day's date.")
                starts = _instants(day, clock, zone, beginning=beginning)
            except ValueError as error:
                table.fault(line.number, stamp if hour is None else hour, str(error))
            recent = [*recent[-1:], (day, clock.since_midnight)]
        yield line, starts


def _convention(table: Table, columns: list[int], zone: tzinfo) -> tuple[bool, tzinfo]:
    """Whether the times begin their hours, and their zone. A hint that goes unheeded would shift every hour."""
    titles = " ".join(table.titles[column] for column in columns).lower()
    beginning = bool(re.search("begin|start|hb", titles))
    if (
        not beginning
        and not re.search(r"end|\bhe\b", titles)
        and re.search("hourbegin|hourstart", squash(table.heading))
    ):
        cause = "The text above the header speaks of hours beginning. Put “beginning” or “ending” in this title."
    elif zone == EASTERN and re.search(r"\b([cmp][sdp]?t|central|mountain|pacific|ces?t)\b", titles):
        cause = "These times are not Eastern. Convert them, or give each its offset, like 2024-01-31T13:00-06:00."
    elif re.search(r"(utc|gmt) ?[-+−] ?\d", titles):
        cause = "Give the offset with each time instead of in the title, like 2024-01-31T13:00-05:00."
    else:
        return beginning, UTC if re.search("utc|gmt", titles) else zone
    raise TableError([Problem(cause, column=table.label(columns[-1]))])


def _parse_hour(text: str, *, beginning: bool) -> Clock:
    match = _HOUR_NUMBER.fullmatch(text)
    if not match:
        return parse_clock(text)
    number = int(match[1])
    if beginning and number > 23:
        raise ValueError(f"An hour beginning is 0 to 23, not {number}.")
    if not beginning and number == 0:
        raise ValueError("An hour ending is 1 to 24. If these hours run from 0, title the column “Hour beginning”.")
    if number > 24:
        raise ValueError(
            f"An hour ending is 1 to 24, not {number}. On the night the clocks go back, give hour 2 twice."
        )
    return Clock(number * HOUR)


def _instants(day: date, clock: Clock, zone: tzinfo, *, beginning: bool) -> list[datetime]:
    if clock.since_midnight % HOUR:
        raise ValueError("The time is not on the hour. The table needs one row for each hour.")
    # Arithmetic within a zone is by the wall clock, which is how "hour ending" is counted.
    label = datetime.combine(day, time(), clock.zone or zone) + clock.since_midnight
    wall = label if beginning else label - HOUR
    first, second = wall.astimezone(UTC), wall.replace(fold=1).astimezone(UTC)
    if first.minute:
        raise ValueError("The time's offset does not put it on the hour.")
    if first <= second:
        return [first] if first == second else [first, second]
    if beginning:
        raise ValueError("This hour does not exist: the clocks went forward.")
    # The hour before the clocks go forward ends at 02:00 by the old time and at 03:00 by the new. Files use either.
    return [label.astimezone(UTC) - HOUR]
