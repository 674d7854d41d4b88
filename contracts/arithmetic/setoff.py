"""The order in which what a defaulter is owed pays its debts (AEP Ohio's agreement, 7.5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic, TypeVar

Bill = TypeVar("Bill")
RANKS = {1: "neither secured nor guaranteed", 2: "guaranteed under another agreement", 3: "among the remaining debts"}


@dataclass(frozen=True)
class Debts(Generic[Bill]):
    """The defaulter's under one agreement, oldest first, and what stands behind them."""

    bills: Sequence[tuple[Bill, Decimal]]
    collateral: Decimal
    is_guaranteed: bool
    is_other_agreement: bool

    def ranked(self) -> Iterator[tuple[int, Bill, Decimal]]:
        """Collateral secures the oldest bills."""
        unsecured_rank = 1 if not self.is_guaranteed else 2 if self.is_other_agreement else 3
        cover = self.collateral
        for bill, amount in self.bills:
            secured = min(cover, amount)
            cover -= secured
            yield unsecured_rank, bill, amount - secured
            yield 3, bill, secured


@dataclass(frozen=True)
class SetOff(Generic[Bill]):
    credit: Bill
    debt: Bill
    amount: Decimal
    rank: int


def allocate(credits: Sequence[tuple[Bill, Decimal]], debts: Sequence[Debts[Bill]]) -> list[SetOff[Bill]]:
    left, found = dict(credits), []
    for rank, debt, owed in sorted((part for each in debts for part in each.ranked()), key=lambda part: part[0]):
        for credit in left:
            if amount := min(owed, left[credit]):
                found.append(SetOff(credit, debt, amount, rank))
                left[credit] -= amount
                owed -= amount
    return found
