from typing import Any

from django import template

from documents.cells import Sheet, as_columns, show
from documents.charts import to_svg

register = template.Library()
register.filter("svg", to_svg)


@register.inclusion_tag("commission/sheet.html")
def sheet_table(sheet: Sheet) -> dict[str, Any]:
    """A table of the report on a page, so that the two cannot differ. Its first column heads each row."""
    columns = as_columns(sheet.columns, sheet.rows)
    is_figure = [
        column.align == "right" or column.places is not None or any(type(row[place]) is int for row in sheet.rows)
        for place, column in enumerate(columns)
    ]
    rows = [list(zip(map(show, row, columns), is_figure, strict=True)) for row in sheet.rows]
    return {"sheet": sheet, "columns": list(zip(columns, is_figure, strict=True)), "rows": rows}
