"""One round as the manager and the commission see it, in the same few queries however many bidders there are."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import UUID

import aliases
from auction import feeds
from auction.models import Auction, Product, Seat
from auction.selectors.results import seats_by_name
from bidding import default_bids, state
from bidding.models import Bid, Calculation, PauseRequest, Round, Standing
from clearing.model import Position

Kind = PauseRequest.Kind


@dataclass(frozen=True)
class Allowance:
    """One bidder's extensions or recesses. `used` counts a request that waits for its verdict."""

    kind: str
    used: int
    asked: str  # In this round: "Asked", "Automatic" or nothing.


@dataclass(frozen=True)
class BidderRow:
    seat: Seat
    connected: bool
    eligibility: int  # As the round began.
    owes_bid: bool
    bid: Bid | None
    defaulted: bool
    tranches: list[int | None]  # By product, in the bid that counts: confirmed, or by default.
    after: Position | None
    allowances: list[Allowance]


@dataclass(frozen=True)
class ProductRow:
    product: Product
    price: Decimal
    target: int
    cut_from: int | None
    supply: int
    held: int  # Retained, denied or rolled back, at earlier prices.
    next_price: Decimal | None

    @property
    def surplus(self) -> int:
        return self.supply + self.held - self.target

    @property
    def decrement(self) -> Decimal | None:
        return 100 - 100 * self.next_price / self.price if self.next_price else None


class Board:
    def __init__(self, auction: Auction, round_: Round) -> None:
        self.auction, self.round = auction, round_
        self.rules = state.clock_rules(auction)
        self.is_live = round_.is_current and auction.status == Auction.Status.LIVE

    @cached_property
    def calculation(self) -> Calculation | None:
        return Calculation.objects.defer("draws").filter(round=self.round).first()

    @cached_property
    def seats(self) -> list[Seat]:
        return seats_by_name(self.auction)

    @cached_property
    def bids(self) -> dict[UUID, Bid]:
        """The bid that counts, by seat."""
        return {bid.seat_id: bid for bid in self.round.bids.order_by("order")}

    @cached_property
    def before(self) -> dict[UUID, Standing]:
        previous_id = self.round.previous_id
        return {each.seat_id: each for each in Standing.objects.filter(round_id=previous_id)} if previous_id else {}

    @cached_property
    def after(self) -> dict[UUID, Standing]:
        return {each.seat_id: each for each in self.round.standings.all()}

    @cached_property
    def allowed(self) -> dict[str, int]:
        """The kinds of pause that this rulebook gives bidders, and how many of each."""
        kinds: dict[str, int] = {
            Kind.EXTENSION: self.rules.extensions.allowed,
            Kind.RECESS: self.rules.recesses.allowed,
        }
        return {kind: number for kind, number in kinds.items() if number}

    @cached_property
    def bidders(self) -> list[BidderRow]:
        connected = feeds.connected_companies(self.auction) if self.is_live else set()
        allowances = self._allowances()
        rows = []
        for seat in self.seats:
            before, after, bid = self.before.get(seat.id), self.after.get(seat.id), self.bids.get(seat.id)
            eligibility = before.position_data["eligibility"] if before else seat.initial_eligibility
            is_due = before.owes_bid if before else eligibility > 0
            defaulted = is_due and bid is None and after is not None
            content = bid.content if bid else None
            if defaulted:
                began = before or state.standing_before(self.round, seat)
                content = default_bids.content_for(self.auction, self.round, began)
            rows.append(
                BidderRow(
                    seat=seat,
                    connected=seat.company_id in connected,
                    eligibility=eligibility,
                    owes_bid=is_due and not self._was_removed(seat.removed_at),
                    bid=bid,
                    defaulted=defaulted,
                    tranches=[None if content is None else tranches_of(content, code) for code in self.round.targets],
                    after=after.position if after else None,
                    allowances=allowances[seat.id],
                )
            )
        return rows

    @cached_property
    def due(self) -> list[BidderRow]:
        return [row for row in self.bidders if row.owes_bid]

    @cached_property
    def missing(self) -> list[BidderRow]:
        return [row for row in self.due if row.bid is None]

    @property
    def bid_count(self) -> int:
        return len(self.due) - len(self.missing)

    @property
    def connected_count(self) -> int:
        return sum(row.connected for row in self.due)

    @cached_property
    def products(self) -> list[ProductRow]:
        """Supply is from the bids so far, until the round is calculated."""
        products = {product.code: product for product in self.auction.products.all()}
        supply, held = self._supply()
        next_prices = self.calculation.next_prices if self.calculation else {}
        prices = self.round.prices
        return [
            ProductRow(
                product=products[code],
                price=prices[code],
                target=self.round.cut.get(code, target),
                cut_from=target if code in self.round.cut else None,
                supply=supply[code],
                held=held[code],
                next_price=Decimal(next_prices[code]) if code in next_prices else None,
            )
            for code, target in self.round.targets.items()
        ]

    @property
    def target(self) -> int:
        return sum(row.target for row in self.products)

    @property
    def supply(self) -> int:
        return sum(row.supply + row.held for row in self.products)

    @property
    def range(self) -> str:
        """What bidders are told of this round's supply, or are about to be."""
        if self.calculation is None or self.round.is_sealed:
            return ""
        return state.range_of(self.auction, self.calculation).text

    @cached_property
    def last_calculation(self) -> Calculation | None:
        """The previous round's, to show while this one has none."""
        previous_id = self.round.previous_id
        return Calculation.objects.defer("draws").filter(round_id=previous_id).first() if previous_id else None

    @property
    def last_range(self) -> str:
        return state.range_of(self.auction, self.last_calculation).text if self.last_calculation else ""

    @cached_property
    def cut_lapsed(self) -> str:
        return state.cut_lapsed(self.auction, self.round)

    def _supply(self) -> tuple[Counter[str], Counter[str]]:
        supply: Counter[str] = Counter()
        held: Counter[str] = Counter()
        if self.calculation and not self.round.is_sealed:
            return Counter(self.calculation.supply), Counter(self.calculation.held)
        for place, code in enumerate(self.round.targets):
            supply[code] = sum(row.tranches[place] or 0 for row in self.bidders)
        if self.round.is_sealed:
            for standing in self.before.values():
                held.update(standing.position.held("bid"))
        return supply, held

    def _allowances(self) -> dict[UUID, list[Allowance]]:
        used: Counter[tuple[UUID, str]] = Counter()
        asked = {}
        requests = PauseRequest.objects.filter(round__auction=self.auction, round__number__lte=self.round.number)
        for seat_id, kind, round_id, is_void, automatic in requests.values_list(
            "seat_id", "kind", "round_id", "round__is_void", "automatic"
        ):
            used[seat_id, kind] += not is_void
            if round_id == self.round.id:
                asked[seat_id, kind] = "Automatic" if automatic else "Asked"
        return {
            seat.id: [
                Allowance(kind, used[seat.id, kind], asked.get((seat.id, kind), ""))
                for kind in self.allowed
                if (seat.id, kind) in used
            ]
            for seat in self.seats
        }

    def _was_removed(self, removed_at: datetime | None) -> bool:
        return removed_at is not None and (self.is_live or removed_at < (self.round.ends_at or self.round.starts_at))


def current_board(auction: Auction) -> Board | None:
    round_ = state.current_round(auction)
    return Board(auction, round_) if round_ else None


def tranches_of(content: Any, product: str) -> int:
    """From a stored bid. A sealed bid is a list, and concerns the only product."""
    if isinstance(content, list):
        return sum(offer["tranches"] for offer in content)
    return int(content["tranches"].get(product, 0))


aliases.keep(__name__)
