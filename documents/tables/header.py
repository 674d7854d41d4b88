"""Finds the header that names a kind's columns, wherever it is and however it is spelled."""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

from documents.numbers import quote
from documents.tables.choices import Reading, option_name, squash
from documents.tables.errors import Problem, TableError
from documents.tables.grid import Grid, Line
from documents.tables.limits import HEADER_WITHIN
from documents.tables.load_units import units_in
from documents.tables.source import Source, read_grids
from documents.tables.table import STARTS_AS_FIGURE, Table, no_such_column, position_of, table_under

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LONGEST_TITLE = 80


@dataclass(frozen=True)
class Field:
    """A column that a kind looks for.

    `patterns` match a whole title reduced by `squash`, with or without its brackets; the first pattern that matches
    any title decides. A title in which `wrong_unit` is found is refused, for want of `unit`. If `several` titles
    may fit, the kind itself decides among them, and the header has at least that many.
    """

    name: str
    patterns: Sequence[str]
    required: bool = True
    unit: str = ""
    wrong_unit: str = ""
    several: int = 0
    option: str = ""
    in_key: bool = False  # With the first field. A row of totals has its label in the leftmost of them.

    def option_to_choose(self) -> str:
        return f"{self.option} TITLE" if self.option else f"--field {option_name(self.name)}=TITLE"


def read_table(
    data: Source, fields: Sequence[Field], *, names: Container[str] = (), reading: Reading | None = None
) -> Table:
    """The table with these fields, the first of which is its key. `table.columns` gives each one's position."""
    table = find_table(data, [fields], names=names, reading=reading or Reading())
    table.offer_as_filters(index for index in range(len(table.titles)) if index not in table.columns.values())
    check_columns(table, fields)
    return table


def find_table(
    data: Source, layouts: Sequence[Sequence[Field]], *, names: Container[str] = (), reading: Reading
) -> Table:
    """The table in the first of these layouts that the file has. Its columns are still to be checked."""
    chosen = reading.choices.columns
    grids = read_grids(data, lambda line: any(_is_header(line, fields, chosen) for fields in layouts), reading)
    for fields in layouts:
        found = [(grid, at) for grid in grids if (at := _header_position(grid, fields, chosen)) is not None]
        if found:
            break
    else:
        raise _no_header(grids, min(layouts, key=lambda fields: max(field.several for field in fields)), reading)
    grid, position = found[0]
    header = grid.lines[position]
    reading.titles = list(header.cells)
    if len(found) > 1:
        sheets = " and ".join(quote(grid.name) for grid, _ in found[:5])
        raise TableError([Problem(f"The sheets {sheets} each hold such a table. Choose one.", option="--sheet NAME")])
    matches = _match(header, fields, chosen)
    columns = {name: indexes[0] for name, indexes in matches.items()}
    key = min(columns[each.name] for each in fields if each is fields[0] or (each.in_key and each.name in columns))
    table = table_under(grid, position, key=key, names=names, reading=reading)
    table.columns, table.matches = columns, matches
    for field in fields:
        if field.name in chosen and field.name not in matches:
            raise no_such_column(chosen[field.name], table.titles, field.option_to_choose())
    for line in grid.lines[:position]:
        if sum(bool(STARTS_AS_FIGURE.match(line.cell(index))) for index in columns.values()) > 1:
            table.problems.append(
                Problem(f"This looks like data, above the header in row {header.number}.", line.number)
            )
    if others := [quote(other.name) for other in grids if other is not grid]:
        table.notes.append(f"Sheets not used: {', '.join(others)}.")
    return table


def check_columns(table: Table, fields: Sequence[Field], *, also_used: Container[int] = ()) -> None:
    """Refuse rivals and wrong units, and report which columns are used."""
    faults, reading = [], table.reading
    for field in (field for field in fields if field.name in table.columns):
        column, rivals = table.columns[field.name], table.matches.get(field.name, [])
        if len(rivals) > 1 and not field.several:
            titles = " and ".join(quote(table.titles[index]) for index in rivals[:5])
            cause = f"{titles} could each be the {field.name} column. Choose one."
            faults.append(Problem(cause, table.header_row, option=field.option_to_choose()))
        elif field.wrong_unit and (wrong := re.search(field.wrong_unit, table.titles[column], re.IGNORECASE)):
            convertible = field.unit == "MW" and wrong[0].lower().startswith("k")
            if not convertible:
                faults.append(Problem(f"Give these values in {field.unit}.", table.header_row, table.label(column)))
            elif not reading.choices.unit:
                cause = "Give these values in MW, or choose kW as the unit."
                faults.append(Problem(cause, table.header_row, table.label(column), "--unit kW"))
            elif reading.choices.unit == "MW":
                reading.warnings.append(f"{quote(table.titles[column])} speaks of kW, but is read as MW, as chosen.")
        elif field.unit == "MW" and reading.choices.unit == "kW" and "MW" in units_in(table.titles[column]):
            reading.warnings.append(f"{quote(table.titles[column])} speaks of MW, but is read as kW, as chosen.")
    if faults:
        raise TableError(faults)
    reading.used["columns"] = {name: table.titles[column] for name, column in table.columns.items()}
    if any(field.unit == "MW" for field in fields):
        reading.used["unit"] = reading.choices.unit or "MW"
    named = {squash(title) for title in [*reading.choices.where, *reading.choices.sum]}
    if unused := [
        quote(title)
        for index, title in enumerate(table.titles)
        if title and index not in table.columns.values() and index not in also_used and squash(title) not in named
    ]:
        table.notes.append(f"Columns not used: {', '.join(unused)}.")


def rank(title: str, field: Field) -> int | None:
    """The position of the first of the field's patterns that the title fits."""
    forms = _forms(title)
    return next((at for at, pattern in enumerate(field.patterns) if any(re.fullmatch(pattern, f) for f in forms)), None)


def _forms(title: str) -> tuple[str, ...]:
    return (squash(_BRACKETS.sub("", title)), squash(title)) if 0 < len(title) <= _LONGEST_TITLE else ()


def _match(line: Line, fields: Sequence[Field], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    titles = [" ".join(cell.split()) for cell in line.cells[:200]]
    places = {field.name: position_of(chosen[field.name], titles) for field in fields if field.name in chosen}
    matches = {name: [place] for name, place in places.items() if place is not None}
    free = {index: _forms(title) for index, title in enumerate(titles) if index not in places.values()}
    for field in (field for field in fields if field.name not in chosen):
        for pattern in map(re.compile, field.patterns):
            indexes = [index for index, forms in free.items() if any(map(pattern.fullmatch, forms))]
            if len(indexes) >= max(field.several, 1):
                matches[field.name] = indexes
                free = {index: forms for index, forms in free.items() if index not in indexes}
                break
    return matches


def _lacking(line: Line, fields: Sequence[Field], chosen: Mapping[str, str]) -> list[str]:
    matches = _match(line, fields, chosen)
    return [field.name for field in fields if field.required and field.name not in matches]


def _is_header(line: Line, fields: Sequence[Field], chosen: Mapping[str, str]) -> bool:
    """Most rows are ruled out by their width, or by the first column that they lack."""
    required = [field for field in fields if field.required and field.name not in chosen]
    if len(line.cells) < sum(max(field.several, 1) for field in required):
        return False
    return all(_match(line, [field], {}) for field in required) and not _lacking(line, fields, chosen)


def _header_position(grid: Grid, fields: Sequence[Field], chosen: Mapping[str, str]) -> int | None:
    """The last fitting row before the data, since a title or a row of group names can fit too."""
    position = None
    for index, line in enumerate(grid.lines[:HEADER_WITHIN]):
        if position is not None and any(STARTS_AS_FIGURE.match(cell) for cell in line.cells):
            break
        if _is_header(line, fields, chosen):
            position = index
    return position


def _no_header(grids: list[Grid], fields: Sequence[Field], reading: Reading) -> TableError:
    required, chosen = [field.name for field in fields if field.required], reading.choices.columns
    heads = [line for grid in grids for line in grid.lines[:HEADER_WITHIN]]
    nearest = min(heads, key=lambda line: (len(_lacking(line, fields, chosen)), -len(line.filled)))
    lacking = [field for field in fields if field.name in _lacking(nearest, fields, chosen)]
    reading.titles = [" ".join(cell.split()) for cell in nearest.cells]
    for field in lacking:
        if field.name in chosen:
            return no_such_column(chosen[field.name], reading.titles, field.option_to_choose())
    wanted = f"The table needs a header row with the columns {', '.join(required)}."
    options = " and ".join(field.option_to_choose() for field in lacking)
    if len(lacking) == len(required):
        return TableError([Problem(f"No header was found. {wanted}", option=options)])
    seen, names = ", ".join(map(quote, nearest.filled[:8])), " or ".join(field.name for field in lacking)
    cause = f"There is no column for {names} among {seen}. {wanted}"
    return TableError([Problem(cause, nearest.number, option=options)])
