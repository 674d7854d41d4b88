"""A table under its header: the rows that are data, and what was found wrong or left out on the way."""

import re
from collections import Counter
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from documents.numbers import quote
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Grid, Line

Value = TypeVar("Value")

STARTS_AS_FIGURE = re.compile(r"[-+−($ ]*\.?\d")
_TOTAL = re.compile(r"((grand |sub-? ?)?totals?|sum)( \(?(mwh?|load|offered|energy)\)?)?:?", re.IGNORECASE)
_REMARK = re.compile(r"(sources?|notes?|disclaimer) ?:|(generated|exported|printed|copyright|end of)\b|[©*#]|```", re.I)
_UNIT = re.compile(r"\(.*\)|\[.*\]|(\$|usd)?( ?/ ?| per )?[kmg]wh?([- /]\w+)?|\$|usd|%|-|units?|e[psd]t|utc", re.I)


@dataclass
class Table:
    """Readers record each fault with `fault` or `read`, carry on, and call `finish` to raise them all together."""

    titles: list[str]
    lines: list[Line]
    separator: str = ""
    heading: str = ""  # The text above the header.
    columns: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def texts(self, column: int) -> list[str]:
        return [line.cell(column) for line in self.lines]

    def label(self, column: int) -> str:
        return quote(self.titles[column])[1:-1] or str(column + 1)

    def fault(self, row: int | None, column: int, cause: str) -> None:
        self.problems.append(Problem(cause, row, self.label(column)))

    def read(self, line: Line, column: int, parse: Callable[[str], Value]) -> Value | None:
        """The parsed cell, or None after recording why there is none. `parse` raises ValueError with a sentence."""
        try:
            if text := line.cell(column):
                return parse(text)
            self.fault(line.number, column, "The cell is empty.")
        except ValueError as error:
            self.fault(line.number, column, str(error))
        return None

    def note_rows(self, reason: str, rows: Sequence[int]) -> None:
        if rows:
            more = f" and {len(rows) - 10:,} more" if len(rows) > 10 else ""
            listed = ", ".join(map(str, sorted(rows)[:10]))
            self.notes.append(f"Left out {reason}: row{'s' * (len(rows) > 1)} {listed}{more}.")

    def finish(self) -> tuple[str, ...]:
        if self.problems:
            raise TableError(self.problems)
        return tuple(self.notes)


def table_under(grid: Grid, position: int, *, key: int = 0, names: Container[str] = ()) -> Table:
    """The table whose header is `grid.lines[position]`.

    A totals row has its label in the `key` column or in its first filled cell. `names` are keys that are data
    even if they read like such a label.
    """
    header, body = grid.lines[position], grid.lines[position + 1 :]
    table = Table([" ".join(cell.split()) for cell in header.cells], [], grid.separator)
    table.heading = " ".join(cell for line in grid.lines[:position] for cell in line.filled)
    table.note_rows("above the header", [line.number for line in grid.lines[:position]])
    if body and all(_UNIT.fullmatch(cell) for cell in body[0].filled) and body[0].cell(key) not in names:
        units = [body[0].cell(index).strip("()[]-") for index in range(len(table.titles))]
        table.titles = [f"{title} ({unit})" if unit else title for title, unit in zip(table.titles, units, strict=True)]
        body = body[1:]
    end = _end_of_data(body, len(header.filled), key, names)
    usual_width = Counter(line.width for line in body[:end]).most_common(1)[0][0] if end else 0
    totals, repeats = [], []
    for line in body[:end]:
        if line.cells == header.cells:
            repeats.append(line.number)
        elif line.cell(key) not in names and _TOTAL.fullmatch(line.cell(key) or line.filled[0]):
            totals.append(line.number)
        elif grid.separator and _overflows(line, header, usual_width):
            cause = (
                f"The row has more cells than the header. Put quotes around a value that holds {quote(grid.separator)}."
            )
            table.problems.append(Problem(cause, line.number))
        else:
            table.lines.append(line)
    table.note_rows("as a repeat of the header", repeats)
    table.note_rows("as totals", totals)
    table.note_rows("as remarks below the table", [line.number for line in body[end:]])
    if not table.lines and not table.problems:
        raise TableError("The table has a header but no rows.")
    return table


def _overflows(line: Line, header: Line, usual_width: int) -> bool:
    """An unquoted `1,250` pushes the rest of its row one column along, perhaps into a last column that was empty."""
    if len(line.cells) == len(header.cells) and line.width > max(header.width, usual_width):
        return any(re.fullmatch(r"\d{3}(\.\d+)?|\d\d?", cell) for cell in line.cells[1:-1])
    return len(line.cells) > len(header.cells)


def _end_of_data(body: list[Line], width: int, key: int, names: Container[str]) -> int:
    """Remarks at the end announce themselves ("Source: …") or are lone phrases after a blank row."""
    end = len(body)
    for index in range(len(body) - 1, 0, -1):
        line = body[index]
        filled = line.filled
        figures = sum(bool(STARTS_AS_FIGURE.match(cell)) for cell in filled)
        announced = _REMARK.match(filled[0]) and figures < (2 if ":" in filled[0] else 1)
        phrase = len(filled) == 1 < width and not figures and not re.search(r"\d\s*[,;|\t]\s*\$?\d", filled[0])
        if line.cell(key) in names or not (announced or phrase):
            break
        if announced or line.number > body[index - 1].number + 1:
            end = index
    return end
