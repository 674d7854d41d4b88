"""The figures and charts on a table's page, from its stored summary."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from auction.models import Auction, Product
from documents.cells import Column, Sheet, as_columns, show
from documents.charts import Chart, Point, Series, to_svg
from documents.tables import DataTable
from documents.tables.load_charts import average_day, by_day
from reporting.public.models import Dataset

MONTHS_CHARTED = 36


class Month(NamedTuple):
    first_day: date
    on_peak_mwh: Decimal
    off_peak_mwh: Decimal
    mwh: Decimal
    peak_mw: Decimal
    missing_hours: int


@dataclass(frozen=True)
class Tranche:
    """One tranche's share of the load in a table, and the products that have tranches of that size."""

    percent: Decimal
    products: list[str]
    peak_mw: Decimal
    average_mw: Decimal
    mwh: Decimal


def context(dataset: Dataset, auction: Auction) -> dict[str, Any]:
    figures = _load_context(dataset, auction) if dataset.is_load else _table_context(dataset.summary)
    return {"dataset": dataset, "summary": dataset.summary, **figures}


def months(dataset: Dataset) -> list[Month]:
    return [
        Month(date.fromisoformat(day), Decimal(on), Decimal(off), Decimal(on) + Decimal(off), Decimal(peak), missing)
        for day, on, off, peak, missing in dataset.summary["months"]
    ]


def monthly_sheet(dataset: Dataset) -> Sheet:
    titles = ["Month", "On-peak (MWh)", "Off-peak (MWh)", "Energy (MWh)", "Peak (MW)", "Hours missing"]
    return Sheet("Months", titles, [(f"{month.first_day:%Y-%m}", *month[1:]) for month in months(dataset)])


def tranche_mw(product: Product, load: Dataset | None) -> Decimal | None:
    if load is None or not product.tranche_percent:
        return None
    return Decimal(load.summary["peak_mw"]) * product.tranche_percent / 100


def tranches(dataset: Dataset, auction: Auction) -> list[Tranche]:
    if dataset.kind != Dataset.Kind.AUCTION_LOAD:
        return []
    sizes: dict[Decimal, Tranche] = {}
    for product in auction.products.all():
        percent, peak = product.tranche_percent, tranche_mw(product, dataset)
        if percent and peak is not None:
            mwh = Decimal(dataset.summary["mwh"]) * percent / 100
            size = sizes.setdefault(percent, Tranche(percent, [], peak, mwh / dataset.summary["hours"], mwh))
            size.products.append(product.name)
    return list(sizes.values())


def _load_context(dataset: Dataset, auction: Auction) -> dict[str, Any]:
    summary, monthly = dataset.summary, months(dataset)
    first, last = date.fromisoformat(summary["first_day"]), date.fromisoformat(summary["last_day"])
    return {
        "first_day": first,
        "last_day": last,
        "peak_ends": datetime.fromisoformat(summary["peak_ends"]),
        "months": monthly,
        "on_peak_mwh": sum(month.on_peak_mwh for month in monthly),
        "off_peak_mwh": sum(month.off_peak_mwh for month in monthly),
        "tranches": tranches(dataset, auction),
        "charts": [to_svg(chart) for chart in (_energy(monthly), by_day(summary), average_day(summary))],
    }


def _energy(monthly: list[Month]) -> Chart:
    shown = [(f"{month.first_day:%b %Y}", month) for month in monthly[-MONTHS_CHARTED:]]
    series = [
        Series("On-peak", [(label, month.on_peak_mwh) for label, month in shown]),
        Series("Off-peak", [(label, month.off_peak_mwh) for label, month in shown]),
    ]
    title = "Energy by month" if len(shown) == len(monthly) else f"Energy in the last {len(shown)} months"
    return Chart(title, "stacked-bar", series, y_label="Energy (MWh)")


def _table_context(summary: dict[str, Any]) -> dict[str, Any]:
    preview = DataTable.from_json(summary["preview"])
    columns: list[Column] = as_columns(preview.as_sheet("").columns, [])
    numeric = [column.kind == "number" for column in preview.columns]
    return {
        "headings": [(column.title, right) for column, right in zip(columns, numeric, strict=True)],
        "rows": [
            [(show(value, column), right) for value, column, right in zip(row, columns, numeric, strict=True)]
            for row in preview.rows
        ],
        "charts": [to_svg(chart) for chart in _table_charts(summary["charted"])] if summary["charted"] else [],
    }


def _table_charts(stored: dict[str, Any]) -> list[Chart]:
    """One chart a column, since their units may differ."""
    table = DataTable.from_json(stored)
    label, *columns = table.columns
    rows: list[Any] = list(table.rows)
    as_bars = label.kind == "text" or (label.kind == "number" and len(rows) <= MONTHS_CHARTED)
    charts = []
    for index, column in enumerate(columns, 1):
        points: list[Point] = [(str(row[0]) if as_bars else row[0], row[index]) for row in rows]
        if not as_bars:
            points.sort(key=lambda point: point[0])
        series = [Series(column.title, points)]
        charts.append(Chart(column.title, "bar" if as_bars else "line", series, x_label=label.title))
    return charts
