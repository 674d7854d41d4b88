"""Which hour a row of hourly load means: its edge, its zone, and the two nights on which the clocks change."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache, partial
from itertools import pairwise
from zoneinfo import ZoneInfo

from documents.numbers import quote
from documents.peak_hours import EASTERN, HOUR
from documents.tables.choices import DateOrder, Hour25, squash
from documents.tables.dates import EST, Clock, month_number, parse_clock, parse_date, settle_order, split_stamp
from documents.tables.errors import Doubt, Problem, TableError
from documents.tables.grid import Line
from documents.tables.table import Table

Starts = list[datetime]  # The UTC instants at which an hour can start: two on the autumn night, none if it is faulty.

_HOUR_NUMBER = re.compile(r"(?:(?:h[ebr]?|hour)[ _]?)?([0-9]{1,2})(?:00)?(?:[.,]0+)?", re.IGNORECASE)
_MARK = re.compile(r"(?<=[0-9m])\s*\(?(dst|\*|x)\)?$", re.IGNORECASE)
_NEVER_CHANGE = "choose their zone: UTC, or “EST all year”"
_ZONE_OPTION = "--zone UTC, or --times-in EST"
_UTC = r"(?<![a-z])(utc|gmt)(?![a-z])|universal time|greenwich"
_LOCAL = r"\b(e[sdp]?t|eastern( \w+)? time|local|prevailing)\b"
_NOT_EASTERN = r"\b([cmp][sdp]t|(central|mountain|pacific)( \w+)? time|ces?t|(times?|zone):? (in |are )?\(?[cmp]t)\b"
_OFFSET = re.compile(r"(z|utc|gmt|e[sd]t|[-+][0-9:]+)$", re.IGNORECASE)
# The zone of a remark such as "Exported 2024-07-18 09:30 UTC" says nothing about the rows.
_EXPORT_TIME = re.compile(
    r"(generated|exported|printed|created|retrieved|updated|downloaded|run|as of)\b.*?\d:\d\d\S* ?([ap]m )?\(?[a-z]*"
)


@dataclass(frozen=True)
class Convention:
    """What was chosen, or else what the titles say. Where nothing says "beginning", a time ends its hour."""

    zone: tzinfo
    beginning: bool
    ending: bool
    says_standard: bool  # People also write EST for Eastern time of any season.


def starts_by_row(table: Table, zone: tzinfo, date_order: DateOrder | None) -> Iterator[tuple[Line, Starts]]:
    """Each row with the instants at which its hour can start."""
    return zip(table.lines, starts_of_rows(table, zone, date_order), strict=True)


def starts_of_rows(table: Table, zone: tzinfo, date_order: DateOrder | None) -> list[Starts]:
    """Each distinct time is worked out once, however many rows have it."""
    stamp, stamps = table.columns["datetime"], date_texts(table)
    parts = {text: split_stamp(split_mark(text)[0]) for text in dict.fromkeys(stamps)}
    timed = any(clock and not re.fullmatch(r"[0:.]+Z?|12:00(:00)? ?AM", clock) for _, clock in parts.values())
    spare = table.columns.pop("hour", None) if timed else None
    hour = table.columns.get("hour")
    convention = convention_of(
        table,
        [stamp] if hour is None else [stamp, hour],
        zone,
        begins=spare is not None and _numbers_the_next_hour(table, spare, [parts[text][1] for text in stamps]),
        has_offsets=timed and all(_OFFSET.search(clock) for _, clock in parts.values()),
    )
    day_of = cache(partial(parse_date, order=settle_order(table, stamp, date_order)))
    hour_25 = table.reading.choices.hour_25
    clock_of = cache(partial(parse_hour, beginning=convention.beginning, hour_25=hour_25))
    if hour is None and not any(clock for _, clock in parts.values()):
        for line in table.lines:
            table.read(line, stamp, day_of)
        table.finish()
        raise TableError("The dates have no times of day. Add them, or add a column “Hour ending” with 1 to 24.")

    keys = stamps if hour is None else list(map("\0".join, zip(stamps, _hour_texts(table, hour), strict=True)))
    starts: dict[str, Starts] = {}
    faults: dict[str, tuple[int, ValueError]] = {}
    recent: list[tuple[date, timedelta]] = []
    in_doubt = convention.says_standard
    for key in dict.fromkeys(keys):
        text, _, hour_text = key.partition("\0")
        starts[key], column = [], stamp
        try:
            day = day_of(_filled(parts[text][0]))
            column = stamp if hour is None else hour
            # Spreadsheets leave the time off at midnight.
            clock = clock_of(parts[text][1] or "00:00" if hour is None else _filled(split_mark(hour_text)[0]))
            before, recent = recent, [*recent[-1:], (day, clock.since_midnight)]
            evening = [(day, 22 * HOUR), (day, 23 * HOUR), (day, timedelta(0))]
            if [*before, recent[-1]] in (evening, evening[::-1]):
                raise ValueError("00:00 follows 23:00 of the same date. Write 24:00, or the next day's date.")
            starts[key] = instants(day, clock, convention, hour_25)
        except ValueError as error:
            faults[key] = (column, error)
            continue
        if in_doubt and not clock.zone and starts[key][0].astimezone(zone).dst():
            in_doubt = False
            table.notes.append(
                f"{quote(table.titles[column])} is read as daylight time in summer. "
                "If these clocks never change, choose the zone “EST all year”."
            )
    for line, key in zip(table.lines, keys, strict=True) if faults else ():
        if key in faults:
            column, fault = faults[key]
            table.fault(line.number, column, str(fault), getattr(fault, "option", ""))
    _settle_autumn_hours(table, starts, keys)
    return list(map(starts.__getitem__, keys))


def _numbers_the_next_hour(table: Table, column: int, clocks: list[str]) -> bool:
    """Whether a column has hour 1 beside 00:00, and so on, which shows that the times begin their hours."""
    if says_utc(table.titles[column]) != says_utc(table.titles[table.columns["datetime"]]):
        return False
    pairs = Counter(zip(clocks, table.texts(column), strict=True))
    agreeing = 0
    for (clock, number), count in pairs.items():
        with suppress(ValueError):
            ends = parse_hour(number, beginning=False).since_midnight
            agreeing += count * (ends - parse_clock(clock or "00:00").since_midnight == HOUR)
    return 2 * agreeing > len(clocks)  # The days on which the clocks change may be numbered otherwise.


def _hour_texts(table: Table, column: int) -> list[str]:
    """A spreadsheet may group the hours 1000 to 2400 as thousands."""
    texts = table.texts(column)
    if any(re.fullmatch(r"[12]\D[1-9]00", text) for text in set(texts)):
        return [re.sub(r"(?<=^[12])\D(?=\d00$)", "", text) for text in texts]
    return texts


def date_texts(table: Table) -> list[str]:
    """Each row's date, put together if its year, month and day have a column each."""
    days = table.texts(table.columns["datetime"])
    apart = {"year", "month"} <= table.columns.keys() and any(re.fullmatch(r"\d\d?([.,]0+)?", day) for day in days[:50])
    if not apart:
        table.columns.pop("year", None)
        table.columns.pop("month", None)
        return days
    return list(map(cache(_joined), table.texts(table.columns["year"]), table.texts(table.columns["month"]), days))


def _joined(year: str, month: str, day: str) -> str:
    # A spreadsheet may have formatted these as figures: 2,024 or 15.00.
    year, day = (re.sub(r"[.,]0{1,2}$|(?<=^\d)[,. ](?=\d{3})", "", part) for part in (year, day))
    try:
        return f"{'20' * (len(year) == 2)}{year}-{month_number(month)}-{day}"
    except ValueError:
        return f"{year}-{month}-{day}"


def _filled(text: str) -> str:
    if not text:
        raise ValueError("The cell is empty.")
    return text


def split_mark(text: str) -> tuple[str, str]:
    """A time, and the mark that tells the autumn night's two apart, as in `02:00 DST` or `HE02*`."""
    mark = _MARK.search(text, max(len(text) - 8, 0))
    return (text[: mark.start()], mark[1].upper()) if mark else (text, "")


def _settle_autumn_hours(table: Table, starts: dict[str, Starts], keys: list[str]) -> None:
    """Operators mark the second hour, even with "DST". That means daylight time only if the file shows so."""
    known = [key for key, each in starts.items() if each]
    steps = [(starts[before][0], starts[after][0]) for before, after in pairwise(known)]
    forwards, backwards = all(a <= b for a, b in steps), all(a >= b for a, b in steps)
    twice = [key for key in known if len(starts[key]) == 2]
    nights = {key: starts[key] for key in twice}
    # A file that marks all its summer hours marks the hour before this one too.
    earlier = {night[0] - HOUR for night in nights.values()}
    marks_summer = any(starts[key][0] in earlier and split_mark(key)[1] == "DST" for key in known)
    if backwards and sum(a > b for a, b in steps) > 1:
        counts = Counter(keys)
        starts.update({key: nights[key][::-1] for key in twice if counts[key] > counts[known[0]]})
    for key in twice:
        if mark := split_mark(key)[1]:
            twins = [other for other in twice if other != key and nights[other] == nights[key]]
            comes_first = forwards and any(twice.index(other) > twice.index(key) for other in twins)
            daylight = mark == "DST" and (marks_summer or comes_first)
            starts[key] = [nights[key][not daylight]]
            starts.update({other: [nights[key][daylight]] for other in twins})
            which, label = "first" if daylight else "second", quote(key.replace("\0", " "))
            table.notes.append(f"{label} is read as the {which} of the two hours on the night the clocks go back.")


def advice_on_repeat(start: datetime, zone: tzinfo) -> str:
    return repeat_advice(start, zone)[0]


def repeat_advice(start: datetime, zone: tzinfo) -> tuple[str, str]:
    """Next to a change of the clocks, a repeat mostly means that the whole file follows another convention."""
    now, next_hour, after = (bool((start + count * HOUR).astimezone(zone).dst()) for count in range(3))
    if next_hour and not now:
        return f" The clocks went forward that night. If this file's never change, {_NEVER_CHANGE}.", _ZONE_OPTION
    if now and next_hour and not after:
        advice = " If it comes twice because the clocks went back, choose whether a time begins or ends its hour."
        return advice, "--edge beginning or ending"
    return "", ""


def says_utc(title: str) -> bool:
    return bool(re.search("utc|gmt", title.lower()))


def edges_in(titles: str) -> tuple[bool, bool]:
    """Whether they say "beginning", and whether "ending"."""
    words = titles.lower().replace("_", " ")
    return bool(re.search("begin|start|hb", words)), bool(re.search(r"(?<!cal)(?<!week)end|\bhe(\b|\d)", words))


def convention_of(
    table: Table, columns: list[int], zone: tzinfo, *, begins: bool = False, has_offsets: bool = False
) -> Convention:
    """A hint that goes unheeded would shift every hour. The keywords are what the rows themselves show."""
    reading, titles = table.reading, " ".join(table.titles[column] for column in columns).lower().replace("_", " ")
    heading = _EXPORT_TIME.sub("", table.heading.lower().replace("_", " "))
    beginning, ending = edges_in(titles)
    if begins and not beginning and not ending:
        beginning = True
        table.notes.append("The column of hours numbers each row one hour after its time, so a time begins its hour.")
    if not beginning and not ending:
        said = [
            bool(re.search(f"(hour|interval){edge}|{edge}(ning|ing)?of(the|each)?hour", squash(heading)))
            for edge in ("(begin|start)", "end")
        ]
        if all(said) and not reading.choices.edge:
            cause = "The text around the table speaks of hours beginning and of hours ending. Choose one."
            raise TableError([Problem(cause, column=table.label(columns[-1]), option="--edge beginning or ending")])
        beginning, ending = said
    if edge := reading.choices.edge:
        if beginning != ending and beginning != (edge == "beginning"):
            reading.warnings.append(f"The file's titles say otherwise, but times are read as hour {edge}, as chosen.")
        beginning, ending = edge == "beginning", edge == "ending"
    if has_offsets:
        heading = ""
        if reading.choices.zone:
            reading.warnings.append("Each time gives its own zone or offset, so the zone chosen has no effect.")
    elif not re.search(f"{_UTC}|{_LOCAL}", titles):
        titles += _zone_column(table)
    try:
        said_zone, doubt = _zone_said(titles, "" if reading.zone_is_given else heading, zone), None
    except ValueError as error:
        said_zone, doubt = None, error
    if name := reading.choices.zone:
        chosen = {"UTC": UTC, "EST": EST}.get(name) or ZoneInfo(name)
        if said_zone and said_zone != chosen:
            reading.warnings.append(f"The file says {_name(said_zone)}, but its times are read in {name}, as chosen.")
        zone = chosen
    elif doubt:
        raise TableError([Problem(str(doubt), column=table.label(columns[-1]), option="--times-in ZONE")])
    else:
        zone = said_zone or zone
    reading.used |= {"zone": _name(zone), "edge": "beginning" if beginning else "ending"}
    standard = zone == EASTERN and not name and not re.search(r"\be[dp]t\b|daylight|prevailing", f"{titles} {heading}")
    standard = standard and bool(re.search(r"\best\b|standard", titles) or re.search(r"\best\b|standard time", heading))
    return Convention(zone, beginning, ending, standard)


def _zone_column(table: Table) -> str:
    """What a column of time zones says, to be read like a title."""
    for column, title in enumerate(table.titles):
        if re.fullmatch("timezone|tz", squash(title)):
            names = {text.lower() for text in set(table.texts(column)) if text}
            if len(set(map(says_utc, names))) > 1 and not table.reading.choices.zone:
                cause = "Some rows are in UTC and others are not. Give all the times in one zone."
                raise TableError([Problem(cause, column=table.label(column))])
            return " " + " ".join(sorted(names)).replace("_", " ")
    return ""


def _name(zone: tzinfo) -> str:
    return "EST" if zone == EST else str(zone)


def _zone_said(titles: str, heading: str, usual: tzinfo) -> tzinfo | None:
    """The columns' own titles come before the text above them."""
    if usual == EASTERN and re.search(
        r"\b([cmp][sdp]?t|central|mountain|pacific|ces?t|chicago|denver|los angeles)\b", titles
    ):
        raise ValueError("These times are not Eastern. Choose their zone.")
    if re.search(r"(utc|gmt) ?[-+−] ?\d", titles):
        raise ValueError("Choose the zone, or give the offset with each time, like 2024-01-31T13:00-05:00.")
    if says_utc(titles) or "est all year" in titles:
        return UTC if says_utc(titles) else EST
    if re.search(f"{_LOCAL}|eastern", titles):
        return None
    if usual == EASTERN and re.search(_NOT_EASTERN, heading):
        raise ValueError("The text around the table says that these times are not Eastern. Choose their zone.")
    if not re.search(_UTC, heading):
        return EST if "est all year" in heading else None
    if re.search(rf"{_LOCAL}|(utc|gmt) ?[-+−] ?\d|\b(not|from)( in)? (utc|gmt)", heading):
        raise ValueError("The text around the table speaks of UTC, and of another zone too. Choose the zone.")
    return UTC


def parse_hour(text: str, *, beginning: bool, hour_25: Hour25 | None = None) -> Clock:
    match = _HOUR_NUMBER.fullmatch(text)
    if not match:
        return parse_clock(text)
    number = int(match[1])
    if beginning and number > 23 + bool(hour_25):
        raise Doubt(f"An hour beginning is 0 to 23, not {number}.", "--edge ending")
    if not beginning and number == 0:
        cause = "An hour ending is 1 to 24. If these hours run from 0, choose “Hour beginning”."
        raise Doubt(cause, "--edge beginning")
    if number > 24 + bool(hour_25):
        advice = "On the night the clocks go back, give hour 2 twice, or choose what hour 25 is."
        raise Doubt(f"An hour ending is 1 to 24, not {number}. {advice}", "--hour-25 repeat or last")
    return Clock(number * HOUR)


def hours_of(day: date, zone: tzinfo) -> Starts:
    """The start of each of the day's 23, 24 or 25 hours."""
    first, end = (datetime.combine(each, time(), zone).astimezone(UTC) for each in (day, day + 24 * HOUR))
    return [first + count * HOUR for count in range((end - first) // HOUR)]


def instants(day: date, clock: Clock, convention: Convention, hour_25: Hour25 | None = None) -> Starts:
    """With `hour_25`, the days on which the clocks change may be numbered straight through."""
    if not hour_25 or clock.zone or clock.since_midnight % HOUR:
        return _instants(day, clock, convention)
    hours, index = hours_of(day, convention.zone), clock.since_midnight // HOUR - (not convention.beginning)
    if hour_25 == "last" and 0 <= index < len(hours):
        return [hours[index]]
    if index < 24:
        return _instants(day, clock, convention)[:1]
    if len(hours) < 25:
        raise ValueError("This day has no 25th hour: the clocks did not go back.")
    return [hours[2]]


def _instants(day: date, clock: Clock, convention: Convention) -> Starts:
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
        cause = f"This hour does not exist: the clocks went forward. If this file's never change, {_NEVER_CHANGE}."
        raise Doubt(cause, _ZONE_OPTION)
    # The hour before the clocks go forward ends at 02:00 by the old time and at 03:00 by the new. Files use either.
    return [label.astimezone(UTC) - HOUR]
