"""The cells that hold load, each with its hour: from a row for each hour, or from a column for each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from decimal import Decimal
from itertools import pairwise, repeat
from typing import NamedTuple

from documents.numbers import NumberError
from documents.peak_hours import HOUR
from documents.tables.choices import DateOrder, Hour25
from documents.tables.dates import Clock, parse_date, settle_order, split_stamp
from documents.tables.errors import Problem, TableError
from documents.tables.figures import Figures, in_mw
from documents.tables.hour_labels import (
    Convention,
    Starts,
    convention_of,
    date_texts,
    hours_of,
    instants,
    parse_hour,
    split_mark,
)
from documents.tables.table import Table

_GAP = re.compile(r"|missing|empty|#?n/?a|n\.a\.|nan|null|none|no data|[-–—?.]{1,3}", re.IGNORECASE)
_AROUND_THE_HOUR = re.compile(r"^[^0-9]*|\s*[(\[]?[mk]wh?[)\]]?$", re.IGNORECASE)


class Cell(NamedTuple):
    row: int  # A position in `table.lines`.
    starts: Starts
    mw: Decimal | None  # None for a gap.


def loads_in(table: Table, column: int, figures: Figures) -> list[Decimal | None]:
    loads: list[Decimal | None] = [*(figures.parse_plain(table.texts(column)) or ())]
    for at, text in () if loads else enumerate(table.texts(column)):
        try:
            load = figures.parse(text)
            if load < 0:
                raise NumberError(f"Load cannot be negative, and this is {load:,f} MW.")
            loads.append(load)
        except NumberError as error:
            loads.append(None)
            if not _GAP.fullmatch(text):
                table.fault(table.lines[at].number, column, str(error))
    return [load and in_mw(load, table) for load in loads] if table.reading.choices.unit else loads


def cells_by_row(table: Table, starts: list[Starts]) -> Iterator[tuple[int, Starts, Decimal | None]]:
    column = table.columns["mw"]
    return zip(range(len(starts)), starts, loads_in(table, column, Figures(table, [column])), strict=True)


def cells_by_column(table: Table, zone: tzinfo, date_order: DateOrder | None) -> list[Cell]:
    columns, stamp = table.matches["hours"], table.columns["datetime"]
    convention, clocks, extra = _hours_of_titles(table, columns, convention_of(table, [stamp, columns[0]], zone))
    figures, order = Figures(table, columns), settle_order(table, stamp, date_order)
    rows = zip(*(loads_in(table, column, figures) for column in columns), strict=True)
    cells: list[Cell] = []
    for at, (text, loads) in enumerate(zip(date_texts(table), rows, strict=True)):
        try:
            day = parse_date(split_stamp(text)[0], order)
            usual = [(clock, load) for clock, load in zip(clocks, loads, strict=True) if clock]
            more = loads[extra] if extra is not None else None
            is_last = extra is not None and table.titles[columns[extra]].count("25") > 0
            cells += map(Cell, repeat(at), *zip(*_day(table, day, usual, more, is_last, convention), strict=True))
        except ValueError as error:
            table.fault(table.lines[at].number, stamp, str(error), getattr(error, "option", ""))
    return cells


def _hours_of_titles(
    table: Table, columns: list[int], convention: Convention
) -> tuple[Convention, list[Clock | None], int | None]:
    """Each column's hour, or None for the one that only the autumn night fills, and that one's position."""
    labels = [split_mark(_AROUND_THE_HOUR.sub("", table.titles[column])) for column in columns]
    if re.fullmatch(r"[0:]+|12(:00)* ?am", labels[0][0], re.IGNORECASE) and not convention.ending:
        convention = replace(convention, beginning=True)
        table.reading.used["edge"] = "beginning"
    clocks: list[Clock | None] = []
    for column, (label, mark) in zip(columns, labels, strict=True):
        try:
            clock = (
                None if mark or re.fullmatch("25(:?00)*", label) else parse_hour(label, beginning=convention.beginning)
            )
        except ValueError as error:
            raise TableError(
                [Problem(str(error), table.header_row, table.label(column), getattr(error, "option", ""))]
            ) from None
        if clock and clocks and not clock.since_midnight:
            clock = Clock(24 * HOUR)
        repeats_two = clock in clocks and clock == Clock((1 if convention.beginning else 2) * HOUR)
        clocks.append(None if repeats_two else clock)
    if clocks.count(None) > 1 or len(set(clocks)) < len(clocks):
        raise TableError([Problem("Two columns are for the same hour. Keep one set of hours.", table.header_row)])
    return convention, clocks, clocks.index(None) if None in clocks else None


def _day(
    table: Table,
    day: date,
    usual: list[tuple[Clock, Decimal | None]],
    extra: Decimal | None,
    extra_may_be_last: bool,
    convention: Convention,
) -> list[tuple[Starts, Decimal | None]]:
    hours = hours_of(day, convention.zone)
    usual = sorted(usual, key=lambda pair: pair[0].since_midnight)
    loads = [load for _, load in usual]
    if len(hours) == 25 and extra is not None and len(usual) == 24:
        orders: dict[Hour25, list[Decimal | None]] = {
            "repeat": [*loads[:2], extra, *loads[2:]],
            "last": [*loads, extra],
        }
        meaning = _hour_25(table, day, orders) if extra_may_be_last else "repeat"
        return [([start], load) for start, load in zip(hours, orders[meaning], strict=True)]
    if extra:
        raise ValueError("This day has no 25th hour: the clocks did not go back.")
    # The hour that spring skips is left empty or zero: the third, the second, or the last if the rest move up.
    skipped = next((at for at in (2, 1, 23) if not loads[at]), None) if (len(hours), len(usual)) == (23, 24) else None
    if skipped:
        return [([start], load) for start, load in zip(hours, loads[:skipped] + loads[skipped + 1 :], strict=True)]
    return [(instants(day, clock, convention)[:1], load) for clock, load in usual]


def _hour_25(table: Table, day: date, orders: dict[Hour25, list[Decimal | None]]) -> Hour25:
    """Some operators put the repeated hour last, and others count straight through. The smoother day shows which."""
    reading = table.reading
    meaning = reading.choices.hour_25 or min(orders, key=lambda name: _roughness(orders[name]))
    if not reading.choices.hour_25:
        words = "the repeat of hour 2" if meaning == "repeat" else "the day's last hour"
        warning = f"Hour 25 of {day} is read as {words}, which fits the hours around it best. The other can be chosen."
        reading.warnings += [warning] * (warning not in reading.warnings)
    reading.used["hour_25"] = meaning
    return meaning


def _roughness(loads: Sequence[Decimal | None]) -> Decimal:
    steps = [after - before for before, after in pairwise(load for load in loads if load is not None)]
    return sum(((after - before) ** 2 for before, after in pairwise(steps)), Decimal(0))
