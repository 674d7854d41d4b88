"""Reads the results of earlier auctions: one row for each number of tranches bought at one price."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from documents.numbers import quote
from documents.tables.choices import DateOrder, Reading, TooLong
from documents.tables.dates import parse_date, parse_month, settle_order, split_stamp
from documents.tables.errors import TableError
from documents.tables.figures import Figures, plain
from documents.tables.grid import StoredNumber
from documents.tables.header import Field, read_table
from documents.tables.source import Source
from documents.tables.table import Table

MOST_ROWS = 2000
_MOST_CELLS = 100_000  # It is read within a request.
_LEAST_PERCENT = Decimal("0.1")  # No utility has 1,000 tranches, so this much or less is a fraction of one.
_DELIVERY = "(delivery|supply|term|contract)?(period)?"
_FIELDS = [
    Field("auction date", ["(auction|solicitation)(date|day|on)", "dateofauction|held(on)?|auction", "date"]),
    Field("delivery start", [f"{_DELIVERY}(starts?|begins?|from)(date|on)?", "firstday(ofdelivery)?"]),
    Field("delivery end", [f"{_DELIVERY}(ends?|to|through)(date|on)?", "lastday(ofdelivery)?"]),
    Field("tranches", ["(numberof|noof)?tranches(won|bought|awarded|procured)?"]),
    Field(
        "price",
        ["(clearing|winning|closing|auction)?price(usd)?(per)?(mwh)?"],
        unit="dollars per MWh",
        wrong_unit=r"kwh?(?![a-z])|cents|¢|mw.?day",
    ),
    Field(
        "tranche percent",
        ["tranche(percent(age)?|share|size)(ofload)?|(percent|share)(ofload)?(per|ofa)tranche|tranche"],
        required=False,
        unit="percent of the load",
        wrong_unit=r"mw",
    ),
    Field("supplier", ["(winning)?(supplier|bidder|company|winner)(name)?"], required=False),
]


@dataclass(frozen=True)
class ResultRow:
    """`tranche_percent` is None, and `supplier` is empty, where the table has no such column."""

    auction_on: date
    delivery_start: date
    delivery_end: date
    tranches: int
    price: Decimal
    tranche_percent: Decimal | None
    supplier: str

    def as_json(self) -> dict[str, Any]:
        return {
            "auction_on": self.auction_on.isoformat(),
            "delivery_start": self.delivery_start.isoformat(),
            "delivery_end": self.delivery_end.isoformat(),
            "tranches": self.tranches,
            "price": plain(self.price, 2),
            "tranche_percent": plain(self.tranche_percent, 0) if self.tranche_percent else None,
            "supplier": self.supplier,
        }


@dataclass(frozen=True)
class EarlierResults:
    rows: tuple[ResultRow, ...]
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {"results": [row.as_json() for row in self.rows]}


def read_earlier_results(
    data: Source, *, date_order: DateOrder | None = None, reading: Reading | None = None
) -> EarlierResults:
    reading = reading or Reading()
    reading.most_cells = _MOST_CELLS
    try:
        table = read_table(data, _FIELDS, reading=reading)
    except TooLong:
        raise TableError(f"A table of results can have {MOST_ROWS:,} rows. Save just that table, as CSV.") from None
    held, first, last, count, cost = (table.columns[field.name] for field in _FIELDS[:5])
    share, winner = table.columns.get("tranche percent"), table.columns.get("supplier")
    order = _order(table, (held, first, last), date_order)
    figures = Figures(table, [cost] if share is None else [cost, share])
    if len(table.lines) > MOST_ROWS:
        table.fault(None, held, f"A table of results can have {MOST_ROWS:,} rows.")
    rows = []
    for line in table.lines[:MOST_ROWS]:
        auction_on = table.read(line, held, lambda text: parse_date(split_stamp(text)[0], order))
        start = table.read(line, first, lambda text: _day_or_month(text, order, last=False))
        end = table.read(line, last, lambda text: _day_or_month(text, order, last=True))
        tranches = table.read(line, count, lambda text: int(_within(figures, text, places=0, most=100_000)))
        price = table.read(line, cost, lambda text: _within(figures, text, places=2, most=99_999))
        percent = None if share is None else table.read(line, share, lambda text: _percent(figures, text))
        supplier = "" if winner is None else " ".join(line.cell(winner).split())
        if winner is not None and len(supplier) > 200:
            table.fault(line.number, winner, "A name can have 200 characters.")
        if start and end and end < start:
            table.fault(line.number, last, f"Delivery cannot end before it starts, {start}.")
        if auction_on and start and start < auction_on:
            table.fault(line.number, first, f"Delivery cannot start before the auction, {auction_on}.")
        if auction_on and start and end and tranches and price:
            rows.append(ResultRow(auction_on, start, end, tranches, price, percent, supplier))
    if share is not None and any(_is_percent_cell(line.cell(share)) for line in table.lines):
        table.notes.append(f"Read {quote(table.titles[share])} as a spreadsheet stores percentages: 0.01 is 1%.")
    return EarlierResults(tuple(rows), table.finish())


def _order(table: Table, columns: tuple[int, ...], given: DateOrder | None) -> DateOrder:
    """The three columns of dates settle it together: June 1 never shows the order, and May 31 does."""
    lines = [line._replace(cells=[line.cell(column)]) for line in table.lines for column in columns]
    return settle_order(Table([table.titles[columns[0]]], lines), 0, given)


def _day_or_month(text: str, order: DateOrder, *, last: bool) -> date:
    """A month alone stands for its first day, or its last."""
    try:
        return parse_date(split_stamp(text)[0], order)
    except ValueError as error:
        try:
            month = parse_month(text, order)
        except ValueError:
            raise error from None
    return month.replace(day=monthrange(month.year, month.month)[1]) if last else month


def _percent(figures: Figures, text: str) -> Decimal:
    if text.endswith("%"):
        return _within(figures, text[:-1].strip(), places=4, most=100)
    if _is_percent_cell(text):
        return _within(figures, StoredNumber(f"{Decimal(text).scaleb(2):f}"), places=4, most=100)
    percent = _within(figures, text, places=4, most=100)
    if percent <= _LEAST_PERCENT:
        raise ValueError(
            f"{quote(text)} could be {plain(percent, 0)}% or {plain(percent * 100, 0)}%. Write it with its % sign."
        )
    return percent


def _is_percent_cell(text: str) -> bool:
    return isinstance(text, StoredNumber) and 0 < Decimal(text) <= _LEAST_PERCENT


def _within(figures: Figures, text: str, *, places: int, most: int) -> Decimal:
    value = figures.parse(text, places)
    if not 0 < value <= most:
        raise ValueError(f"{quote(text)} must be above zero, and at most {most:,}.")
    return value
