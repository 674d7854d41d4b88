"""The groups that follow from applicants' disclosures. Nothing here needs Django."""

import re
import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

Member = TypeVar("Member", bound=Hashable)

_FILLER = {"the", "and", "inc", "incorporated", "llc", "lp", "llp", "ltd", "limited", "plc", "co", "company", "corp"}


@dataclass(frozen=True)
class Disclosure:
    own_names: Sequence[str]
    named: Sequence[str]  # Its partners, associates and guarantor.


def groups(disclosures: Mapping[Member, Disclosure]) -> list[list[Member]]:
    """Two are tied if either names the other or both name a third party. A chain of ties makes one group."""
    own = {member: _plain(each.own_names) for member, each in disclosures.items()}
    named = {member: _plain(each.named) for member, each in disclosures.items()}
    group_of = {member: {member} for member in disclosures}
    for one, other in combinations(disclosures, 2):
        if named[one] & named[other] or _mentions(named[one], own[other]) or _mentions(named[other], own[one]):
            merged = group_of[one] | group_of[other]
            group_of |= dict.fromkeys(merged, merged)
    distinct = dict.fromkeys(frozenset(group) for group in group_of.values() if len(group) > 1)
    return [[member for member in disclosures if member in group] for group in distinct]


def mentions(text: str, names: Sequence[str]) -> bool:
    return _mentions(_plain([text]), _plain(names))


def _mentions(lines: set[str], names: set[str]) -> bool:
    return any(f" {name} " in f" {line} " for line in lines for name in names)


def _plain(names: Sequence[str]) -> set[str]:
    """Without case, accents, punctuation or the legal form: "Acmé Power, L.L.C." is "acme power"."""
    plain = set()
    for name in names:
        letters = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
        words = re.findall(r"\w+", letters.casefold().replace(".", "").replace("corporation", "corp"))
        plain.add(" ".join(word for word in words if word not in _FILLER))
    return plain - {""}
