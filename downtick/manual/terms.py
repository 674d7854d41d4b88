"""The glossary's terms of art, and which of them a page uses."""

import re
from functools import cache

from django.conf import settings

GLOSSARY = "glossary"
TAG = re.compile(r"<[^>]*>")


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    source = (settings.MANUAL_DIR / f"{GLOSSARY}.md").read_text(encoding="utf-8").lower()
    terms = re.findall(r"^\| \*\*(.+?)\*\* \|", source, re.MULTILINE)
    # The look back comes last, since a pattern that starts with plain letters is found many times faster.
    return {term: re.compile(rf"{re.escape(term)}(?<![\w-].{{{len(term)}}})(?=s?(?![\w-]))") for term in terms}


def used_in(html: str) -> list[str]:
    """In the glossary's order, each as the page first spells it."""
    text = TAG.sub(" ", html).encode("ascii", "replace").decode()  # Only then does lower() keep every place.
    lower = text.lower()
    found = (pattern.search(lower) for pattern in _patterns().values())
    return [text[each.start() : each.end()] for each in found if each]
