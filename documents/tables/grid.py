"""A file's cells as text, before anything is known about their meaning."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import NamedTuple

from documents.tables.choices import Reading
from documents.tables.errors import Problem, TableError
from documents.tables.limits import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from documents.tables.row_filter import Row, RowFilter

_BATCH = 500
_INVISIBLE = " \t\r\n\u00a0\u202f\u2009\u3000\u200b\ufeff"


class StoredNumber(str):
    """A workbook's numeric cell. Its point is a decimal point, whatever the text cells around it use."""


class Line(NamedTuple):
    number: int
    cells: list[str]  # Trimmed, and without the empty ones at the end.
    width: int  # With them.

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Grid:
    """The rows of one sheet or text file that are not blank. A sheet has a name, a text file a separator."""

    lines: list[Line]
    name: str = ""
    separator: str = ""
    row_filter: RowFilter | None = None


def trim(number: int, raw: Sequence[str]) -> Line:
    cells = [cell if isinstance(cell, StoredNumber) else cell.strip(_INVISIBLE) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Line(number, cells, len(raw))


class Collector:
    """Gathers rows within the limits, which count over all the sheets of a file."""

    def __init__(self, reading: Reading | None = None) -> None:
        self._reading = reading or Reading()
        self._rows = self._cells = 0

    def lines(self, rows: Iterable[Sequence[str]]) -> list[Line]:
        return self.grid(rows).lines

    def grid(self, rows: Iterable[Sequence[str]], *, name: str = "", separator: str = "") -> Grid:
        batches = self._counted(islice(rows, self._reading.most_rows))
        numbered: Iterator[Row] = enumerate(chain.from_iterable(batches), 1)
        row_filter = RowFilter(self._reading.choices.where) if self._reading.choices.where else None
        if row_filter:
            numbered = row_filter.apply(numbered)
        lines: list[Line] = []
        while batch := list(islice(numbered, _BATCH)):
            lines += _already_trim(batch) or [_checked(line) for row in batch if (line := trim(*row)).cells]
            if self._rows + len(lines) > MAX_ROWS:
                raise TableError(f"The file has more than {MAX_ROWS:,} rows. Split it up.")
        self._rows += len(lines)
        return Grid(lines, name, separator, row_filter)

    def _counted(self, rows: Iterator[Sequence[str]]) -> Iterator[list[Sequence[str]]]:
        most = min(MAX_CELLS, self._reading.most_cells or MAX_CELLS)
        while batch := list(islice(rows, _BATCH // 10)):
            self._cells += max(sum(map(len, batch)), len(batch))
            if self._cells > most:
                self._reading.allow(self._cells)
                raise TableError(f"The file has more than {MAX_CELLS:,} cells, counting empty ones. Split it up.")
            yield batch


def _already_trim(batch: list[Row]) -> list[Line]:
    """The lines of a batch that needs no trimming and is within the limits, as most exports are. Otherwise none."""
    numbers, rows = zip(*batch, strict=True)
    widths, texts = list(map(len, rows)), list(map("\0".join, rows))
    whole = "\0" + "\0".join(texts) + "\0"
    if max(widths) > MAX_COLUMNS or max(map(len, texts)) > MAX_CELL_LENGTH or not whole.isascii():
        return []
    if any(mark in whole for mark in ("\t", "\r", "\n", "\0\0", " \0", "\0 ")):
        return []
    return list(map(tuple.__new__, repeat(Line), zip(numbers, rows, widths, strict=True)))


def _checked(line: Line) -> Line:
    if len(line.cells) > MAX_COLUMNS:
        raise TableError([Problem(f"The row has more than {MAX_COLUMNS} columns.", line.number)])
    if max(map(len, line.cells)) > MAX_CELL_LENGTH:
        raise TableError([Problem(f"A cell has more than {MAX_CELL_LENGTH:,} characters.", line.number)])
    return line
