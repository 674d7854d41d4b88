"""Finding the live regions of a rendered page.

A region is an element with an id and `data-live`. Its digest lets an open page say which copy it holds. Templates
escape `<` and `>` in text and attributes, so tags can be found without a parser, which would cost more than the page.
"""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass

OPENING = re.compile(r'<(\w+)[^<>]*?\sid="([^"]+)"[^<>]*>')
KEY = re.compile(r'\sdata-live-key="([^"]*)"')
# Made afresh for each rendering of a form, which is no reason to replace it.
FORM_TOKEN = re.compile(r'<input type="hidden" name="(?:csrfmiddlewaretoken|form_id)" value="[^"]*">')


@dataclass(frozen=True)
class Region:
    id: str
    html: str
    key: str | None  # With one, the region counts as changed only when the key does.

    @property
    def digest(self) -> str:
        return digest_of(FORM_TOKEN.sub("", self.html) if self.key is None else self.key)


def digest_of(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=6).digest().hex("-", 2)


def regions_in(page: str) -> Iterator[Region]:
    mark = page.find("data-live")
    while mark != -1:
        opening = OPENING.match(page, max(0, page.rfind("<", 0, mark)))
        if opening and mark < opening.end() and page[mark - 1].isspace() and page[mark + len("data-live")] in " \n>":
            key = KEY.search(opening[0])
            yield Region(opening[2], page[opening.start() : end_of(opening)], key[1] if key else None)
        mark = page.find("data-live", mark + 1)


def end_of(opening: re.Match[str]) -> int:
    """Where the element ends, given its start tag with the name as the first group."""
    depth = 0
    for tag in re.compile(rf"<(/?){opening[1]}(?=[\s>])[^>]*>").finditer(opening.string, opening.start()):
        depth += -1 if tag[1] else 1
        if not depth:
            return tag.end()
    raise ValueError(f"{opening[0]} has no end tag.")
