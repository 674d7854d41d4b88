"""A table under its header: the rows that are data, and what was found wrong or left out on the way."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import TypeVar

from documents.numbers import quote
from documents.tables.choices import Reading, squash
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Grid, Line
from documents.tables.limits import MAX_LABELS
from documents.tables.row_filter import RowFilter, same_label, some_of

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
    heading: str = ""  # The text above the header, and the remarks below the table.
    columns: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    reading: Reading = field(default_factory=Reading)
    header_row: int | None = None
    matches: dict[str, list[int]] = field(default_factory=dict)  # Every column that fits each field.
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def texts(self, column: int) -> list[str]:
        """The list is shared: do not change it."""
        if len(self._texts.get(column, ())) != len(self.lines):
            try:
                self._texts[column] = [cells[column] for _, cells, _ in self.lines]
            except IndexError:
                self._texts[column] = [line.cell(column) for line in self.lines]
        return self._texts.get(column, [])

    def first_rows(self, column: int) -> dict[str, int]:
        """Each distinct text, in the file's order, with the position in `lines` at which it first comes."""
        texts, at, found = self.texts(column), 0, {}
        for text in dict.fromkeys(texts):
            at = found[text] = texts.index(text, at)
        return found

    def find(self, title: str, option: str) -> int:
        """The position of a column that a person has named."""
        if (column := position_of(title, self.titles)) is None:
            raise no_such_column(title, self.titles, option)
        return column

    def offer_as_filters(self, columns: Iterable[int]) -> None:
        """Report the values of those of these columns that hold a few names."""
        for column in columns:
            values = [str(text) for text in dict.fromkeys(self.texts(column)) if text]
            if self.titles[column] and 1 < len(values) <= MAX_LABELS:
                self.reading.labels.setdefault(self.titles[column], values)

    def label(self, column: int) -> str:
        return quote(self.titles[column])[1:-1] or str(column + 1)

    def fault(self, row: int | None, column: int, cause: str, option: str = "") -> None:
        self.problems.append(Problem(cause, row, self.label(column), option))

    def read(self, line: Line, column: int, parse: Callable[[str], Value]) -> Value | None:
        """The parsed cell, or None after recording why there is none. `parse` raises ValueError with a sentence."""
        try:
            if text := line.cell(column):
                return parse(text)
            self.fault(line.number, column, "The cell is empty.")
        except ValueError as error:
            self.fault(line.number, column, str(error), getattr(error, "option", ""))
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


def position_of(title: str, titles: Sequence[str]) -> int | None:
    """The title as written, or else without regard to case, punctuation and a unit in brackets."""
    for form in (str, squash, lambda text: squash(re.sub(r"\(.*\)", "", text))):
        found = [index for index, each in enumerate(titles) if form(each) == form(title) != ""]
        if len(found) == 1:
            return found[0]
    return None


def no_such_column(title: str, titles: Sequence[str], option: str) -> TableError:
    cause = f"No single column is titled {quote(title)}. The titles are {some_of(list(filter(None, titles)), 20)}."
    return TableError([Problem(cause, option=option)])


def table_under(
    grid: Grid, position: int, *, key: int = 0, names: Container[str] = (), reading: Reading | None = None
) -> Table:
    """The table whose header is `grid.lines[position]`.

    A totals row has its label in the `key` column or in its first filled cell. `names` are keys that are data
    even if they read like such a label.
    """
    header, body = grid.lines[position], grid.lines[position + 1 :]
    table = Table([" ".join(cell.split()) for cell in header.cells], [], grid.separator)
    table.reading, table.header_row = reading or Reading(), header.number
    table.reading.titles = list(table.titles)
    table.reading.used |= table.reading.choices.as_json() | ({"sheet": grid.name} if grid.name else {})
    if grid.row_filter:
        _report_filter(table, grid.row_filter)
    table.note_rows("above the header", [line.number for line in grid.lines[:position]])
    if body and all(_UNIT.fullmatch(cell) for cell in body[0].filled) and body[0].cell(key) not in names:
        units = [body[0].cell(index).strip("()[]-") for index in range(len(table.titles))]
        table.titles = [f"{title} ({unit})" if unit else title for title, unit in zip(table.titles, units, strict=True)]
        body, table.reading.titles = body[1:], list(table.titles)
    end = _end_of_data(body, len(header.filled), key, names)
    table.heading = "\n".join(" ".join(line.filled) for line in [*grid.lines[:position], *body[end:]])
    usual_width = Counter(map(itemgetter(2), body[:end])).most_common(1)[0][0] if end else 0
    totals, repeats = [], []
    width = len(header.cells)
    for line in body[:end]:
        _, cells, raw_width = line
        # Most rows are plainly data: as wide as the header, with a key that starts with a digit.
        if raw_width == len(cells) == width and cells[key][:1].isdigit() and cells[key] != header.cells[key]:
            table.lines.append(line)
        elif line.cells == header.cells:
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
        if grid.row_filter and grid.row_filter.dropped:
            raise TableError([Problem("No row fits all the filters at once.", option="fewer of --where")])
        raise TableError("The table has a header but no rows.")
    return table


def _report_filter(table: Table, row_filter: RowFilter) -> None:
    faults = []
    for title, wanted in row_filter.where.items():
        if squash(title) not in map(squash, table.titles):
            raise no_such_column(title, table.titles, "--where TITLE=VALUE")
        column = table.find(title, "--where TITLE=VALUE")
        seen = table.reading.labels[table.titles[column]] = list(row_filter.seen.get(title, ()))
        if len(seen) < MAX_LABELS and (
            absent := [each for each in wanted if same_label(each) not in map(same_label, seen)]
        ):
            cause = f"No row has {some_of(absent)}. The column holds {some_of(seen, 30)}."
            faults.append(Problem(cause, column=table.label(column), option=f"--where {title}=VALUE"))
    if faults:
        raise TableError(faults)
    if row_filter.unlabelled:
        table.reading.warnings.append(
            f"Rows left out because their cell under {some_of(list(row_filter.where))} is empty: "
            f"{row_filter.unlabelled:,}. If a name stands for the rows below it, repeat it in each."
        )
    if row_filter.dropped:
        table.notes.append(f"Left out by the filter: {row_filter.dropped:,} row{'s' * (row_filter.dropped > 1)}.")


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
