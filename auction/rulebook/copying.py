"""Makes a copy of a rulebook another utility's own."""

import re
from collections.abc import Iterator
from typing import Any

from auction.rulebook import comments
from auction.rulebook.base import KeyPath
from auction.rulebook.editing import EDITED, edited
from auction.rulebook.loading import builtin, builtin_names, builtin_text, load
from auction.rulebook.problems import parse

HEADING = '# "our default" marks a value to check against the filing. Secret values never go in this file.\n'
NO_SOURCE = "This rulebook"
_CITATION = re.compile(r"§|\b[IVX]+\.[A-Z0-9]|\b(?:Exhibit|Article|Attachment|Appendix) [A-Z0-9]")
_STATUTE = re.compile(r"§ ?4928\.")  # Ohio's law holds for every utility.
_SECTIONS = re.compile(r"\bSections? \d[\w.()]*(?:(?:, | or | and )\d[\w.()]*)*")


def adopt(text: str, utility: str) -> str:
    """`text` as `utility`'s. A value that rested on another's filing is marked as our default, to be reviewed."""
    owner = load(text).utility
    origins = [
        set(comments.by_line(builtin_text(name)).values())
        for name in builtin_names()
        if builtin(name).utility != utility and (builtin(name).utility == owner or _says_it_cites(text, name))
    ]
    if owner == utility and not origins:
        return text
    foreign = set().union(*origins)

    def uncite(line: int, comment: str, alone: bool) -> str:
        if comment not in foreign and not _CITATION.search(comment):
            return comment
        if alone:
            return ""
        if comment.startswith(EDITED):
            return EDITED
        return comment if _STATUTE.search(comment) else comments.OUR_DEFAULT

    own = edited(comments.rewritten(text, uncite), dict(_uncited_values(parse(text), ())), mark=False)
    own = edited(own, {("utility",): utility})
    return HEADING + "\n" + own.replace(HEADING, "").lstrip("\n")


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
