"""The `[review]` table of a rulebook."""

from __future__ import annotations

from datetime import UTC, datetime, time, timedelta
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from applications.business_days import BusinessDays
from auction.rulebook import Mistake, Rules, Section, Text

if TYPE_CHECKING:
    from auction.models import Auction

Stage = Literal["report", "final"]
COUNTS = ("bidders", "offerors")
PERCENTAGES = ("largest-winner", "outside-supply")


class Criterion(Rules):
    test: Literal[
        "offers-oversubscribed",
        "products-oversubscribed",
        "bidders",
        "offerors",
        "largest-winner",
        "outside-supply",
        "rules-kept",
        "certificate",
    ]
    limit: Annotated[int, Field(ge=0, le=100)] = 0
    source: Text

    @model_validator(mode="after")
    def _limit_suits_test(self) -> Self:
        if self.test in COUNTS + PERCENTAGES and not self.limit:
            raise Mistake(f"The test {self.test} needs a limit from 1 to 100.", "test")
        if self.test not in COUNTS + PERCENTAGES and self.limit:
            raise Mistake(f"The test {self.test} takes no limit.", "limit")
        return self


# R.C. 4928.142(C), as firstenergy-2008 I.C gives it.
MARKET_RATE_CRITERIA = (
    Criterion(test="products-oversubscribed", source="R.C. 4928.142(C)(1)"),
    Criterion(test="bidders", limit=4, source="R.C. 4928.142(C)(2)"),
    Criterion(test="outside-supply", limit=25, source="R.C. 4928.142(C)(3)"),
)


class Review(Section):
    KEY = "review"

    criteria: Annotated[tuple[Criterion, ...], Field(max_length=20)] = ()
    market_rate_criteria: bool = False
    monthly_kwh: Annotated[int, Field(ge=1, le=100_000)] = 750
    window: Literal["hours", "calendar-days", "business-days"] = "business-days"
    window_length: Annotated[int, Field(ge=1, le=1000)] = 2
    deemed_acceptance: bool = False
    advise_winners: bool = False
    tell_utility: Stage = "final"
    tell_bidders: Stage = "final"
    released_by: Literal["commission", "manager"] = "commission"
    embargo_days: Annotated[int, Field(ge=0, le=1000)] = 0
    release_shows: tuple[Literal["prices", "names", "tranches"], ...] = ("prices",)

    @property
    def all_criteria(self) -> tuple[Criterion, ...]:
        own = {(each.test, each.limit) for each in self.criteria}
        asked = MARKET_RATE_CRITERIA if self.market_rate_criteria else ()
        return (*self.criteria, *(each for each in asked if (each.test, each.limit) not in own))

    def window_end(self, closed_at: datetime, days: BusinessDays) -> datetime:
        """The first moment that is too late. A window in days runs to midnight after its last."""
        if self.window == "hours":
            return closed_at.astimezone(UTC) + timedelta(hours=self.window_length)
        first = days.day_of(closed_at)
        counts_every_day = self.window == "calendar-days"
        last = first + timedelta(self.window_length) if counts_every_day else days.add(first, self.window_length)
        return days.at(last + timedelta(1), time())

    def embargo_end(self, bidding_ended_at: datetime, days: BusinessDays) -> datetime:
        return days.at(days.day_of(bidding_ended_at) + timedelta(self.embargo_days), time())


def rules_of(auction: Auction) -> Review:
    return auction.rules.section(Review) or Review()
