"""What is worked out once, at the upload, and stored with a table as JSON."""

import json
from collections import defaultdict
from datetime import date
from decimal import Decimal
from statistics import mean
from typing import Any

from documents.peak_hours import HOUR, is_on_peak, is_peak_day
from documents.tables.generic import DataColumn, DataTable
from documents.tables.load import HourlyLoad, describe_hours
from documents.workbook import write_csv, write_xlsx

GAPS_LISTED = 100
PREVIEW_ROWS = 100
CHARTED_ROWS = 4000
CHARTED_CATEGORIES = 36
CHARTED_COLUMNS = 6

_HOURLY_COLUMNS = (
    DataColumn("Date", "date"),
    DataColumn("Hour ending", "number"),
    DataColumn("Clock", "text"),
    DataColumn("Period", "text"),
    DataColumn("Load (MW)", "number"),
)


def for_data_room(read: HourlyLoad | DataTable) -> dict[str, Any]:
    """The summary, with the rows and the CSV file as text that can be stored without being parsed."""
    table, summary = (hours_as_table(read), of_load(read)) if isinstance(read, HourlyLoad) else (read, of_table(read))
    csv = write_csv(table.as_sheet("")).decode()
    return {"summary": summary, "notes": read.notes, "rows": json.dumps(table.as_json()), "csv": csv}


def as_workbook(rows: bytes, title: str) -> bytes:
    return write_xlsx([DataTable.from_json(json.loads(rows)).as_sheet(title)])


def hours_as_table(load: HourlyLoad) -> DataTable:
    """For download. A missing hour keeps its row, with no load, so that nobody overlooks the gap."""
    values = dict(load.hours)
    rows = []
    for start in sorted([*values, *load.missing]):
        local = start.astimezone(load.zone)
        period = "on-peak" if is_on_peak(start) else "off-peak"
        rows.append((local.date(), Decimal(local.hour + 1), local.tzname(), period, values.get(start)))
    return DataTable(_HOURLY_COLUMNS, tuple(rows), load.notes)


def of_load(load: HourlyLoad) -> dict[str, Any]:
    days: dict[date, list[Decimal]] = defaultdict(list)
    shapes: dict[bool, dict[int, list[Decimal]]] = {True: defaultdict(list), False: defaultdict(list)}
    for start, mw in load.hours:
        local = start.astimezone(load.zone)
        days[local.date()].append(mw)
        shapes[is_peak_day(local.date())][local.hour + 1].append(mw)
    gaps = describe_hours(load.missing, load.zone)
    return {
        "first_day": min(days).isoformat(),
        "last_day": max(days).isoformat(),
        "hours": len(load.hours),
        "mwh": str(load.mwh),
        "peak_mw": str(load.peak.mw),
        "peak_ends": (load.peak.start + HOUR).isoformat(),
        "missing_hours": len(load.missing),
        "gaps": gaps[:GAPS_LISTED],
        "more_gaps": len(gaps[GAPS_LISTED:]),
        "months": [
            [str(each.month), str(each.on_peak_mwh), str(each.off_peak_mwh), str(each.peak_mw), each.missing_hours]
            for each in load.months
        ],
        "days": {day.isoformat(): [str(max(values)), str(min(values))] for day, values in days.items()},
        "working_day": _shape(shapes[True]),
        "other_day": _shape(shapes[False]),
    }


def of_table(table: DataTable) -> dict[str, Any]:
    return {
        "row_count": len(table.rows),
        "empty_cells": sum(row.count(None) for row in table.rows),
        "preview": DataTable(table.columns, table.rows[:PREVIEW_ROWS]).as_json(),
        "charted": _chartable(table),
    }


def _shape(hours: dict[int, list[Decimal]]) -> list[str | None]:
    return [f"{mean(hours[hour]):.1f}" if hours[hour] else None for hour in range(1, 25)]


def _chartable(table: DataTable) -> dict[str, Any] | None:
    """Columns of figures against the first column, if that names each row once."""
    figures = [index for index, column in enumerate(table.columns) if index and column.kind == "number"]
    labels = {row[0] for row in table.rows} - {None}
    most = CHARTED_CATEGORIES if table.columns[0].kind == "text" else CHARTED_ROWS
    if not figures or len(labels) != len(table.rows) or not 1 < len(labels) <= most:
        return None
    kept = [0, *figures[:CHARTED_COLUMNS]]
    rows = tuple(tuple(row[index] for index in kept) for row in table.rows)
    return DataTable(tuple(table.columns[index] for index in kept), rows).as_json()
