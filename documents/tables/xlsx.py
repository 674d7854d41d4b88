"""Reads the visible sheets of a workbook, within limits that a small file cannot unpack its way past."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from openpyxl import load_workbook

from documents.tables.choices import Reading, TooLong
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Collector, Grid, StoredNumber
from documents.tables.limits import (
    MAX_ROWS,
    MAX_SETTINGS_TAGS,
    MAX_UNPACKED_BYTES,
    MAX_WORKBOOK_PARTS,
    MAX_WORKBOOK_TAGS,
)

_TOO_LARGE = "The workbook is too large once unpacked. Save just the table, as CSV."
_BYTES_A_CELL = 10  # So much XML takes about as long to read as one cell of a text file.
_CELL_PARTS = re.compile(r"xl/(worksheets/[^/]+|sharedStrings\.xml|calcChain\.xml)")
_FORMULA = re.compile(rb"<(\w{1,20}:)?f[ >/]")

# openpyxl warns about each feature that it would lose on saving. Nothing is saved here.
warnings.filterwarnings("ignore", category=UserWarning, module=r"openpyxl\.(reader|styles|worksheet\._reader)")


def read_sheets(data: bytes, reading: Reading | None = None) -> list[Grid]:
    """The visible sheets, or the chosen one."""
    reading = reading or Reading()
    try:
        unpacked, has_formulas = _unpack(data, reading)
        values = load_workbook(io.BytesIO(unpacked), read_only=True, data_only=True, keep_links=False)
        formulas = load_workbook(io.BytesIO(unpacked), read_only=True, keep_links=False) if has_formulas else None
        collector, grids = Collector(reading), []
        reading.sheets = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
        chosen = reading.choices.sheet
        names = [name for name in reading.sheets if not chosen or name.casefold() == chosen.casefold()]
        for done, name in enumerate(names):
            length = values[name].max_row or MAX_ROWS  # As declared, which will do for a progress bar.
            rows = _rows(values[name], formulas[name] if formulas else None)
            grids.append(collector.grid(_reported(rows, reading, length, done, len(names)), name=name))
        return grids
    except (TableError, TooLong):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl raise all sorts on a damaged file.
        raise TableError("The workbook is damaged. Open it and save it again, as .xlsx or CSV.") from error


def _reported(rows: Iterator[list[str]], reading: Reading, length: int, done: int, sheets: int) -> Iterator[list[str]]:
    for count, row in enumerate(rows):
        if not count % 500:
            reading.progress((done + min(count / length, 1)) / sheets)
        yield row


def _unpack(data: bytes, reading: Reading) -> tuple[bytes, bool]:
    """A copy without compression, made by bounded reads, since the sizes that an archive declares can be false."""
    output = io.BytesIO()
    tags = settings_tags = 0
    has_formulas = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(output, "w") as copy:
        parts = {part.filename: part for part in archive.infolist()}
        if "xl/workbook.xml" not in parts:
            raise TableError("This is an archive or another kind of document. Save the table as CSV or as .xlsx.")
        if len(parts) > MAX_WORKBOOK_PARTS or sum(part.file_size for part in parts.values()) > MAX_UNPACKED_BYTES:
            raise TableError(_TOO_LARGE)
        reading.allow(sum(part.file_size for part in parts.values()) // _BYTES_A_CELL)
        for name, part in parts.items():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(name)
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            if _CELL_PARTS.fullmatch(name):
                tags += content.count(b"<")
                has_formulas = has_formulas or bool(_FORMULA.search(content))
            else:
                settings_tags += content.count(b"<")
            if tags > MAX_WORKBOOK_TAGS or settings_tags > MAX_SETTINGS_TAGS:
                raise TableError(_TOO_LARGE)
            copy.writestr(name, content)
    return output.getvalue(), has_formulas


def _rows(sheet: Any, with_formulas: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs declare too small a range, and openpyxl would stop there.
    if with_formulas is None:
        yield from ([_text(value) for value in row] for row in sheet.values)
        return
    with_formulas.reset_dimensions()
    for number, (row, sources) in enumerate(zip(sheet.rows, with_formulas.rows, strict=True), 1):
        for cell, source in zip(row, sources, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                cause = "The formula has no stored result. Open the workbook in a spreadsheet and save it again."
                raise TableError([Problem(cause, number, source.column_letter)])
        yield [_text(cell.value) for cell in row]


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Spreadsheets show 15 digits. Beyond them is the noise that turns 0.1 + 0.2 into 0.30000000000000004.
        return StoredNumber(f"{Decimal(f'{value:.15g}'):f}" if isinstance(value, float) else value)
    if isinstance(value, datetime):
        rounded = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        return str(rounded.date() if rounded.time() == time() else rounded)
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
