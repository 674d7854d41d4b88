"""What a bid finds once it holds its locks, and whether it is in time."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self
from uuid import UUID

from auction.models import Auction, Seat
from auction.services.locking import require_status
from backbone import arrivals
from backbone.errors import DomainError
from backbone.formatting import time_of_day
from backbone.queries import select
from bidding.confirming import too_late
from bidding.models import Bid, Round
from bidding.services.admission import check_seat, refuse_if_overdue

# Read with the round, since a confirmation's cost is mostly its number of queries.
HAS_BID = "EXISTS (SELECT 1 FROM bidding_bid WHERE round_id = bidding_round.id AND seat_id = %s)"


@dataclass(frozen=True)
class Arrival:
    seat: Seat
    at: datetime  # It stamps the bid, and decides whether that is in time.
    current: Round | None = None
    has_bid: bool = False  # In the current round.

    @classmethod
    def of(cls, seat: Seat) -> Self:
        for round_ in select(Round, "WHERE auction_id = %s AND is_current", seat.id, seat.auction_id, also=[HAS_BID]):
            round_.auction = seat.auction
            return cls(seat, arrivals.stamp(), round_, bool(vars(round_)["also"][0]))
        return cls(seat, arrivals.stamp())

    def earlier_bids(self, round_id: str) -> list[Bid]:
        """The bidder's own in that round, oldest first."""
        if self._round(round_id) and not self.has_bid:
            return []
        return select(Bid, 'WHERE round_id = %s AND seat_id = %s ORDER BY "order"', UUID(round_id), self.seat.id)

    def open_round(self, round_id: str) -> Round:
        """That round, if it takes this bidder's bid."""
        check_seat(self.seat)
        require_status(self.seat.auction, Auction.Status.LIVE, Auction.Status.CLOSED)  # Then a bid is just late.
        round_ = self._round(round_id)
        if round_ is None:
            raise self._not_this_round(round_id)
        if round_.phase not in (Round.Phase.SCHEDULED, Round.Phase.BIDDING):
            raise self._too_late(round_)
        # A time-out that began while the bid was waiting does not keep it out.
        if round_.paused_at and self.at >= min(round_.paused_at, round_.ends_at or self.at):
            raise DomainError("The auction is paused. You will have time to bid when it resumes.", rule="paused")
        if round_.phase == Round.Phase.SCHEDULED:
            early = DomainError(f"Bidding starts at {time_of_day(round_.starts_at)}.", rule="too-early")
            refuse_if_overdue(round_, self.at, lambda: early)
            raise early
        refuse_if_overdue(round_, self.at, lambda: self._too_late(round_))
        return round_

    def _round(self, round_id: str) -> Round | None:
        return self.current if self.current and str(self.current.id) == round_id else None

    def _not_this_round(self, round_id: str) -> DomainError:
        meant = self.seat.auction.rounds.filter(pk=round_id).first()
        if meant is None:
            return DomainError("This auction has no such round.", rule="wrong-round")
        if meant.is_void:
            sentence = f"This bid was for {meant}, which was declared void. Enter it again."
            return DomainError(sentence, rule="wrong-round")
        return self._too_late(meant)

    def _too_late(self, round_: Round) -> DomainError:
        assert round_.ends_at
        return too_late("bid", f"Bidding in {round_} ended", round_.ends_at, self.at)
