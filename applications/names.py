"""Comparing the names of companies and utilities as people type them. Nothing here needs Django."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache

_FILLER = {
    *("the", "and", "inc", "incorporated", "llc", "lp", "llp", "ltd", "limited", "plc"),
    *("co", "company", "corp", "corporation"),
}
_SHORTEST_WITH_A_SLIP = 8  # One letter makes a shorter name another name.
_ALIKE = 0.9


def same(one: str, other: str) -> bool:
    """But for case, accents, punctuation, spaces and the legal form, as "Acmé Power, L.L.C." and "ACMEPOWER" are."""
    return _plain(one) == _plain(other) != ""


def alike(one: str, other: str) -> bool:
    """The same name, or but for a slip of the keyboard."""
    return _alike(_plain(one), _plain(other))


def mentions(text: str, name: str) -> bool:
    """Whether some run of the text's words is alike to the name."""
    words, wanted = _words(text), _plain(name)
    longest = len(_words(name)) + 2
    runs = {"".join(words[start : start + size]) for start in range(len(words)) for size in range(1, longest + 1)}
    return any(_alike(run, wanted) for run in runs)


def _alike(one: str, other: str) -> bool:
    if one == other:
        return bool(one)
    if min(len(one), len(other)) < _SHORTEST_WITH_A_SLIP or abs(len(one) - len(other)) > 2:
        return False
    if re.findall(r"\d+", one) != re.findall(r"\d+", other):
        return False
    matcher = SequenceMatcher(None, one, other)
    return matcher.quick_ratio() >= _ALIKE and matcher.ratio() >= _ALIKE


def _plain(name: str) -> str:
    return "".join(_words(name))


@lru_cache(maxsize=4096)  # Every pair of applicants is compared.
def _words(name: str) -> tuple[str, ...]:
    letters = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return tuple(word for word in re.findall(r"[^\W_]+", letters.casefold().replace(".", "")) if word not in _FILLER)
