"""Which hour a row of hourly load means: its edge, its zone, and the two nights on which the clocks change."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, partial

from documents.numbers import quote
from documents.peak_hours import EASTERN, HOUR
from documents.tables.dates import EST, Clock, DateOrder, parse_clock, parse_date, settle_order, split_stamp
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Line
from documents.tables.header import squash
from documents.tables.table import Table

_HOUR_NUMBER = re.compile(r"(?:h[eb]? ?)?([0-9]{1,2})(?:00|\.0+|\*)?", re.IGNORECASE)
_EST_ALL_YEAR = "put “EST all year” in brackets after the title"


@dataclass(frozen=True)
class _Convention:
    """What the titles say. Where they say neither "beginning" nor "ending", a time ends its hour."""

    zone: tzinfo
    beginning: bool
    ending: bool
    says_standard: bool  # People also write EST for Eastern time of any season.


def starts_by_row(table: Table, zone: tzinfo, date_order: DateOrder | None) -> Iterator[tuple[Line, list[datetime]]]:
    """Each row with the UTC instants at which its hour can start: two on the autumn night, none if it is faulty."""
    stamp = table.columns["datetime"]
    parts = {text: split_stamp(text) for text in table.texts(stamp)}
    timed = any(clock and not re.fullmatch(r"[0:.]+Z?|12:00(:00)? ?AM", clock) for _, clock in parts.values())
    hour = None if timed else table.columns.get("hour")
    convention = _convention(table, [stamp] if hour is None else [stamp, hour], zone)
    day_of = cache(partial(parse_date, order=settle_order(table, stamp, date_order)))
    clock_of = cache(partial(_parse_hour, beginning=convention.beginning))
    if hour is None and not any(clock for _, clock in parts.values()):
        for line in table.lines:
            table.read(line, stamp, day_of)
        table.finish()
        raise TableError("The dates have no times of day. Add them, or add a column “Hour ending” with 1 to 24.")

    recent: list[tuple[date, timedelta]] = []
    in_doubt = convention.says_standard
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
                starts = _instants(day, clock, convention)
            except ValueError as error:
                table.fault(line.number, stamp if hour is None else hour, str(error))
            recent = [*recent[-1:], (day, clock.since_midnight)]
            if in_doubt and starts and not clock.zone and starts[0].astimezone(zone).dst():
                in_doubt = False
                title = quote(table.titles[stamp if hour is None else hour])
                table.notes.append(
                    f"{title} is read as daylight time in summer. If these clocks never change, {_EST_ALL_YEAR}."
                )
        yield line, starts


def advice_on_repeat(start: datetime, zone: tzinfo) -> str:
    """Next to a change of the clocks, a repeat mostly means that the whole file follows another convention."""
    now, next_hour, after = (bool((start + count * HOUR).astimezone(zone).dst()) for count in range(3))
    if next_hour and not now and zone == EASTERN:
        return f" The clocks went forward that night. If this file's never change, {_EST_ALL_YEAR}."
    if now and next_hour and not after:
        return " If it comes twice because the clocks went back, put “beginning” or “ending” in the title."
    return ""


def _convention(table: Table, columns: list[int], zone: tzinfo) -> _Convention:
    """A hint that goes unheeded would shift every hour."""
    titles = " ".join(table.titles[column] for column in columns).lower().replace("_", " ")
    beginning, ending = bool(re.search("begin|start|hb", titles)), bool(re.search(r"end|\bhe\b", titles))
    if not beginning and not ending and re.search("hourbegin|hourstart", squash(table.heading)):
        cause = "The text above the header speaks of hours beginning. Put “beginning” or “ending” in this title."
    elif zone == EASTERN and re.search(r"\b([cmp][sdp]?t|central|mountain|pacific|ces?t)\b", titles):
        cause = "These times are not Eastern. Convert them, or give each its offset, like 2024-01-31T13:00-06:00."
    elif re.search(r"(utc|gmt) ?[-+−] ?\d", titles):
        cause = "Give the offset with each time instead of in the title, like 2024-01-31T13:00-05:00."
    else:
        zone = UTC if re.search("utc|gmt", titles) else EST if "est all year" in titles else zone
        return _Convention(zone, beginning, ending, zone == EASTERN and bool(re.search(r"\best\b|standard", titles)))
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


def _instants(day: date, clock: Clock, convention: _Convention) -> list[datetime]:
    # A spreadsheet that adds 1/24 to each row drifts by a few milliseconds.
    since_midnight = timedelta(seconds=round(clock.since_midnight.total_seconds()))
    if since_midnight % HOUR:
        raise ValueError("The time is not on the hour. The table needs one row for each hour.")
    # Arithmetic within a zone is by the wall clock, which is how "hour ending" is counted.
    label = datetime.combine(day, time(), clock.zone or convention.zone) + since_midnight
    wall = label if convention.beginning else label - HOUR
    first, second = wall.astimezone(UTC), wall.replace(fold=1).astimezone(UTC)
    if first.minute:
        raise ValueError("The time's offset does not put it on the hour.")
    if first == second and convention.ending and not convention.beginning:
        # By the clock on the wall, it is 01:00 at which two hours end on the autumn night.
        second = max(first, label.replace(fold=1).astimezone(UTC) - HOUR)
    if first <= second:
        return [first] if first == second else [first, second]
    if convention.beginning:
        raise ValueError("This hour does not exist: the clocks went forward.")
    # The hour before the clocks go forward ends at 02:00 by the old time and at 03:00 by the new. Files use either.
    return [label.astimezone(UTC) - HOUR]
