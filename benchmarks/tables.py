"""Importing hourly load takes time in proportion to its length."""

import random
from datetime import date
from typing import Any

from benchmarks.measure import cpu_seconds, result
from documents.peak_hours import EASTERN, HOUR, month_bounds
from documents.tables import read_hourly_load


def _load_file(years: int) -> bytes:
    """Whole years in shuffled order, as hour-ending local times with every clock change."""
    start, end = month_bounds(date(2014, 1, 1))[0], month_bounds(date(2014 + years, 1, 1))[0]
    chance = random.Random(years)
    rows = [
        f"{(start + count * HOUR).astimezone(EASTERN) + HOUR:%Y-%m-%d %H:%M:%S},{chance.uniform(1200, 3400):.1f}"
        for count in range((end - start) // HOUR)
    ]
    chance.shuffle(rows)
    return "\n".join(["Datetime,MW", *rows]).encode()


def _seconds(data: bytes) -> float:
    return cpu_seconds(lambda: read_hourly_load(data).as_json())


def run() -> list[dict[str, Any]]:
    one_year, ten_years = _seconds(_load_file(1)), _seconds(_load_file(10))
    return [result("Hourly load, ten years against one: CPU time", ten_years / one_year, 15)]
