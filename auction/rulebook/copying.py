"""Makes a copy of a rulebook another utility's own."""

import re
from collections.abc import Iterator
from typing import Any

from auction.rulebook import comments
from auction.rulebook.base import KeyPath
from auction.rulebook.editing import EDITED, edited, value_at
from auction.rulebook.lines import key_lines
from auction.rulebook.loading import builtin, builtin_names, builtin_text, load
from auction.rulebook.problems import parse

HEADING = '# "our default" marks a value to check against the filing. Secret values never go in this file.\n'
NO_SOURCE = "This rulebook"
_CITATION = re.compile(r"§|\b[IVX]+\.[A-Z0-9]|\b(?:Exhibit|Article|Attachment|Appendix) [A-Z0-9]")
_STATUTE = re.compile(r"§ ?4928\.")  # Ohio's law holds for every utility.
_TITLES_UTILITY = re.compile(r"^\S+(?: Ohio)?,? ")
_SECTIONS = re.compile(r"\bSections? \d[\w.()]*(?:(?:, | or | and )\d[\w.()]*)*")


def adopt(text: str, utility: str) -> str:
    """`text` as `utility`'s. A value that rested on another's filing is marked as our default, to be reviewed.

    A text that already names `utility` loses only what it kept of a built-in one: other citations are its own.
    """
    rules = load(text)
    is_own = rules.utility == utility
    origins = [
        name
        for name in builtin_names()
        if builtin(name).utility != utility and (builtin(name).utility == rules.utility or _says_it_cites(text, name))
    ]
    if is_own and not origins:
        return text
    foreign, keys = {each for name in origins for each in _citations_in(name)}, _keys_by_line(text)

    def uncite(line: int, comment: str, alone: bool) -> str:
        is_copied = (keys.get(line), comment.removeprefix(f"{EDITED}, was ")) in foreign
        if not is_copied and (is_own or not _CITATION.search(comment)):
            return comment
        if alone:
            return ""
        if comment.startswith(EDITED):
            return EDITED
        return comment if _STATUTE.search(comment) else comments.OUR_DEFAULT

    values = dict(_uncited_values(parse(text), ()))
    if is_own:
        tables, theirs = parse(text), "".join(map(builtin_text, origins))
        values = {path: new for path, new in values.items() if f'"{value_at(tables, path)}"' in theirs}
    if any(rules.title == builtin(name).title for name in origins):
        values["title",] = f"{utility}, {_TITLES_UTILITY.sub('', rules.title)}"[:100]
    own = edited(edited(comments.rewritten(text, uncite), values, mark=False), {("utility",): utility})
    return HEADING + "\n" + own.replace(HEADING, "").lstrip("\n")


def _keys_by_line(text: str) -> dict[int, KeyPath]:
    """The first key on each line, whichever row it is in."""
    paths = reversed(key_lines(text).items())
    return {line: tuple(part for part in path if isinstance(part, str)) for path, line in paths}


def _citations_in(name: str) -> Iterator[tuple[KeyPath | None, str]]:
    """A built-in rulebook's comments with their keys, but for headings and advice that hold for any utility."""
    text = builtin_text(name)
    keys, heading = _keys_by_line(text), text[: text.index("\n\n")].count("\n") + 1
    words = ["filing", *(builtin(each).utility for each in builtin_names())]
    for line, comment in comments.by_line(text).items():
        names_it = any(word in comment for word in words) or _CITATION.search(comment)
        if line in keys or line <= heading or names_it:
            yield keys.get(line), comment


def _says_it_cites(text: str, name: str) -> bool:
    """A download whose utility was retyped still has the heading that names the filing."""
    return any(row in text for row in builtin_text(name).split("\n")[:3] if "Comments cite" in row)


def _uncited_values(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    """Some values cite too, and participants read those."""
    if isinstance(value, dict | list):
        for name, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _uncited_values(each, (*path, name))
    elif isinstance(value, str) and not _STATUTE.search(value):
        if path[-1] == "source" and _CITATION.search(value):
            yield path, NO_SOURCE
        elif _SECTIONS.match(value):
            yield path, _SECTIONS.sub("A listed term of the agreement", value, count=1)
