"""A file's cells as text, before anything is known about their meaning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from documents.tables.errors import Problem, TableError
from documents.tables.limits import MAX_CELL_LENGTH, MAX_CELLS, MAX_COLUMNS, MAX_ROWS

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


def trim(number: int, raw: Sequence[str]) -> Line:
    cells = [cell if isinstance(cell, StoredNumber) else cell.strip(_INVISIBLE) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Line(number, cells, len(raw))


class Collector:
    """Gathers rows within the limits, which count over all the sheets of a file."""

    def __init__(self) -> None:
        self._rows = self._cells = 0

    def lines(self, rows: Iterable[Sequence[str]]) -> list[Line]:
        lines = []
        for number, raw in enumerate(rows, 1):
            self._cells += len(raw) or 1
            if self._cells > MAX_CELLS:
                raise TableError(f"The file has more than {MAX_CELLS:,} cells, counting empty ones. Split it up.")
            if any(raw) and (line := trim(number, raw)).cells:
                self._rows += 1
                if self._rows > MAX_ROWS:
                    raise TableError(f"The file has more than {MAX_ROWS:,} rows. Split it up.")
                if len(line.cells) > MAX_COLUMNS:
                    raise TableError([Problem(f"The row has more than {MAX_COLUMNS} columns.", number)])
                if max(map(len, line.cells)) > MAX_CELL_LENGTH:
                    raise TableError([Problem(f"A cell has more than {MAX_CELL_LENGTH:,} characters.", number)])
                lines.append(line)
        return lines
