"""The groups that follow from applicants' disclosures. Nothing here needs Django.

A doubtful match ties: the manager can rule that two are independent, but would never hear of a tie that was missed.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import TypeVar

from applications import names

Member = TypeVar("Member", bound=Hashable)


@dataclass(frozen=True)
class Disclosure:
    own_names: Sequence[str]
    named: Sequence[str]  # Its partners, associates and guarantor.

    def names_one_of(self, wanted: Sequence[str]) -> bool:
        return any(names.mentions(line, name) for line, name in product(self.named, wanted))


def groups(disclosures: Mapping[Member, Disclosure]) -> list[list[Member]]:
    """A chain of ties makes one group."""
    group_of = {member: {member} for member in disclosures}
    for one, other in combinations(disclosures, 2):
        if _are_tied(disclosures[one], disclosures[other]):
            merged = group_of[one] | group_of[other]
            group_of |= dict.fromkeys(merged, merged)
    distinct = dict.fromkeys(frozenset(group) for group in group_of.values() if len(group) > 1)
    return [[member for member in disclosures if member in group] for group in distinct]


def _are_tied(one: Disclosure, other: Disclosure) -> bool:
    """Either names the other, both name a third party, or they are one company with two accounts."""
    return (
        one.names_one_of(other.own_names)
        or other.names_one_of(one.own_names)
        or any(names.alike(*pair) for pair in product(one.named, other.named))
        or any(names.same(*pair) for pair in product(one.own_names, other.own_names))
    )
