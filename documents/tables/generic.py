"""Reads any table for the data room, and tells each column's type from its cells."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, Literal

from documents.cells import Column, Sheet, clean_text, unescape_formula
from documents.numbers import quote
from documents.tables.choices import DateOrder, Reading
from documents.tables.dates import parse_date, settle_order
from documents.tables.errors import Problem, TableError
from documents.tables.figures import Figures, plain
from documents.tables.grid import Grid, Line
from documents.tables.limits import HEADER_WITHIN
from documents.tables.source import Source, read_grids
from documents.tables.table import STARTS_AS_FIGURE, Table, table_under

Kind = Literal["number", "date", "text"]
Value = Decimal | date | str | None

_NUMBER = re.compile(r"[-+−($ ]{0,4}(?!0[0-9])[0-9.,][0-9.,'’\s]{0,30}([eE][-+]?[0-9]{1,2})?\)?")
_DATE_TITLE = re.compile(r"\b(date|day|month)\b", re.IGNORECASE)
_FROM_JSON: dict[str, Callable[[str], Value]] = {"number": Decimal, "date": date.fromisoformat, "text": str}


@dataclass(frozen=True)
class DataColumn:
    title: str
    kind: Kind


@dataclass(frozen=True)
class DataTable:
    """Each cell is None if empty, and otherwise a Decimal, date or str as its column's kind says."""

    columns: tuple[DataColumn, ...]
    rows: tuple[tuple[Value, ...], ...]
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        """Fit for a JSON column; `from_json` gives the table back, without its notes."""
        return {
            "columns": [{"title": column.title, "kind": column.kind} for column in self.columns],
            "rows": [[_json(value) for value in row] for row in self.rows],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "DataTable":
        columns = tuple(DataColumn(**column) for column in stored["columns"])
        rows = tuple(
            tuple(text and _FROM_JSON[column.kind](text) for text, column in zip(row, columns, strict=True))
            for row in stored["rows"]
        )
        return cls(columns, rows)

    def as_sheet(self, name: str) -> Sheet:
        """For a download through `documents.workbook`."""
        columns = [Column(column.title, grouped="year" not in column.title.lower()) for column in self.columns]
        return Sheet(name, columns, self.rows)


def read_data_table(data: Source, *, date_order: DateOrder | None = None, reading: Reading | None = None) -> DataTable:
    """A text file, or a workbook's chosen or longest sheet."""
    grids = read_grids(data, reading=reading)
    grid = max(grids, key=lambda grid: len(grid.lines))
    table = table_under(grid, _header_position(grid), reading=reading)
    if others := [quote(other.name) for other in grids if other is not grid]:
        table.notes.append(f"Sheets not used: {', '.join(others)}.")
    table.titles += [""] * (max((len(line.cells) for line in table.lines), default=0) - len(table.titles))
    kinds = {index: _kind(table, index) for index, title in enumerate(table.titles) if title or any(table.texts(index))}
    table.offer_as_filters(index for index, kind in kinds.items() if kind == "text")
    figures = Figures(table, [index for index, kind in kinds.items() if kind == "number"])
    columns, values = [], []
    for index, kind in kinds.items():
        parse: Callable[[str], Value] = figures.parse if kind == "number" else _text
        if kind == "date":
            parse = partial(parse_date, order=settle_order(table, index, date_order))
        columns.append(DataColumn(_text(table.titles[index]) or f"Column {index + 1}", kind))
        cells = [table.read(line, index, parse) if line.cell(index) else None for line in table.lines]
        values.append(_aligned(cells))
    return DataTable(tuple(columns), tuple(zip(*values, strict=True)), table.finish())


def _aligned(cells: list[Value]) -> list[Value]:
    """Give a column's numbers the same decimals, up to four, since a workbook stores 45.10 as 45.1."""
    places = max((len(plain(cell, 0).partition(".")[2]) for cell in cells if isinstance(cell, Decimal)), default=0)
    return [Decimal(plain(cell, min(places, 4))) if isinstance(cell, Decimal) else cell for cell in cells]


def _json(value: Value) -> str | None:
    return f"{value:f}" if isinstance(value, Decimal) else None if value is None else str(value)


def _text(text: str) -> str:
    return clean_text(unescape_formula(text))


def _header_position(grid: Grid) -> int:
    """The first row that is as wide as the data and is not a detail of the export or a row of group names."""
    head = grid.lines[:HEADER_WITHIN]
    widths = Counter(len(line.cells) for line in grid.lines[: 4 * HEADER_WITHIN])
    width = max(widths, key=lambda width: (width > 1, widths[width], width))
    wide = [index for index, line in enumerate(head) if len(line.cells) >= width and len(line.filled) * 2 > width]
    for index in wide:
        line, later = head[index], head[index + 1 :]
        if line.filled[0].endswith(":") or (line.filled[0].startswith("#") and len(line.filled[0]) > 1):
            continue
        if len(later) > 1 and index + 1 in wide and _all_words(later[0]) and not _all_words(later[1]):
            grouping = len(set(line.filled)) < len(set(later[0].filled))
            if grouping or later[0].number > line.number + 1:
                continue
        if all(STARTS_AS_FIGURE.match(cell) for cell in line.filled):
            raise TableError([Problem("This row holds figures. The table needs a header row above it.", line.number)])
        return index
    return 0


def _all_words(line: Line) -> bool:
    return not any(STARTS_AS_FIGURE.match(cell) for cell in line.cells)


def _kind(table: Table, column: int) -> Kind:
    rows = {text: line.number for line in reversed(table.lines) if (text := line.cell(column))}
    if not rows:
        return "text"
    if all(not text.isdigit() and _is_date(text) for text in rows):
        return "date"
    title = table.titles[column]
    if _DATE_TITLE.search(title) and all(re.fullmatch(r"[2-6][0-9]{4}", text) for text in rows):
        advice = "If they are a spreadsheet's day numbers, format the column as dates"
        table.notes.append(f"The column {quote(title)} is read as figures. {advice}.")
    # More than 13 digits in a row is an identifier, as is a leading zero.
    others = [text for text in rows if not _NUMBER.fullmatch(text) or re.fullmatch(r"[0-9]{14,}|[.,]+", text)]
    if others and len(others) * 2 <= len(rows):
        first = min(others, key=rows.__getitem__)
        reason = f"row {rows[first]} holds {quote(first)}"
        table.notes.append(f"The column {quote(table.titles[column])} is kept as text, because {reason}.")
    return "text" if others else "number"


def _is_date(text: str) -> bool:
    orders: tuple[DateOrder, ...] = ("mdy", "dmy")
    for order in orders:
        try:
            parse_date(text, order)
        except ValueError:
            continue
        return True
    return False
