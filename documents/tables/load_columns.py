"""Which columns of a load file hold its times and its load."""

import re
from datetime import UTC, datetime, time, tzinfo
from functools import lru_cache, partial

from documents.numbers import quote
from documents.peak_hours import HOUR
from documents.tables.dates import parse_clock, parse_date, split_stamp
from documents.tables.errors import Problem, TableError
from documents.tables.header import Field, rank
from documents.tables.hour_labels import Starts, edges_in, says_utc, split_mark
from documents.tables.row_filter import some_of
from documents.tables.table import Table

_ZONE = "(local|e[psd]?t|eastern|prevailing)*(time)?"
_STAMP = "(local)?(date(and)?time|timestamp|datehour)(hour)?"
_EDGE = "(hour|hr|interval|period)"
_END, _START = "end(ing)?", "(begin(ning)?|start(ing)?)"
_START_OR_END_TIME = [f"{edge}(date)?time{_ZONE}(utc|gmt)?" for edge in (_START, _END)]
_FIGURE = re.compile(r"[-+−($ ]*[0-9.,][0-9.,'’\s]*([eE][-+]?[0-9]+)?\)?")
_UNIT_AS_A_WORD = re.compile(
    r"(?<![A-Za-z])(?i:[mkg]wh?|megawatts?)|(?<=[a-z])(MW|Mw|kW)|(?i:load|demand|energy|usage|value)"
)
# Beside another column of figures, these are no likelier than it to be the load that is wanted.
_OTHER_LOAD = re.compile(r"forecast|loss|total|rto(?![a-z])|pjm|system|generat|peak|capacity|solar|wind", re.IGNORECASE)
_NO_RIVAL = re.compile(r"forecast|temp|°|humid|price|lmp|cost|\$|%|count|customers|(id|code|number)$", re.IGNORECASE)
_parse_clock, _parse_date = lru_cache(64)(parse_clock), lru_cache(64)(parse_date)

DATETIME = Field(
    "datetime",
    [
        f"{_STAMP}({_END})?{_ZONE}|localtimeatendofhour",
        f"{_STAMP}{_START}{_ZONE}",
        f"{_STAMP}({_END}|{_START})?(utc|gmt)",
        f"(local|operating|opr|market|flow|delivery|trade|load|usage|data)?(date|dt){_ZONE}(utc|gmt)?",
        "(operating|oper|market)?day(ofmonth)?|dy|dd",
        f"({_EDGE}{_END}|he){_ZONE}(utc|gmt)?",
        f"({_EDGE}{_START}|hb|time|hour){_ZONE}(utc|gmt)?",
        *_START_OR_END_TIME,
        f"(utc|gmt|local).*(time|hour|{_END}|{_START}).*|period|.*(datetime|timestamp).*",
        f"{_END}|{_START}",
    ],
    several=1,
)
_HOUR = Field(
    "hour",
    [
        f"({_EDGE}{_END}|he){_ZONE}(utc|gmt)?",
        f"({_EDGE}{_START}|hb|hour|hr|time){_ZONE}(utc|gmt)?",
        *_START_OR_END_TIME,
        "hour(number|ofday)|oprhr",
    ],
    required=False,
)
_DATE = [
    DATETIME,
    Field("year", ["year|yr|yyyy"], False, several=1, in_key=True),
    Field("month", ["month|mon?|mm"], False, several=1, in_key=True),
]
_LOAD_PATTERNS = [
    "(load|demand)?mwh?|load|demand",
    ".*(mwh?|megawatts?)",
    ".*(load|demand)([kg]wh?)?|.*[kg]wh?|energy|usage|value",
]
_WRONG_UNIT = r"[kg]wh?(?![a-z])|kilowatt|gigawatt|\$"
MW = Field("mw", _LOAD_PATTERNS, unit="MW", wrong_unit=_WRONG_UNIT, option="--column")
HOUR_COLUMNS = Field(
    "hours",
    [rf"([mk]wh?|ept)?(h[ebr]?|(hour|hr)({_END}|{_START})?)?\d\d?(00){{0,2}}([ap]m)?(dst|x)?([mk]wh?)?"],
    unit="MW",
    wrong_unit=_WRONG_UNIT,
    several=23,
)
WIDE = [*_DATE, HOUR_COLUMNS]
LONG = [*_DATE, _HOUR, MW]
# No title says "load": each zone's column may bear only its name.
UNNAMED = [*_DATE, _HOUR, Field("mw", [r"[^\W\d].*"], several=1, option="--column")]


def holds_figures(table: Table, column: int) -> bool:
    texts = [text for line in table.lines[:: len(table.lines) // 200 + 1] if (text := line.cell(column))]
    return 2 * sum(bool(_FIGURE.fullmatch(text)) for text in texts) > len(texts)


def time_like(table: Table) -> set[int]:
    """Every column that says when, used or not."""
    fields = [*_DATE, _HOUR]
    titled = {
        index for index, title in enumerate(table.titles) if any(rank(title, each) is not None for each in fields)
    }
    used = {column for name, column in table.columns.items() if name != "mw"}
    # DAY is also the name of Dayton's zone.
    dayton = {index for index in titled - used if table.titles[index] == "DAY" and "month" not in table.columns}
    return (titled - dayton) | used


def choose_load(table: Table) -> None:
    """Take a column unasked only if its title says that it is the load, and no other has as good a claim."""
    if "mw" in table.reading.choices.columns:
        return
    times, matched = time_like(table), table.matches["mw"]
    figures = [
        index
        for index, title in enumerate(table.titles)
        if title and index not in times and holds_figures(table, index)
    ]
    title = table.titles[matched[0]]
    others = [table.titles[index] for index in figures if index != matched[0]]
    fit = rank(title, MW)
    has_rival = any(rank(other, MW) is not None for other in others)
    plainly_named = fit == 0 or (fit is not None and (not others or (_UNIT_AS_A_WORD.search(title) and not has_rival)))
    rivals = [other for other in others if not _NO_RIVAL.search(other)]
    if len(matched) == 1 and plainly_named and not (rivals and _OTHER_LOAD.search(title)):
        if rivals:
            table.reading.warnings.append(f"{quote(title)} is read as the load, and not {some_of(rivals)}.")
        return
    names = [table.titles[index] for index in figures or matched]
    cause = f"{some_of(names, 30)} could each be the load. Choose one."
    if len(names) == 1:
        cause = f"No title says which column is the load. Choose it, if it is {quote(names[0])}."
    raise TableError([Problem(cause, table.header_row, option="--column TITLE")])


def choose_time(table: Table) -> list[int]:
    """Prefer UTC, which is never in doubt on the autumn night. Returns the other columns with a date and time."""
    choices, matched = table.reading.choices, table.matches["datetime"]
    stamps = [
        index
        for index, title in enumerate(table.titles)
        if rank(title, DATETIME) is not None
        and any(split_stamp(line.cell(index))[1].strip("0:") for line in table.lines[:100])
    ]
    if "datetime" not in choices.columns:
        wants_utc = choices.zone in (None, "UTC")
        fitting = [index for index in stamps if says_utc(table.titles[index]) == wants_utc]
        if fitting and (wants_utc or matched[0] not in fitting):
            # A UTC column that does not say its edge must not lose the one that the local time names.
            named = [index for index in fitting if any(edges_in(table.titles[index]))]
            if named or not any(edges_in(table.titles[matched[0]])):
                table.columns["datetime"] = (named or fitting)[0]
        elif len(matched) > 1 and not set(matched) <= set(stamps) and not holds_figures(table, matched[0]):
            if any(table.texts(index) != table.texts(matched[0]) for index in matched):
                cause = f"{some_of([table.titles[index] for index in matched])} could each be the date. Choose one."
                raise TableError([Problem(cause, table.header_row, option=DATETIME.option_to_choose())])
        elif stamps and matched[0] not in stamps and "hour" not in table.columns:
            table.columns["datetime"] = stamps[0]
    return [index for index in stamps if index != table.columns["datetime"]]


def compare_times(table: Table, others: list[int], starts: list[Starts], zone: tzinfo) -> None:
    """Another time agrees if it is the start or the end of the same hour. Equal rivals must agree."""
    used = table.columns["datetime"]
    rows = table.first_rows(used).values() if others else ()
    for column in others:
        title = table.titles[column]
        clocks, edges = UTC if says_utc(title) else zone, edges_in(title)
        agrees = partial(_agrees, zone=clocks, beginning=edges[0], ending=edges[1])
        differing = [
            table.lines[at].number for at in rows if starts[at] and not agrees(table.lines[at].cell(column), starts[at])
        ]
        if not differing:
            continue
        cause = (
            f"{quote(title)} disagrees with {quote(table.titles[used])} on {len(differing):,} of {len(rows):,} times"
        )
        if column in table.matches["datetime"] and not says_utc(table.titles[used]):
            table.fault(differing[0], column, f"{cause}. Choose one.", DATETIME.option_to_choose())
        else:
            table.reading.warnings.append(f"{cause}, first in row {differing[0]}. The latter is used.")


def _agrees(text: str, starts: Starts, *, zone: tzinfo, beginning: bool, ending: bool) -> bool:
    day, clock_text = split_stamp(split_mark(text)[0])
    for order in ("mdy", "dmy"):
        try:
            clock = _parse_clock(clock_text or "00:00")
            label = datetime.combine(_parse_date(day, order), time()) + clock.since_midnight
        except ValueError:
            continue
        for start in starts:
            begins = start.astimezone(clock.zone or zone).replace(tzinfo=None)
            if label == begins and not ending:
                return True
            if not beginning and label in (
                begins + HOUR,
                (start + HOUR).astimezone(clock.zone or zone).replace(tzinfo=None),
            ):
                return True
    return False
