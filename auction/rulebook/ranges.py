"""The range of supply that bidders are told after each round, in place of the exact figure."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from auction.rulebook.base import Count, Mistake, PositiveCount, Rules


@dataclass(frozen=True)
class SupplyRange:
    """Both ends are included. Both are None below a secret floor."""

    low: int | None
    high: int | None

    @property
    def text(self) -> str:
        return "below the reporting level" if self.low is None else f"{self.low}–{self.high}"


class Band(Rules):
    """From `start` up to the next band, each range covers `width` whole numbers."""

    start: Count
    width: Annotated[int, Field(ge=2, le=100_000)]


class Reporting(Rules):
    measure: Literal["excess", "total"]
    bands: Annotated[tuple[Band, ...], Field(min_length=1, max_length=50)]
    floor: PositiveCount | None = None
    floor_is_secret: bool
    floor_told_with_several_products: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.floor_is_secret and self.floor is not None:
            raise Mistake("A secret floor cannot be in the file. The manager sets it for each auction.", "floor")
        if self.bands[0].start > 1:
            raise Mistake(
                "The first band must start at 0 or 1. Use floor to merge the lowest ranges.", "bands", 0, "start"
            )
        for index, (before, band) in enumerate(pairwise(self.bands), 1):
            if band.start <= before.start or (band.start - before.start) % before.width:
                raise Mistake(
                    f"The band before this one starts at {before.start} with ranges of {before.width}, so this one "
                    f"can start at {before.start + before.width}, {before.start + 2 * before.width} and so on.",
                    "bands",
                    index,
                    "start",
                )
        return self

    def range_for(self, *, excess: int, total: int, floor: int | None) -> SupplyRange:
        return self.published_range(excess if self.measure == "excess" else total, floor)

    def published_range(self, value: int, floor: int | None = None) -> SupplyRange:
        """The range for a supply of `value` tranches. Everything below the floor (the manager's, or else the file's)
        is reported alike."""
        floor = (self.floor if floor is None else floor) or 0
        if self.floor_is_secret:
            # Never cut a range short at a secret floor: its lower end would be the secret.
            return SupplyRange(None, None) if value < floor else SupplyRange(*self._bounds(value))
        if floor <= 1:
            return SupplyRange(*self._bounds(value))
        if value < floor:
            return SupplyRange(0, floor - 1)
        # A floor on a range's last number would leave that number exact, so it joins the next range.
        first_high = self._bounds(floor + 1)[1]
        return SupplyRange(floor, first_high) if value <= first_high else SupplyRange(*self._bounds(value))

    def _bounds(self, value: int) -> tuple[int, int]:
        first = self.bands[0]
        if value < first.start + first.width:
            return 0, first.start + first.width - 1
        band = next(band for band in reversed(self.bands) if band.start <= value)
        low = value - (value - band.start) % band.width
        return low, low + band.width - 1
