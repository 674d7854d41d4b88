"""How far an over-subscribed product's price falls for the next round."""

from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from auction.rulebook.base import CENT, Count, Mistake, PositiveCount, Rules, cents

DecrementPercent = Annotated[Decimal, Field(gt=0, lt=100, decimal_places=4)]


class Step(Rules):
    from_round: PositiveCount
    from_excess: Count
    percent: DecrementPercent


class Decrements(Rules):
    least_percent: DecrementPercent
    most_percent: DecrementPercent
    published: bool
    announce_override: bool
    override_may_pass_limits: bool = False
    excess_in: Literal["percent", "tranches"]
    table: Annotated[tuple[Step, ...], Field(min_length=1, max_length=200)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.least_percent > self.most_percent:
            raise Mistake(f"This cannot be above most_percent ({self.most_percent}).", "least_percent")
        if (self.table[0].from_round, self.table[0].from_excess) != (1, 0):
            raise Mistake("The first row must have from_round = 1 and from_excess = 0.", "table", 0)
        for index, step in enumerate(self.table):
            if not self.least_percent <= step.percent <= self.most_percent:
                limits = f"least_percent ({self.least_percent}) and most_percent ({self.most_percent})"
                raise Mistake(f"This must be between {limits}.", "table", index, "percent")
        for index, (before, step) in enumerate(pairwise(self.table), 1):
            if (step.from_round, step.from_excess) <= (before.from_round, before.from_excess):
                raise Mistake("Order the rows by from_round, then from_excess, without repeats.", "table", index)
            if step.from_round != before.from_round and step.from_excess:
                raise Mistake("The first row for each from_round must have 0 here.", "table", index, "from_excess")
            if step.from_round == before.from_round and step.percent < before.percent:
                raise Mistake("More excess supply cannot give a smaller decrement.", "table", index, "percent")
        return self

    def percent(self, round: int, supply: int, target: int, floor: int | None = None) -> Decimal:
        """The decrement after `round`, for a product with `supply` tranches bid; 0 unless it is over-subscribed.

        Pass the manager's reporting `floor`: below it a published table keeps to its lowest row, so that the price
        does not tell what the range hides.
        """
        excess = supply - target
        if excess <= 0:
            return Decimal(0)
        if self.published and floor and floor > 1 and excess <= floor:
            excess = floor + 1 if excess == floor else 0  # the floor itself shares a range with the number above it
        if self.excess_in == "percent":
            excess = excess * 100 // max(target, 1)
        return next(s.percent for s in reversed(self.table) if s.from_round <= round and s.from_excess <= excess)

    @staticmethod
    def next_price(price: Decimal, percent: Decimal) -> Decimal:
        """`percent` off, to the nearest cent: at least a cent lower, and zero only when one cent was left."""
        if price < CENT:
            raise ValueError("A price of zero cannot fall.")
        return min(max(cents(price * (100 - percent) / 100), CENT), cents(price) - CENT)
