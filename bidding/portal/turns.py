"""Reading one bidder's rounds at a cost that does not grow with the auction.

Every open page does this at every change, so it is plain SQL. A round never changes once another has taken its place,
so a process reads those once for all bidders.
"""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar
from uuid import UUID

from auction.models import Auction, Product, Seat
from backbone import clock
from backbone.queries import select
from backbone.sharing import made_once
from bidding import state
from bidding.models import Bid, Round, Standing

STAFF_COLUMNS = ("held", "held_for", "cut")
LATEST = 2  # A bidding page shows the round in progress, and the report of the one before.
Turn = TypeVar("Turn")


@dataclass(frozen=True)
class Past:
    """What stays the same while one round is current."""

    rounds: list[Round]  # Oldest first, void ones included.
    place: int  # Of the current round among them. After going back, a void round can come after it.
    void_numbers: frozenset[int]
    products: list[Product]


class Turns(Sequence[Turn]):
    """Oldest first. The bidder's own rows of all but the latest rounds are read only if one of those is asked for."""

    def __init__(
        self, seat: Seat, make: Callable[[Auction, Round, Standing, Standing | None, list[Bid]], Turn]
    ) -> None:
        self.seat, self._make = seat, make
        self.rounds: list[Round] = []
        self.past: Past | None = None
        self.read_at: datetime | None = None  # Before round 1 there is no row to bring the time.
        where = "WHERE auction_id = %s AND is_current"
        for current in select(Round, where, seat.auction_id, without=STAFF_COLUMNS, also=[clock.sql()]):
            self.read_at = clock.from_column(vars(current).pop("also")[0])
            past = self.past = _past(seat.auction_id, current.id, current.number)
            self.rounds = [*past.rounds[: past.place], current, *past.rounds[past.place :]]
        if seat.view_lost_at:
            self.rounds = [round_ for round_ in self.rounds if round_.starts_at < seat.view_lost_at]

    def __len__(self) -> int:
        return len(self.rounds)

    def __iter__(self) -> Iterator[Turn]:
        return iter(self._earlier + self._latest if self.rounds else [])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        place = range(len(self))[index]
        return self._latest[place - len(self)] if place >= len(self) - LATEST else self._earlier[place]

    @cached_property
    def _latest(self) -> list[Turn]:
        rounds = self.rounds[-LATEST:]
        ids = {each for round_ in rounds for each in (round_.id, round_.previous_id) if each}
        where = f"WHERE seat_id = %s AND round_id IN ({', '.join(['%s'] * len(ids))})"
        bids = select(Bid, f'{where} ORDER BY "order"', self.seat.id, *ids)
        return self._turns(rounds, select(Standing, where, self.seat.id, *ids), bids)

    @cached_property
    def _earlier(self) -> list[Turn]:
        bids = self.seat.bids.select_related("by").order_by("order")
        return self._turns(self.rounds[:-LATEST], list(self.seat.standings.all()), list(bids))

    def _turns(self, rounds: list[Round], standings: list[Standing], bids: list[Bid]) -> list[Turn]:
        standing_after: dict[UUID | None, Standing] = {standing.round_id: standing for standing in standings}
        bids_in: dict[UUID, list[Bid]] = {}
        for bid in bids:
            bids_in.setdefault(bid.round_id, []).append(bid)
        turns = []
        for round_ in map(copy, rounds):  # Other requests share the originals.
            round_.auction = self.seat.auction
            before = standing_after.get(round_.previous_id) or state.standing_before(round_, self.seat)
            after = standing_after.get(round_.id) if round_.published_at else None
            turns.append(self._make(round_.auction, round_, before, after, bids_in.get(round_.id, [])))
        return turns


@made_once
def _past(auction_id: UUID, current_id: UUID, number: int) -> Past:
    earlier = "WHERE auction_id = %s AND NOT is_current AND id <> %s ORDER BY number, is_void DESC, starts_at"
    rounds = select(Round, earlier, auction_id, current_id, without=STAFF_COLUMNS)
    return Past(
        rounds=rounds,
        place=sum(round_.number <= number for round_ in rounds),
        void_numbers=frozenset(round_.number for round_ in rounds if round_.is_void),
        products=list(Product.objects.filter(auction_id=auction_id).defer("reservation_price")),
    )
