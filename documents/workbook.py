"""Workbooks and CSV files of typed cells. Text always stays text.

sheet = Sheet("Awards", ["Supplier", "Tranches", Column("Price ($/MWh)", places=2)], [["Acme", 4, Decimal("61.5")]])
write_xlsx([sheet])  # bytes, to serve as XLSX_TYPE
write_csv(sheet)     # bytes, to serve as CSV_TYPE
"""

import csv
import io
import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from documents.cells import Cell, Column, Sheet, as_columns, as_figure, clean_text, escape_formula, show

__all__ = ["CSV_TYPE", "XLSX_TYPE", "Column", "Sheet", "write_csv", "write_xlsx"]

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV_TYPE = "text/csv; charset=utf-8"

_MAX_TEXT = 32_767
_MAX_NAME = 31
_MAX_WIDTH = 70
_PORTRAIT_WIDTH = 95
_SAMPLE_ROWS = 200
_BOLD = Font(name="Calibri", size=11, bold=True)
_HEADER_FILL = PatternFill("solid", fgColor="E8EDF3")


def write_xlsx(sheets: Sequence[Sheet]) -> bytes:
    """Sheet names are shortened and made unique as Excel demands."""
    columns = [as_columns(sheet.columns, sheet.all_rows) for sheet in sheets]
    book = Workbook(write_only=True)
    book.properties.creator = "Downtick"
    for sheet, sheet_columns in zip(sheets, columns, strict=True):
        _fill(book.create_sheet(_free_name(sheet.name, book.sheetnames)), sheet, sheet_columns)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def write_csv(sheet: Sheet) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    output = io.StringIO()
    writer = csv.writer(output)
    rows = sheet.all_rows
    writer.writerow(_csv_text(column.title) for column in as_columns(sheet.columns, rows))
    writer.writerows([_csv_text(value) for value in row] for row in rows)
    return output.getvalue().encode("utf-8-sig")


def _csv_text(value: Cell) -> str:
    figure = as_figure(value)
    if figure is not None:
        return f"{figure:zf}"
    return value.isoformat() if isinstance(value, date) else escape_formula(clean_text(show(value)))


def _free_name(wanted: str, taken: Sequence[str]) -> str:
    base = " ".join(re.sub(r"[\\/*?:\[\]]", " ", clean_text(wanted)).split())[:_MAX_NAME].strip("' ") or "Sheet"
    used = {name.lower() for name in taken} | {"history"}  # Excel keeps that name for itself.
    name, count = base, 1
    while name.lower() in used:
        count += 1
        name = f"{base[: _MAX_NAME - len(str(count)) - 3]} ({count})"
    return name


def _fill(page: Any, sheet: Sheet, columns: list[Column]) -> None:
    sample = [*sheet.rows[:_SAMPLE_ROWS], sheet.total or ()]
    header, alignments, whole_width = [], [], 0
    for index, column in enumerate(columns):
        values = [row[index] for row in sample if index < len(row) and row[index] not in (None, "")]
        lines = [line for value in values for line in show(value, column).split("\n")]
        width = min(max(max(map(len, [column.title, *lines])) + 5, 12), _MAX_WIDTH)
        page.column_dimensions[get_column_letter(index + 1)].width = width
        whole_width += width
        alignments.append(_alignment(column, values))
        cell = _cell(page, column.title, column, bold=True)
        cell.fill, cell.alignment = _HEADER_FILL, alignments[-1]
        header.append(cell)
    notes = [*sheet.notes, ""] if sheet.notes else []
    _set_up_page(page, header_row=len(notes) + 1, is_wide=whole_width > _PORTRAIT_WIDTH)
    for index, note in enumerate(notes):
        page.append([_cell(page, note or None, Column(""), bold=index == 0)])
    page.append(header)
    for index, row in enumerate(sheet.all_rows):
        bold = index == len(sheet.rows)
        cells = [_cell(page, value, column, bold=bold) for value, column in zip(row, columns, strict=False)]
        for cell, alignment in zip(cells, alignments, strict=False):
            cell.alignment = alignment
        page.append(cells)


def _alignment(column: Column, values: list[Cell]) -> Alignment:
    """One for a heading and its cells. The indent keeps a figure from running into the text beside it."""
    figures = sum(as_figure(value) is not None for value in values)
    side = column.align or ("right" if column.places is not None or figures * 2 > len(values) else "left")
    return Alignment(horizontal=side, vertical="top", indent=1, wrap_text=True)


def _set_up_page(page: Any, *, header_row: int, is_wide: bool) -> None:
    """The headings stay in sight, and a printed table is one page wide."""
    page.freeze_panes = f"A{header_row + 1}"
    page.print_title_rows = f"{header_row}:{header_row}"
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page.page_setup.fitToHeight = 0
    page.page_setup.orientation = "landscape" if is_wide else "portrait"
    page.oddFooter.center.text = "&A, page &P of &N"


def _cell(page: Any, value: Cell, column: Column, *, bold: bool) -> Any:
    cell = WriteOnlyCell(page)
    figure = as_figure(value)
    if figure is not None and figure.adjusted() < 15:  # Excel would round a longer whole number.
        places = min(max(-int(figure.as_tuple().exponent), 0), 10) if column.places is None else column.places
        cell.value = figure
        cell.number_format = ("#,##0" if column.grouped else "0") + ("." + "0" * places if places else "")
    elif isinstance(value, datetime):
        cell.value = value.replace(tzinfo=None)
        cell.number_format = "yyyy-mm-dd hh:mm:ss" + (f' "{value.tzname()}"' if value.tzinfo else "")
    elif isinstance(value, date):
        cell.value = value
        cell.number_format = "yyyy-mm-dd"
    elif value is not None:
        text = clean_text(show(value, column))
        cell.value = text if len(text) <= _MAX_TEXT else text[: _MAX_TEXT - 1] + "…"
        cell.data_type = "s"  # openpyxl takes `=…` for a formula and `#N/A` for an error.
        if escape_formula(text) != text:
            cell.quotePrefix = True  # It stays text when somebody edits the cell.
    if bold:
        cell.font = _BOLD
    return cell
