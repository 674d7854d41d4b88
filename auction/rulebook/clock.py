"""The rules of a descending clock auction: its rounds, its pauses and what bidders are told."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from auction.rulebook.base import Count, Mistake, Percent, PositiveCount, Rules, Seconds
from auction.rulebook.decrements import Decrements
from auction.rulebook.ranges import Reporting


class Schedule(Rules):
    bidding_seconds: Annotated[int, Field(ge=1, le=86_400)]
    calculating_seconds: Seconds
    reporting_seconds: Seconds
    shortest_bidding_seconds: Seconds = 0
    shortest_gap_seconds: Seconds = 0
    prices_notice_days: Annotated[int, Field(ge=0, le=365)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.bidding_seconds < self.shortest_bidding_seconds:
            shortest = self.shortest_bidding_seconds
            raise Mistake(f"This must be at least shortest_bidding_seconds ({shortest}).", "bidding_seconds")
        if self.calculating_seconds + self.reporting_seconds < self.shortest_gap_seconds:
            raise Mistake(
                f"With calculating_seconds, this must reach shortest_gap_seconds ({self.shortest_gap_seconds}).",
                "reporting_seconds",
            )
        return self


class Pauses(Rules):
    """An allowance that each bidder has for the whole auction."""

    allowed: Count
    seconds: Seconds = 0

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if self.allowed and not self.seconds:
            raise Mistake("Give a length of at least 1 second, or set allowed to 0.", "seconds")
        return self


class Extensions(Pauses):
    manager_sets_length: bool = False


class Recesses(Pauses):
    after_round: Count = 0
    shortest_seconds: Seconds = 0
    request_within_percent: Percent = Field(default=100, validate_default=True)
    request_before_last_seconds: Seconds = 0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.allowed and self.seconds < self.shortest_seconds:
            raise Mistake(f"This must be at least shortest_seconds ({self.shortest_seconds}).", "seconds")
        return self

    def request_window(self, reporting_seconds: int) -> int:
        """For how many seconds into a reporting phase of that length a recess may still be asked for."""
        if not self.allowed:
            return 0
        share = int(reporting_seconds * self.request_within_percent / 100)
        return max(0, min(share, reporting_seconds - self.request_before_last_seconds))


class Closing(Rules):
    """The rollback format's second way to close."""

    rounds: PositiveCount
    free_percent: Percent


class Clock(Rules):
    view_rounds_after_exit: Count
    price_told_to: Literal["all", "winners"]
    utility_sees_offer_totals: bool = False
    utility_sees_closing_price: bool = False
    volume_cuts: bool
    reservation_prices: bool
    backup_bids: bool
    proxy_bids: bool
    opening_asks_for_safeguards: bool = False
    first_round_may_rerun: bool = False
    default_rank: Literal["lapses", "kept"] = "lapses"
    schedule: Schedule
    extensions: Extensions
    recesses: Recesses
    reporting: Reporting
    decrements: Decrements
    closing: Closing | None = None

    @model_validator(mode="after")
    def _published_table_tells_no_more_than_the_range(self) -> Self:
        """Anyone can read a published table backwards, from the new price to the excess supply."""
        if not self.decrements.published:
            return self
        for index, step in enumerate(self.decrements.table):
            if not step.from_excess:
                continue
            if self.decrements.excess_in != "tranches" or self.reporting.measure != "excess":
                raise Mistake(
                    "Bidders could work out more from this table than the published range tells them. "
                    'A published table needs excess_in = "tranches" here and measure = "excess" under reporting.',
                    "decrements",
                    "published",
                )
            around = self.reporting.published_range(step.from_excess)
            if around.low == step.from_excess:  # it must also hold if the manager lowers the floor
                around = self.reporting.published_range(step.from_excess, floor=0)
            if around.low != step.from_excess:
                raise Mistake(
                    f"This splits the published range {around.text}, so the next price would show bidders which "
                    "part of it the excess supply is in. Start the row where a range starts.",
                    "decrements",
                    "table",
                    index,
                    "from_excess",
                )
        return self
