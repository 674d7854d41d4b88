"""Tells a file's format from its first bytes, and reads delimited text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from documents.tables.errors import Problem, TableError
from documents.tables.grid import Collector, Grid, Line, trim
from documents.tables.limits import HEADER_WITHIN, MAX_BYTES, MAX_CELL_LENGTH, MAX_ROWS

SAVE_AS = "Save the table as CSV or as an Excel workbook (.xlsx)."
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls) or a workbook with a password",
    b"\x1f\x8b": "a compressed archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a word processor's document",
}
# The UTF-32 marks come first because one of them starts with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SEPARATORS = "\t;|,"  # A tie goes to the earlier one: commas also turn up inside numbers and titles.
_SAMPLE = 100_000


def read_grids(data: bytes, is_header: Callable[[Line], bool] = lambda _: False) -> list[Grid]:
    """One grid for a text file, or one for each visible sheet. `is_header` helps to choose the separator."""
    if len(data) > MAX_BYTES:
        raise TableError(f"The file is larger than {MAX_BYTES // 10**6} MB. Split it up.")
    for signature, name in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise TableError(f"This is {name}. {SAVE_AS}")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from documents.tables.xlsx import read_sheets  # openpyxl is slow to import.

        grids = read_sheets(data)
    else:
        text = _decode(data)
        separator = max(_SEPARATORS, key=lambda separator: _separator_score(text[:_SAMPLE], separator, is_header))
        if max(text.count("\n"), text.count("\r")) > 6 * MAX_ROWS:  # Room for a whole sheet of blank rows.
            raise TableError(f"The file has more than {MAX_ROWS:,} rows. Split it up.")
        grids = [Grid(Collector().lines(_records(text, separator)), separator=separator)]
    if not any(grid.lines for grid in grids):
        raise TableError("The file is empty.")
    return [grid for grid in grids if grid.lines]


def _decode(data: bytes) -> str:
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    head = data[:200]
    if not encodings and head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252", "mac-roman"]:
        try:
            text = data.decode(encoding).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if re.match(r"\s*(<\?xml|<!doctype|<html|<table|\[?\s*\{\s*\")", text[:200], re.IGNORECASE):
            raise TableError(f"This is a web page, XML or JSON. {SAVE_AS}")
        if "\x00" not in text:
            return text
    raise TableError(f"This is not a text file or a workbook, or it is damaged. {SAVE_AS}")


def _separator_score(sample: str, separator: str, is_header: Callable[[Line], bool]) -> tuple[bool, int, bool]:
    """A separator that reveals the header wins; failing that, the one that cuts most rows to one width."""
    try:
        rows = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        lines = [line for raw in islice(rows, 400) if (line := trim(0, raw)).cells]
    except csv.Error:
        lines = []
    widths = Counter(line.width for line in lines if line.width > 1)
    regular = max(widths.values(), default=0)
    return any(map(is_header, lines[:HEADER_WITHIN])), regular, separator == "," and not regular


def _records(text: str, separator: str) -> Iterator[list[str]]:
    physical = io.StringIO(text, newline="").readlines()
    reader = csv.reader(physical, delimiter=separator, skipinitialspace=True)
    number, consumed = 1, 0
    try:
        for record in reader:
            if reader.line_num > consumed + 1:
                # An unclosed quote swallows the rows after it. Only strict reading notices, but it is too
                # fussy for ordinary rows.
                next(csv.reader(physical[consumed : reader.line_num], reader.dialect, strict=True))
            yield record
            number, consumed = number + 1, reader.line_num
    except csv.Error:
        cause = f"A quotation mark is never closed, or a cell has more than {MAX_CELL_LENGTH:,} characters."
        raise TableError([Problem(cause, number)]) from None
