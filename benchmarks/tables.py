"""Reading hourly load: against its length, against `csv.reader`, and in memory with one zone of many kept."""

import csv
import io
import random
from collections import deque
from datetime import date, datetime
from functools import partial
from typing import Any

from benchmarks.measure import cpu_seconds, peak_bytes, result
from documents.peak_hours import EASTERN, HOUR, month_bounds
from documents.tables import Choices, Reading, read_hourly_load

DATA_MINER = "datetime_beginning_utc,datetime_beginning_ept,nerc_region,mkt_region,zone,load_area,mw,is_verified"
# Thirty load areas, as PJM has: two in the first zone, and their total.
AREAS = [
    "RFC,WEST,ATSI,OE",
    "RFC,WEST,ATSI,PAPWR",
    *(f"RFC,MIDATL,Z{n // 2},AREA{n}" for n in range(27)),
    "RTO,RTO,RTO,RTO",
]
ONE_ZONE = Choices(where={"zone": ["ATSI"]}, sum=["load_area"])
EVERY_ZONE = Choices(sum=["zone", "load_area"])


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


def _data_miner_year(areas: list[str]) -> bytes:
    def stamp(moment: datetime) -> str:
        return f"{moment.month}/{moment.day}/{moment.year} {(moment.hour - 1) % 12 + 1}:00:00 {moment:%p}"

    first, chance, rows = month_bounds(date(2023, 1, 1))[0], random.Random(1), [DATA_MINER]
    for start in (first + count * HOUR for count in range(8760)):
        times = f"{stamp(start)},{stamp(start.astimezone(EASTERN))}"
        rows += [f"{times},{area},{chance.uniform(200, 9000):.3f},True" for area in areas]
    return "\r\n".join(rows).encode()


def _read(data: bytes, choices: Choices | None = None) -> object:
    return read_hourly_load(data, reading=Reading(choices or Choices())).as_json()


def run() -> list[dict[str, Any]]:
    short, long = _load_file(1), _load_file(10)
    one_year, ten_years = cpu_seconds(lambda: _read(short)), cpu_seconds(lambda: _read(long))
    rows = [result("Hourly load, ten years against one: CPU time", ten_years / one_year, 15)]

    whole, own = _data_miner_year(AREAS), _data_miner_year(AREAS[:2])
    bare = cpu_seconds(lambda: deque(csv.reader(io.StringIO(whole.decode(), newline="")), maxlen=0))
    for name, choices in [("one zone kept", ONE_ZONE), ("all zones added up", EVERY_ZONE)]:
        seconds = cpu_seconds(partial(_read, whole, choices))
        figures = f"{seconds:.2f} s against {bare:.2f} s, for {len(whole) / 1e6:.0f} MB"
        rows.append(result(f"A Data Miner year, {name}, against csv.reader: CPU time", seconds / bare, 10, figures))
    filtered, alone = (peak_bytes(partial(_read, data, ONE_ZONE)) for data in (whole, own))
    figures = f"{filtered / 1e6:.1f} MB against {alone / 1e6:.1f} MB"
    return [
        *rows,
        result("A Data Miner year, one zone kept, against its own file: memory", filtered / alone, 2, figures),
    ]
