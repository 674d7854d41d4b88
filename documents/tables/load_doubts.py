"""Signs, in the hours that were read, that the file means something else."""

from collections.abc import Iterator
from datetime import UTC
from decimal import Decimal
from statistics import median_low

from documents.peak_hours import HOUR
from documents.tables.choices import Reading
from documents.tables.hour_labels import edges_in
from documents.tables.load import HourlyLoad, describe_hours

_SPIKE = 5  # Times the median. A zone's peak is about twice its median.


def doubts(load: HourlyLoad, reading: Reading) -> Iterator[str]:
    """Less than a day shows nothing."""
    if len(day := load.average_day) == 24:
        yield from _about_the_zone(day, reading)
        yield from _about_the_edge(load, reading)
        yield from _about_odd_hours(load)


def _about_the_zone(day: dict[int, Decimal], reading: Reading) -> Iterator[str]:
    """Load is lowest before dawn."""
    high, low = max(day, key=day.__getitem__), min(day, key=day.__getitem__)
    if day[high] > day[low] * Decimal("1.05") and (high >= 22 or high <= 5 or (high >= 20 and 7 <= low <= 12)):
        question = "Are the times really in UTC?" if reading.used["zone"] == "UTC" else "Are the times in UTC?"
        yield f"The average day peaks at night, at {high}:00, and is lowest at {low}:00. {question}"


def _about_the_edge(load: HourlyLoad, reading: Reading) -> Iterator[str]:
    """Files hold whole days, though an export may stop at the latest hour."""
    titles = " ".join(title for name, title in reading.used["columns"].items() if name != "mw")
    if any(edges_in(titles)) and not reading.choices.edge:
        return
    edge = reading.used["edge"]
    other, hour, first, last = (
        ("beginning", 23, "00:00", "23:00") if edge == "ending" else ("ending", 1, "01:00", "24:00")
    )
    ends = (load.hours[0].start, load.hours[-1].start + HOUR)
    for zone in [load.zone, UTC] if reading.used["zone"] == "UTC" else [load.zone]:
        begins, stops = (end.astimezone(zone).hour for end in ends)
        if 0 in (begins, stops):
            return
        if begins == hour:
            span = f"run from {first} to {last}" if stops == hour else f"start at {first}"
            aside = ", which is right for EIA's files" if zone is UTC and edge == "ending" else ""
            yield f"The times {span}, which suggests hour {other}. They are read as hour {edge}{aside}."
            return


def _about_odd_hours(load: HourlyLoad) -> Iterator[str]:
    """Meters write 0 or 999999 for an hour that they lack."""
    usual = median_low(mw for _, mw in load.hours)
    odd = {
        "no load": [start for start, mw in load.hours if not mw],
        f"over {_SPIKE} times the usual load": [start for start, mw in load.hours if mw > usual * _SPIKE],
    }
    for name, starts in odd.items():
        if usual and starts:
            first = describe_hours(starts, load.zone)[0]
            yield f"Hours with {name}: {len(starts):,}, first {first}. They count. For a gap, empty the cell."
