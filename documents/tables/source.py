"""Tells a file's format from its first bytes, and reads delimited text."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import IO

from documents.numbers import quote
from documents.tables.choices import Reading
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Collector, Grid, Line, trim
from documents.tables.limits import HEADER_WITHIN, MAX_BYTES, MAX_CELL_LENGTH
from documents.tables.row_filter import some_of

Source = bytes | IO[bytes]  # A file must be able to seek.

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
_CHUNK = 1 << 16


def read_grids(
    data: Source, is_header: Callable[[Line], bool] = lambda _: False, reading: Reading | None = None
) -> list[Grid]:
    """One grid for a text file, or one for each visible sheet. `is_header` helps to choose the separator."""
    file, reading = io.BytesIO(data) if isinstance(data, bytes | bytearray) else data, reading or Reading()
    size = file.seek(0, io.SEEK_END)
    if size > MAX_BYTES:
        raise TableError(f"The file is larger than {MAX_BYTES // 10**6} MB. Split it up.")
    file.seek(0)
    head = file.read(200)
    for signature, name in _OTHER_FORMATS.items():
        if head.startswith(signature):
            raise TableError(f"This is {name}. {SAVE_AS}")
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        from documents.tables.xlsx import read_sheets  # openpyxl is slow to import.

        file.seek(0)
        grids = read_sheets(file.read(), reading)
        if not grids and reading.choices.sheet:
            cause = f"There is no sheet {quote(reading.choices.sheet)} among {some_of(reading.sheets)}."
            raise TableError([Problem(cause, option="--sheet NAME")])
    else:
        grids = [_read_text(file, size, _encoding(file, head), is_header, reading)]
    if not any(grid.lines for grid in grids):
        raise TableError("The file is empty.")
    return [grid for grid in grids if grid.lines]


def _encoding(file: IO[bytes], head: bytes) -> str:
    encodings = [name for mark, name in _MARKS.items() if head.startswith(mark)][:1]
    if not encodings and head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252", "mac-roman"]:
        file.seek(0)
        try:
            if not any("\x00" in text for text in codecs.iterdecode(iter(partial(file.read, _CHUNK), b""), encoding)):
                return encoding
        except UnicodeError:
            continue
    raise TableError(f"This is not a text file or a workbook, or it is damaged. {SAVE_AS}")


def _read_text(file: IO[bytes], size: int, encoding: str, is_header: Callable[[Line], bool], reading: Reading) -> Grid:
    """The text is never held whole."""
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, newline="")
    try:
        sample = text.read(_SAMPLE)
        if re.match(r"\s*(<\?xml|<!doctype|<html|<table|\[?\s*\{\s*\")", sample[:200], re.IGNORECASE):
            raise TableError(f"This is a web page, XML or JSON. {SAVE_AS}")
        separator = max(_SEPARATORS, key=lambda separator: _separator_score(sample, separator, is_header))
        text.seek(0)
        batches = _batches(text, lambda: reading.progress(file.tell() / size))
        records = chain.from_iterable(_records(batches, separator))
        return Collector(reading).grid(records, separator=separator)
    finally:
        text.detach()  # Or it would close the caller's file.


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


def _batches(text: IO[str], report: Callable[[], None]) -> Iterator[list[str]]:
    while batch := text.readlines(_CHUNK):
        batch[-1] = batch[-1].rstrip("\x1a")
        report()
        yield batch


def _records(batches: Iterator[list[str]], separator: str) -> Iterator[Iterable[list[str]]]:
    """Until a quotation mark turns up, each line is a record and needs no watching."""
    number = 1
    for batch in batches:
        if '"' in "".join(batch) or max(map(len, batch)) >= csv.field_size_limit():
            yield _watched_records(chain([batch], batches), separator, number)
            return
        yield csv.reader(batch, delimiter=separator, skipinitialspace=True)
        number += len(batch)


def _watched_records(batches: Iterator[list[str]], separator: str, number: int) -> Iterator[list[str]]:
    recent: list[str] = []  # The physical lines from the start of the current record on.
    forgotten = consumed = 0

    def physical() -> Iterator[str]:
        nonlocal forgotten
        for batch in batches:
            del recent[: consumed - forgotten]
            forgotten = consumed
            recent.extend(batch)
            yield from batch

    reader = csv.reader(physical(), delimiter=separator, skipinitialspace=True)
    try:
        for record in reader:
            if reader.line_num > consumed + 1:
                # An unclosed quote swallows the rows after it. Only strict reading notices, but it is too
                # fussy for ordinary rows.
                lines = recent[consumed - forgotten : reader.line_num - forgotten]
                next(csv.reader(lines, reader.dialect, strict=True))
            yield record
            number, consumed = number + 1, reader.line_num
    except csv.Error:
        cause = f"A quotation mark is never closed, or a cell has more than {MAX_CELL_LENGTH:,} characters."
        raise TableError([Problem(cause, number)]) from None
