"""Finds the header that names a kind's columns, wherever it is and however it is spelled."""

import re
import unicodedata
from collections.abc import Container, Sequence
from dataclasses import dataclass

from documents.numbers import quote
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Grid, Line
from documents.tables.limits import HEADER_WITHIN
from documents.tables.source import read_grids
from documents.tables.table import STARTS_AS_FIGURE, Table, table_under

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LONGEST_TITLE = 80


@dataclass(frozen=True)
class Field:
    """A column that a kind looks for.

    `patterns` match a whole title reduced by `squash`, with or without its brackets; the first pattern that matches
    any title decides. A title in which `wrong_unit` is found is refused, for want of `unit`.
    """

    name: str
    patterns: Sequence[str]
    required: bool = True
    unit: str = ""
    wrong_unit: str = ""


def squash(title: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


def read_table(data: bytes, fields: Sequence[Field], *, names: Container[str] = ()) -> Table:
    """The table with these fields, the first of which is its key. `table.columns` gives each one's position."""
    grids = read_grids(data, lambda line: not _lacking(line, fields))
    found = [(grid, position) for grid in grids if (position := _header_position(grid, fields)) is not None]
    if not found:
        raise _no_header(grids, fields)
    if len(found) > 1:
        sheets = " and ".join(quote(grid.name) for grid, _ in found[:5])
        raise TableError(f"The sheets {sheets} each hold such a table. Put all the rows on one sheet, or keep one.")
    grid, position = found[0]
    header = grid.lines[position]
    matches = _match(header, fields)
    columns = {name: indexes[0] for name, indexes in matches.items()}
    table = table_under(grid, position, key=columns[fields[0].name], names=names)
    table.columns = columns
    faults = []
    for field in fields:
        indexes = matches.get(field.name, [])
        if len(indexes) > 1:
            rivals = " and ".join(quote(header.cells[index]) for index in indexes[:5])
            faults.append(Problem(f"{rivals} could each be the {field.name} column. Keep one.", header.number))
        elif indexes and field.wrong_unit and re.search(field.wrong_unit, table.titles[indexes[0]], re.IGNORECASE):
            faults.append(Problem(f"Give these values in {field.unit}.", header.number, table.label(indexes[0])))
    if faults:
        raise TableError(faults)
    for line in grid.lines[:position]:
        if sum(bool(STARTS_AS_FIGURE.match(line.cell(index))) for index in columns.values()) > 1:
            table.problems.append(
                Problem(f"This looks like data, above the header in row {header.number}.", line.number)
            )
    if unused := [quote(title) for index, title in enumerate(table.titles) if title and index not in columns.values()]:
        table.notes.append(f"Columns not used: {', '.join(unused)}.")
    if others := [quote(other.name) for other in grids if other is not grid]:
        table.notes.append(f"Sheets not used: {', '.join(others)}.")
    return table


def _match(line: Line, fields: Sequence[Field]) -> dict[str, list[int]]:
    free = {
        index: (squash(_BRACKETS.sub("", cell)), squash(cell))
        for index, cell in enumerate(line.cells[:200])
        if 0 < len(cell) <= _LONGEST_TITLE
    }
    matches = {}
    for field in fields:
        for pattern in field.patterns:
            if indexes := [index for index, forms in free.items() if any(re.fullmatch(pattern, f) for f in forms)]:
                matches[field.name] = indexes
                free = {index: forms for index, forms in free.items() if index not in indexes}
                break
    return matches


def _lacking(line: Line, fields: Sequence[Field]) -> list[str]:
    matches = _match(line, fields)
    return [field.name for field in fields if field.required and field.name not in matches]


def _header_position(grid: Grid, fields: Sequence[Field]) -> int | None:
    """The last fitting row before the data, since a title or a row of group names can fit too."""
    position = None
    for index, line in enumerate(grid.lines[:HEADER_WITHIN]):
        if position is not None and any(STARTS_AS_FIGURE.match(cell) for cell in line.cells):
            break
        if not _lacking(line, fields):
            position = index
    return position


def _no_header(grids: list[Grid], fields: Sequence[Field]) -> TableError:
    required = [field.name for field in fields if field.required]
    heads = [line for grid in grids for line in grid.lines[:HEADER_WITHIN]]
    nearest = min(heads, key=lambda line: (len(_lacking(line, fields)), -len(line.filled)))
    lacking = _lacking(nearest, fields)
    wanted = f"The table needs a header row with the columns {', '.join(required)}."
    if lacking == required:
        return TableError(f"No header was found. {wanted}")
    seen = ", ".join(map(quote, nearest.filled[:8]))
    return TableError(
        [Problem(f"There is no column for {' or '.join(lacking)} among {seen}. {wanted}", nearest.number)]
    )
