"""The lottery: every tranche in a tie gets a ticket from the seed, and the smallest tickets are taken."""

import hashlib
import hmac
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from clearing.model import Draw, TooLarge

MAX_STEPS = 1_000_000  # tickets drawn plus turns of the filling loop, in one round


def ticket(seed: str, round: int, product: str, step: str, bidder: str, k: int) -> bytes:
    return hmac.digest(seed.encode(), f"{round}\n{product}\n{step}\n{bidder}\n{k}".encode(), "sha256")


def commitment(seed: str, bidder_ids: Iterable[str], product_ids: Iterable[str]) -> str:
    """SHA-256 of the compact ASCII JSON `["downtick-lottery-1", seed, [bidders], [products]]`."""
    text = json.dumps(["downtick-lottery-1", seed, list(bidder_ids), list(product_ids)], separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def draw_order(seed: str, step: str, ids: Iterable[str]) -> list[str]:
    """The ids by ticket, for a draw outside the auction: round 0, no product, k = 1."""
    return sorted(ids, key=lambda entrant: ticket(seed, 0, "", step, entrant, 1))


@dataclass(eq=False, slots=True)
class Group:
    """One bidder's interchangeable tranches on one product, and how many of them a queue has taken."""

    product: str
    step: str
    bidder: str
    price: Decimal
    tranches: int
    fresh: bool = True  # False for a hold from an earlier round
    taken: int = 0


class Lottery:
    """One round's draws. It remembers every tie that needed tickets."""

    def __init__(self, seed: str, round: int) -> None:
        self.seed = seed
        self.round = round
        self.steps = 0
        self._drawn: list[tuple[bytes, int, Group]] = []

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise TooLarge(f"round {self.round} needs more than {MAX_STEPS:,} lottery tickets and filling steps")

    def shuffle(self, tie: Sequence[Group]) -> list[Group]:
        """One entry per tranche, smallest ticket first."""
        self.spend(sum(group.tranches for group in tie))
        entries = [
            (ticket(self.seed, self.round, group.product, group.step, group.bidder, k), k, group)
            for group in tie
            for k in range(1, group.tranches + 1)
        ]
        entries.sort(key=lambda entry: entry[0])
        self._drawn += entries
        return [group for _, _, group in entries]

    def draws(self) -> tuple[Draw, ...]:
        seen: dict[Group, int] = {}
        draws = []
        for digest, k, group in self._drawn:
            seen[group] = seen.get(group, 0) + 1
            taken = seen[group] <= group.taken
            kept = not taken if group.step == "undo" else taken
            draws.append(Draw(self.round, group.product, group.step, group.bidder, k, digest.hex(), kept))
        return tuple(draws)


class Queue:
    """Ties in order of rank. Tickets are drawn only for a tie of several groups that is taken in part."""

    def __init__(self, lottery: Lottery, ties: Sequence[Sequence[Group]]) -> None:
        self._lottery = lottery
        self._ties = list(reversed(ties))
        self._by_ticket: list[Group] = []  # what is left of a drawn tie, next tranche last
        self.taken = 0

    def take(self, wanted: int) -> list[tuple[Group, int]]:
        """Take up to `wanted` more tranches from the front, and say from which groups."""
        takings: list[tuple[Group, int]] = []
        while wanted > 0 and (self._by_ticket or self._ties):
            for group, tranches in self._next(wanted):
                group.taken += tranches
                self.taken += tranches
                wanted -= tranches
                takings.append((group, tranches))
        return takings

    def _next(self, wanted: int) -> list[tuple[Group, int]]:
        if self._by_ticket:
            return [(self._by_ticket.pop(), 1)]
        tie = self._ties[-1]
        left = [(group, group.tranches - group.taken) for group in tie]
        if sum(tranches for _, tranches in left) <= wanted:
            self._ties.pop()
            return left
        if len(tie) == 1:
            return [(tie[0], wanted)]
        self._by_ticket = self._lottery.shuffle(self._ties.pop())[::-1]
        return []
