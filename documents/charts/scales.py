"""Axes: where a value falls between 0 and 1, and which round values to label."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any

from documents.charts.description import X


@dataclass(frozen=True)
class Scale:
    place: Callable[[Any], float]
    ticks: list[tuple[float, str]]
    band: float = 0  # The width of one category.


def number_scale(values: Sequence[Any], *, most_ticks: int, round_ends: bool) -> Scale:
    low, high = float(min(values)), float(max(values))
    whole = all(value == int(value) for value in values)
    if high - low <= abs(high) * 1e-9:
        margin = max(abs(high) * 0.05, 1) if whole else abs(high) * 0.05
        low, high = (low - margin if low else 0), high + margin
    rough = (high - low) / most_ticks
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough), int(whole))
    if round_ends:
        low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    marks = [count * step for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]

    def place(value: Any) -> float:
        return (float(value) - low) / (high - low)

    return Scale(place, [(place(mark), _number_label(mark, step)) for mark in marks])


def matching_scale(values: Sequence[Any], steps: int) -> Scale:
    """One that includes zero and has that many round steps, two or more, so that it can share another axis's grid."""
    low, high = min(float(min(values)), 0), max(float(max(values)), 0)
    power = 10.0 ** math.floor(math.log10((high - low or 1) / steps))
    sizes = (power * factor for factor in (1, 2, 3, 4, 5, 10, 20, 30))
    step = next(size for size in sizes if (math.floor(low / size) + steps) * size > high)
    start = math.floor(low / step) * step
    ticks = [(count / steps, _number_label(start + count * step, step)) for count in range(steps + 1)]
    return Scale(lambda value: (float(value) - start) / (steps * step), ticks)


def _number_label(value: float, step: float) -> str:
    unit, suffix = (1e9, "B") if step >= 1e8 else (1e6, "M") if step >= 1e5 else (1, "")
    places = max(0, -math.floor(math.log10(step / unit) + 1e-9))
    return f"{value / unit:z,.{places}f}{suffix}" if value or not suffix else "0"


def category_scale(values: Sequence[X]) -> Scale:
    distinct: list[Any] = list(dict.fromkeys(values))
    if not any(isinstance(value, str) for value in distinct):
        distinct.sort()
    months = all(type(value) is date and value.day == 1 for value in distinct)
    places = {value: (index + 0.5) / len(distinct) for index, value in enumerate(distinct)}
    ticks = [(place, f"{value:%b %Y}" if months else str(value)) for value, place in places.items()]
    return Scale(places.__getitem__, ticks, band=1 / len(distinct))


def time_scale(values: Sequence[Any], *, most_ticks: int) -> Scale:
    zone: tzinfo = getattr(values[0], "tzinfo", None) or UTC

    def seconds(value: date) -> float:
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()

    low, high = min(map(seconds, values)), max(map(seconds, values))
    timed = any(isinstance(value, datetime) for value in values)
    if low == high:
        return Scale(lambda _: 0.5, [(0.5, f"{values[0]:%b %d, %H:%M}" if timed else f"{values[0]:%b %d, %Y}")])

    def place(value: date) -> float:
        return (seconds(value) - low) / (high - low)

    first, last = datetime.fromtimestamp(low, zone), datetime.fromtimestamp(high, zone)
    marks = _time_marks(first, last, timedelta(seconds=high - low) / most_ticks, timed=timed)
    ticks = [(place(mark), label) for mark, label in marks if 0 <= place(mark) <= 1]
    return Scale(place, ticks or [(0, f"{first:%H:%M:%S}" if timed else f"{first:%b %d, %Y}")])


def _time_marks(first: datetime, last: datetime, rough: timedelta, *, timed: bool) -> list[tuple[date, str]]:
    if rough > timedelta(days=14):
        step = next((months for months in (1, 2, 3, 6) if months * 31 >= rough.days), 12 * math.ceil(rough.days / 366))
        counts = range(first.year * 12, last.year * 12 + last.month, step)
        months = [date(count // 12, count % 12 + 1, 1) for count in counts]
        return [(month, f"{month:%Y}" if step >= 12 else f"{month:%b %Y}") for month in months]
    choices = [timedelta(minutes=minutes) for minutes in (1, 5, 15, 30, 60, 180, 360, 720) if timed]
    gap = next(gap for gap in [*choices, *(timedelta(days=days) for days in (1, 2, 7, 14))] if gap >= rough)
    midnight = datetime.combine(first.date(), time(), first.tzinfo)
    marks = [midnight + count * gap for count in range((last - midnight) // gap + 1)]
    return [(mark, f"{mark:%H:%M}" if mark.hour or mark.minute else f"{mark:%b} {mark.day}") for mark in marks]
