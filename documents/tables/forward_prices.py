"""Reads forward prices: one row for each month, with its on-peak and off-peak price."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from dateutil.rrule import MONTHLY, rrule

from documents.tables.choices import DateOrder, Reading
from documents.tables.dates import parse_month, settle_order
from documents.tables.figures import Figures, plain
from documents.tables.header import Field, read_table
from documents.tables.source import Source

_PRICE = "(forward|market)*(prices?)?(usd)?(per)?(mwh)?"
_WRONG_UNIT = r"kwh?(?![a-z])|cents|¢|mw.?day"
_FIELDS = [
    Field(
        "month",
        [
            "(delivery|contract|billing|forward|year)?month(year)?",
            "(delivery|billing)?period",
            "date",
            "(date)?time(stamp)?|(delivery|start)(date)?|term|contract",
        ],
    ),
    Field(
        "off-peak price",
        [f"{_PRICE}offpeak{_PRICE}", ".*offpeak.*price.*"],
        unit="dollars per MWh",
        wrong_unit=_WRONG_UNIT,
    ),
    Field(
        "on-peak price",
        [f"{_PRICE}(on)?peak{_PRICE}", ".*onpeak.*price.*"],
        unit="dollars per MWh",
        wrong_unit=_WRONG_UNIT,
    ),
]


@dataclass(frozen=True)
class ForwardPrice:
    """`month` is its first day. Prices are in dollars per MWh, with all their decimals, and may be negative."""

    month: date
    on_peak: Decimal
    off_peak: Decimal


@dataclass(frozen=True)
class ForwardPrices:
    """`prices` are in order of month. `missing` are the absent months between the first and the last."""

    prices: tuple[ForwardPrice, ...]
    missing: tuple[date, ...] = ()
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return {
            "prices": [
                {"month": f"{row.month:%Y-%m}", "on_peak": plain(row.on_peak, 2), "off_peak": plain(row.off_peak, 2)}
                for row in self.prices
            ],
            "missing_months": [f"{month:%Y-%m}" for month in self.missing],
        }


def read_forward_prices(
    data: Source, *, date_order: DateOrder | None = None, reading: Reading | None = None
) -> ForwardPrices:
    table = read_table(data, _FIELDS, reading=reading)
    month_column, off_column, on_column = (table.columns[field.name] for field in _FIELDS)
    order = settle_order(table, month_column, date_order, months=True)
    figures = Figures(table, [on_column, off_column])
    rows: dict[date, int] = {}
    prices = []
    for line in table.lines:
        month = table.read(line, month_column, lambda text: parse_month(text, order))
        on_peak, off_peak = table.read(line, on_column, figures.parse), table.read(line, off_column, figures.parse)
        if month and rows.setdefault(month, line.number) != line.number:
            option = "--where TITLE=VALUE" if table.reading.labels else ""
            table.fault(line.number, month_column, f"This repeats row {rows[month]}: {month:%B %Y}.", option)
        if month and on_peak is not None and off_peak is not None:
            prices.append(ForwardPrice(month, on_peak, off_peak))
    notes = table.finish()
    missing = tuple(day.date() for day in rrule(MONTHLY, min(rows), until=max(rows)) if day.date() not in rows)
    if missing:
        more = f" and {len(missing) - 12:,} more" if len(missing) > 12 else ""
        notes += (f"Missing, and not filled in: {', '.join(f'{month:%B %Y}' for month in missing[:12])}{more}.",)
    return ForwardPrices(tuple(sorted(prices, key=lambda price: price.month)), missing, notes)
