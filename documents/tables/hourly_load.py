"""Reads hourly load: a time, or a date and an hour, with MW."""

from datetime import datetime, timedelta, tzinfo

from documents.numbers import quote
from documents.peak_hours import EASTERN
from documents.tables.dates import DateOrder
from documents.tables.errors import TableError
from documents.tables.figures import Figures
from documents.tables.header import Field, read_table
from documents.tables.hour_labels import advice_on_repeat, starts_by_row
from documents.tables.load import Hour, HourlyLoad, describe_hours

MAX_YEARS = 25

_ZONE = "(local|e[psd]?t|eastern|prevailing)*(time)?"
_STAMP = "(local)?(date(and)?time|timestamp|datehour)(hour)?"
_EDGE = "(hour|hr|interval|period)"
_END, _START = "end(ing)?", "(begin(ning)?|start(ing)?)"
_START_OR_END_TIME = [f"{edge}(date)?time{_ZONE}(utc|gmt)?" for edge in (_START, _END)]
_DATETIME = Field(
    "datetime",
    [
        f"{_STAMP}({_END})?{_ZONE}|localtimeatendofhour",
        f"{_STAMP}{_START}{_ZONE}",
        f"{_STAMP}({_END}|{_START})?(utc|gmt)",
        f"(local|operating|market|flow|delivery|trade|load|usage)?date{_ZONE}(utc|gmt)?",
        "(operating|market)?day",
        f"({_EDGE}{_END}|he){_ZONE}(utc|gmt)?",
        f"({_EDGE}{_START}|hb|time|hour){_ZONE}(utc|gmt)?",
        *_START_OR_END_TIME,
    ],
)
_HOUR = Field(
    "hour",
    [
        f"({_EDGE}{_END}|he){_ZONE}(utc|gmt)?",
        f"({_EDGE}{_START}|hb|hour|hr|time){_ZONE}(utc|gmt)?",
        *_START_OR_END_TIME,
    ],
    required=False,
)
_MW = Field(
    "mw",
    ["(load|demand)?mwh?|load|demand", ".*(mwh?|megawatts?)", ".*(load|demand)([kg]wh?)?|.*[kg]wh?|energy|usage|value"],
    unit="MW",
    wrong_unit=r"[kg]wh?(?![a-z])|kilowatt|gigawatt|\$",
)


def read_hourly_load(data: bytes, *, zone: tzinfo = EASTERN, date_order: DateOrder | None = None) -> HourlyLoad:
    """A time is the end of its hour in `zone`, unless it has an offset or its title says "beginning" or "UTC".

    Gaps do not raise: see the result's `missing`, which its `notes` also mention.
    """
    table = read_table(data, [_DATETIME, _HOUR, _MW])
    stamp, mw = table.columns["datetime"], table.columns["mw"]
    figures = Figures(table, [mw])
    rows: dict[datetime, int] = {}
    hours, empty = [], []
    for line, starts in starts_by_row(table, zone, date_order):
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
            advice = advice_on_repeat(starts[0], zone) if len(starts) == 1 else ""
            table.fault(line.number, stamp, f"This repeats {earlier}: {describe_hours(starts, zone)[0]}.{advice}")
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
