"""Changes values in a rulebook's text, and leaves its comments and its layout as they were."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from itertools import dropwhile
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, InlineTable

from auction.rulebook import comments
from auction.rulebook.base import KeyPath
from auction.rulebook.lines import key_lines
from auction.rulebook.problems import RulebookError, parse, refusal

EDITED = "edited"


@dataclass(frozen=True)
class Rows:
    """A list of tables as it is to be: the indexes of the rows that stay, in their order, with new rows among them."""

    order: Sequence[int | dict[str, Any]]


def edited(text: str, changes: Mapping[KeyPath, Any], *, mark: bool = True) -> str:
    """None removes a key. Indexes count the rows of `text`. The result is TOML, and is not checked as a rulebook."""
    values = {path: value for path, value in changes.items() if not isinstance(value, Rows)}
    rows = {path: value for path, value in changes.items() if isinstance(value, Rows)}
    return _applied(_marked(_applied(text, values), values if mark else {}), rows)


def value_at(tables: Any, path: KeyPath) -> Any:
    """None if it is not there."""
    for part in path:
        try:
            tables = tables[part]
        except (LookupError, TypeError):
            return None
    return tables


def _applied(text: str, changes: Mapping[KeyPath, Any]) -> str:
    """The same changes are made to the plain values, so that the text cannot come to say something else."""
    if not changes:
        return text
    expected, (bare, headings) = parse(text), _without_headings(text)
    try:
        document = tomlkit.parse(bare)
        for path, value in changes.items():
            _change(expected, path, value, lambda value, *_: deepcopy(value))
            _change(document, path, value, _item)
        if parse(new := _with_headings(document.as_string(), headings, changes)) == expected:
            return new
    except (TOMLKitError, RulebookError, ValueError):
        pass
    raise refusal("This cannot be written into the file as it is laid out. Edit the rulebook as text.")


def _change(table: Any, path: KeyPath, value: Any, item: Any) -> None:
    *parents, name = path
    for part in parents:
        if isinstance(part, str) and part not in table:
            if value is None:
                return
            table[part] = item({}, table)
        table = table[part]
    if value is None or value == Rows([]):
        table.pop(name, None)
    elif not isinstance(value, Rows):
        table[name] = item(value, table)
    elif not any(isinstance(row, int) for row in value.order):
        table[name] = item(list(value.order), table)
    else:
        rows = table[name]
        for index in reversed(range(len(rows))):
            if index not in value.order:
                del rows[index]
        for index, row in enumerate(value.order):
            if isinstance(row, dict):
                rows.insert(index, item(row, rows))


def _item(value: Any, parent: Any) -> Any:
    if isinstance(value, Decimal):
        return tomlkit.value(f"{value:f}")
    if isinstance(value, dict):
        is_inline = isinstance(parent, InlineTable | list) and not isinstance(parent, AoT)
        table = tomlkit.inline_table() if is_inline else tomlkit.table()
        for name, each in value.items():
            table[name] = _item(each, table)
        return table
    if isinstance(value, list):
        has_rows = any(isinstance(each, dict) for each in value)
        is_top = isinstance(parent, tomlkit.TOMLDocument)
        rows = tomlkit.aot() if has_rows and is_top else tomlkit.array().multiline(has_rows)
        for each in value:
            rows.append(_item(each, rows))
        return rows
    return value


def _marked(text: str, changes: Mapping[KeyPath, Any]) -> str:
    """A value that was changed is neither our default nor what the cited section says."""
    lines = key_lines(text)
    rows = [path[:-1] for path in changes if len(path) > 1 and isinstance(path[-2], int)]
    changed = {lines[path] for path in (*changes, *rows) if path in lines}

    def mark(line: int, comment: str, alone: bool) -> str:
        if line not in changed or comment.startswith(EDITED):
            return comment
        return EDITED if comments.OUR_DEFAULT in comment else f"{EDITED}, was {comment}"

    return comments.rewritten(text, mark)


def _headers(text: str) -> dict[int, KeyPath]:
    """The table that each line in brackets begins, by the line's index."""
    rows, first = text.split("\n"), {line - 1: path for path, line in key_lines(text).items()}
    return {index: path for index, path in first.items() if rows[index].lstrip().startswith("[")}


def _without_headings(text: str) -> tuple[str, dict[KeyPath, list[str]]]:
    """tomlkit counts the comments above a table to the one before it, and moves or removes them with that."""
    rows, headers, commented = text.split("\n"), _headers(text), comments.by_line(text)
    kept: list[str] = []
    above: list[str] = []
    headings = {}
    for index, row in enumerate(rows):
        if not row.strip() or (row.lstrip().startswith("#") and index + 1 in commented):
            above.append(row)
            continue
        if index in headers:
            headings[headers[index]], above = above, []
        kept, above = [*kept, *above, row], []
    return "\n".join(kept + above), headings


def _with_headings(text: str, headings: Mapping[KeyPath, list[str]], changes: Mapping[KeyPath, Any]) -> str:
    """A removed table takes along the comments that touch it. Those that stand apart pass to the next."""
    headers, rows = _headers(text), list[str]()
    placed: dict[KeyPath, list[str]] = {}
    left: list[str] = []
    for path, above in headings.items():
        if (now := _moved(path, changes)) is not None and now in headers.values():
            placed[now], left = left + above, []
        else:
            left += list(dropwhile(lambda row: not row.strip(), dropwhile(str.strip, reversed(above))))[::-1]
    for index, row in enumerate(text.rstrip("\n").split("\n")):
        if index in headers:
            while rows and not rows[-1].strip():
                rows.pop()
            rows += placed.get(headers[index], [""])
        rows.append(row)
    return "\n".join(rows + left) + "\n"


def _moved(path: KeyPath, changes: Mapping[KeyPath, Any]) -> KeyPath | None:
    """Where a table is once rows have come and gone."""
    now = list(path)
    for depth, part in enumerate(path):
        if isinstance(rows := changes.get(path[:depth]), Rows):
            if part not in rows.order:
                return None
            now[depth] = rows.order.index(part)
    return tuple(now)
