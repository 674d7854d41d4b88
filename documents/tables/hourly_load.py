"""Reads hourly load: a time, or a date and an hour, with MW; or a date, with a column for each hour."""

import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from itertools import repeat

from documents.numbers import quote
from documents.peak_hours import EASTERN, HOUR
from documents.tables import load_columns, load_parts
from documents.tables.choices import DateOrder, Reading
from documents.tables.errors import Problem, TableError
from documents.tables.header import check_columns, find_table
from documents.tables.hour_labels import Starts, repeat_advice, starts_of_rows
from documents.tables.load import Hour, HourlyLoad, describe_hours
from documents.tables.load_cells import cells_by_column, cells_by_row
from documents.tables.load_doubts import doubts
from documents.tables.load_parts import Loads, Part
from documents.tables.load_units import check_unit
from documents.tables.row_filter import some_of
from documents.tables.source import Source
from documents.tables.table import Table

MAX_YEARS = 25

_CELLS_AN_HOUR = 5  # About what an hour costs to total and describe, even a missing one.
_REPEATS_DESCRIBED = 100

Cells = Iterable[tuple[int, Starts, Decimal | None]]


def read_hourly_load(
    data: Source, *, zone: tzinfo = EASTERN, date_order: DateOrder | None = None, reading: Reading | None = None
) -> HourlyLoad:
    """A time is the end of its hour in `zone`, unless it has an offset, or the file or the choices say otherwise.

    Gaps do not raise: see the result's `missing`, which its `notes` also mention.
    """
    reading = reading or Reading()
    with _no_garbage_collection():
        loads, notes = _read(data, zone, date_order, reading)
    load = HourlyLoad(tuple(map(Hour._make, sorted(loads.items()))), zone)
    reading.allow(_CELLS_AN_HOUR * ((load.hours[-1].start - load.hours[0].start) // HOUR))
    if gaps := describe_hours(load.missing, zone):
        more = f"; and {len(gaps) - 10:,} more gaps" if len(gaps) > 10 else ""
        notes += (f"Missing, and not filled in: {'; '.join(gaps[:10])}{more}.",)
    reading.warnings += doubts(HourlyLoad(load.hours, EASTERN if str(zone) == "UTC" else zone), reading)
    return HourlyLoad(load.hours, zone, notes)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Rows hold no cycles, and the collector would walk all of them again and again as they pile up."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read(data: Source, zone: tzinfo, date_order: DateOrder | None, reading: Reading) -> tuple[Loads, tuple[str, ...]]:
    layouts = [load_columns.WIDE, load_columns.LONG, load_columns.UNNAMED]
    table = find_table(data, layouts["mw" in reading.choices.columns :], reading=reading)
    labels = load_parts.label_columns(table)
    table.offer_as_filters(labels)
    cells = _cells(table, zone, date_order)
    check_unit(table)
    summed = [table.find(title, "--sum TITLE") for title in reading.choices.sum]
    if stray := [column for column in summed if column in table.columns.values()]:
        cause = "This column holds the time or the load. Sum over one that names a zone or an area."
        raise TableError([Problem(cause, column=table.label(stray[0]), option="--sum TITLE")])
    parts = _place(table, cells, summed, labels, zone)
    table.finish()
    if summed:
        loads = load_parts.add_up(table, parts, summed, labels)
    else:
        loads = parts[()]
        load_parts.warn_of_several_places(table, labels)
    if not loads and any(parts.values()):
        names = some_of([" ".join(part) for part in parts])
        raise TableError(f"No hour has a load for every part of the sum: {names}. Filter out those that do not belong.")
    if not loads:
        raise TableError(
            f"The column {quote(table.titles[table.columns.get('mw') or table.columns.get('hours', 0)])} has no values."
        )
    return loads, table.finish()


def _cells(table: Table, zone: tzinfo, date_order: DateOrder | None) -> Cells:
    if hours := table.matches.get("hours"):
        cells = cells_by_column(table, zone, date_order)
        check_columns(table, load_columns.WIDE, also_used=hours)
        table.reading.used["columns"]["hours"] += f" to {table.titles[hours[-1]]}"
        return cells
    others = load_columns.choose_time(table)
    starts = starts_of_rows(table, zone, date_order)
    load_columns.choose_load(table)
    check_columns(table, load_columns.LONG)
    load_columns.compare_times(table, others, starts, zone)
    return cells_by_row(table, starts)


def _place(table: Table, cells: Cells, summed: list[int], labels: list[int], zone: tzinfo) -> dict[Part, Loads]:
    """Give each cell its hour, within its part of the sum."""
    # For each part: the row that has each hour, and the loads.
    slots: dict[Part, tuple[dict[datetime, int], Loads]] = defaultdict(lambda: ({}, {}))
    keys = zip(*map(table.texts, summed), strict=True) if summed else repeat((), len(table.lines))
    slot_of = list(map(slots.__getitem__, keys))
    clashes, empty = [], set()
    for row, starts, load in cells:
        if not starts:
            continue
        (taken, loads), start = slot_of[row], starts[0]
        if load is None:
            empty.add(table.lines[row].number)
            if len(starts) == 1 and repeat_advice(start, zone)[0]:
                continue  # A place kept for the hour that the spring night skips.
        if start in taken and (start := starts[-1]) in taken:
            clashes.append((row, starts))
            continue
        taken[start] = row
        if load is not None:
            loads[start] = load
    if clashes:
        load_parts.refuse_mixed_rows(table, labels, [(slot_of[row][0][starts[0]], row) for row, starts in clashes])
    stamp, described = table.columns["datetime"], set()
    for row, starts in clashes:
        if row not in described:
            described.add(row)
            earlier = " and ".join(f"row {table.lines[slot_of[row][0][start]].number}" for start in starts)
            # Among many repeats, one near a change of the clocks shows nothing.
            advice, option = (
                repeat_advice(starts[0], zone) if len(starts) == 1 and len(clashes) < _REPEATS_DESCRIBED else ("", "")
            )
            if "went forward" in advice and "hour" in table.columns:
                advice += " If that day's hours are numbered 1 to 23, choose the day's last hour as hour 25."
                option += ", or --hour-25 last"
            cause = f"This repeats {earlier}: {describe_hours(starts, zone)[0]}.{advice}"
            table.fault(table.lines[row].number, stamp, cause, option)
    ends = {end(taken): taken[end(taken)] for taken, _ in slots.values() if taken for end in (min, max)}
    if ends and max(ends) - min(ends) > timedelta(days=366 * MAX_YEARS):
        first, last = (table.lines[ends[end(ends)]].number for end in (min, max))
        table.fault(last, stamp, f"This is more than {MAX_YEARS} years after row {first}.")
    table.note_rows("for want of a load" if "mw" in table.columns else "in part, for want of a load", list(empty))
    return {part: loads for part, (_, loads) in slots.items()}
