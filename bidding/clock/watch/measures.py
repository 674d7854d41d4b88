"""Measures of competition, as pure functions. `quantities` are tranches by bidder."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal
from itertools import combinations
from typing import TypeVar

Trait = TypeVar("Trait", bound=Hashable)

IN_STEP_ROUNDS = 3
IN_STEP_PERCENT = 75


def hhi(quantities: Mapping[str, int]) -> int | None:
    """The Herfindahl-Hirschman index: the sum of squared percentage shares, 10,000 for a single bidder."""
    total = sum(quantities.values())
    if not total:
        return None
    squares = sum(tranches**2 for tranches in quantities.values())
    return int((Decimal(10_000 * squares) / total**2).quantize(Decimal(1), ROUND_HALF_UP))


def largest_share(quantities: Mapping[str, int]) -> Decimal | None:
    """In percent, not rounded."""
    total = sum(quantities.values())
    return Decimal(100 * max(quantities.values())) / total if total else None


def pivotal(quantities: Mapping[str, int], target: int) -> list[str]:
    """The bidders without whose tranches the others would fall short of the target."""
    total = sum(quantities.values())
    return sorted(bidder for bidder, tranches in quantities.items() if tranches and total - tranches < target)


def shared(traits: Iterable[tuple[str, Trait]]) -> dict[Trait, list[str]]:
    """From (bidder, trait) pairs, each trait that several bidders have, such as a network address."""
    bidders: dict[Trait, set[str]] = defaultdict(set)
    for bidder, trait in traits:
        bidders[trait].add(bidder)
    return {trait: sorted(group) for trait, group in bidders.items() if len(group) > 1}


def in_step(reductions: Mapping[str, Collection[int]]) -> list[tuple[str, str, list[int]]]:
    """From the rounds in which each bidder reduced, the pairs that mostly did so together, with those rounds.

    A pair shares at least IN_STEP_ROUNDS rounds, and IN_STEP_PERCENT of those in which either reduced.
    The longest runs come first.
    """
    often = {bidder: set(rounds) for bidder, rounds in reductions.items() if len(rounds) >= IN_STEP_ROUNDS}
    pairs = []
    for one, other in combinations(sorted(often), 2):
        both = often[one] & often[other]
        if len(both) >= IN_STEP_ROUNDS and 100 * len(both) >= IN_STEP_PERCENT * len(often[one] | often[other]):
            pairs.append((one, other, sorted(both)))
    return sorted(pairs, key=lambda pair: -len(pair[2]))
