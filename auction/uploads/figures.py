"""What a preview shows of a file that was read."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from auction.uploads.forms import COLUMNS, EDGES, UNITS, ZONES
from auction.uploads.models import Upload
from documents.charts import to_svg
from documents.tables import load_charts
from documents.tables.examining import FORWARD_PRICES, HOURLY_LOAD, OFFERS

ROWS_SHOWN = 12


def how_it_was_read(used: dict[str, Any]) -> list[tuple[str, str]]:
    facts = [("Sheet", used.get("sheet"))]
    facts += [(COLUMNS.get(name, f"Column of {name}"), title) for name, title in used.get("columns", {}).items()]
    facts += [(f"Rows by {title}", f"Only {', '.join(values)}") for title, values in used.get("where", {}).items()]
    facts += [
        ("Added up over", ", ".join(used.get("sum", []))),
        ("Zone of the times", ZONES.get(used.get("zone", ""), used.get("zone"))),
        ("Each time is", EDGES.get(used.get("edge", ""))),
        ("Unit", UNITS.get(used.get("unit", ""))),
    ]
    return [(label, value) for label, value in facts if value]


def context(upload: Upload) -> dict[str, Any]:
    summary = upload.summary
    if upload.kind == HOURLY_LOAD:
        on_peak = sum(Decimal(month[1]) for month in summary["months"])
        return {
            "load": summary,
            "first_day": date.fromisoformat(summary["first_day"]),
            "last_day": date.fromisoformat(summary["last_day"]),
            "mwh": Decimal(summary["mwh"]),
            "on_peak_mwh": on_peak,
            "peak_mw": Decimal(summary["peak_mw"]),
            "peak_ends": datetime.fromisoformat(summary["peak_ends"]),
            "charts": [to_svg(chart(summary)) for chart in (load_charts.by_day, load_charts.average_day)],
        }
    if upload.kind == FORWARD_PRICES:
        rows = [[row["month"], row["on_peak"], row["off_peak"]] for row in summary["prices"]]
        caption = f"Months: {len(rows):,}, from {rows[0][0]} to {rows[-1][0]}"
        return _table(caption, [("Month", False), ("On-peak ($/MWh)", True), ("Off-peak ($/MWh)", True)], rows)
    if upload.kind == OFFERS:
        caption = f"Blocks: {len(summary['blocks']):,}, with {Decimal(summary['mw']):,} MW"
        return _table(caption, [("Resource", False), ("MW", True), ("Price ($/MW-day)", True)], summary["blocks"])
    headings = [(column["title"], column["kind"] == "number") for column in summary["preview"]["columns"]]
    caption = f"Rows: {summary['row_count']:,}. Empty cells: {summary['empty_cells']:,}"
    return _table(caption, headings, summary["preview"]["rows"][:ROWS_SHOWN])


def _table(caption: str, headings: list[tuple[str, bool]], rows: list[list[str | None]]) -> dict[str, Any]:
    cells = [[(cell or "", is_figure) for cell, (_, is_figure) in zip(row, headings, strict=True)] for row in rows]
    return {"caption": caption, "headings": headings, "rows": cells}
