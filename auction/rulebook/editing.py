"""Changes values in a rulebook's text, and leaves its comments and its layout as they were."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from itertools import takewhile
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
    expected = parse(text)
    try:
        document = tomlkit.parse(text)
        for path, value in changes.items():
            _change(expected, path, value, lambda value, *_: deepcopy(value))
            _change(document, path, value, _item)
        if parse(new := document.as_string()) == expected:
            return _with_headings_kept(text, new)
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
        return table.add(tomlkit.nl()) if isinstance(parent, AoT) else table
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


def _with_headings_kept(old: str, new: str) -> str:
    """tomlkit counts the comments above a heading to the table before it, and removes them with that."""
    old_rows, rows, lines = old.split("\n"), new.split("\n"), key_lines(new)
    lost = {}
    for path, line in key_lines(old).items():
        if path in lines and old_rows[line - 1].startswith("[") and not any(isinstance(part, int) for part in path):
            above = list(takewhile(lambda row: row[:1] in ("", "#"), reversed(old_rows[: line - 1])))
            if any(above) and not any(row in rows for row in above if row):
                lost[lines[path] - 1] = "\n".join(reversed(above)).lstrip("\n") + "\n"
    return "\n".join(lost.get(index, "") + row for index, row in enumerate(rows))
