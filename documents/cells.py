"""Cells and columns as PDFs, workbooks and CSV files share them, so one set of rows serves all three."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Literal

Cell = str | bool | int | float | Decimal | date | datetime | None
Row = Sequence[Cell]

# Control characters, lone surrogates and non-characters break XML; direction overrides make a name read as another.
_UNSAFE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")
_FORMULA_START = re.compile(r"['\s]*[=+\-@＝＋－＠]")
_WIDE = Context(prec=100, rounding=ROUND_HALF_UP)


@dataclass(frozen=True)
class Column:
    """A column with options; a plain string will do for the rest. Put the unit in the title.

    `places` fixes the decimals shown (a workbook or CSV keeps the full value). `align` overrides the default, which
    is right for figures. `grouped=False` leaves out thousands separators, as for years.
    """

    title: str
    places: int | None = None
    align: Literal["left", "right"] | None = None
    grouped: bool = True


@dataclass(frozen=True)
class Sheet:
    """One table. `notes` are lines above the header, in the workbook only; `total` is a bold last row.

    Convert aware datetimes to the zone that the reader should see. A workbook shows that wall time with the zone's
    name; a CSV file has ISO 8601 with the offset.
    """

    name: str
    columns: Sequence[str | Column]
    rows: Sequence[Row]
    total: Row | None = None
    notes: Sequence[str] = ()

    @property
    def all_rows(self) -> list[Row]:
        return [*self.rows, self.total] if self.total else list(self.rows)


def as_columns(columns: Sequence[str | Column], rows: Sequence[Row]) -> list[Column]:
    for row in rows:
        if len(row) > len(columns):
            raise ValueError(f"A row has {len(row)} cells, but the table has {len(columns)} columns.")
    return [column if isinstance(column, Column) else Column(str(column)) for column in columns]


def as_figure(value: Cell) -> Decimal | None:
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return None
    figure = Decimal(str(value))
    return figure if figure.is_finite() else None


def show(value: Cell, column: Column | None = None) -> str:
    """A cell as a reader sees it. An aware datetime is shown in its own zone, with the zone named."""
    figure = as_figure(value)
    if figure is not None:
        if column and column.places is not None:
            figure = _WIDE.quantize(figure, Decimal(1).scaleb(-column.places))
        return format(figure, "zf" if column and not column.grouped else "z,f")
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S %Z}".strip()
    return "" if value is None else str(value)


def clean_text(text: str) -> str:
    return _UNSAFE.sub("\ufffd", text.replace("\r\n", "\n").replace("\r", "\n"))


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run on opening a CSV file."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text
