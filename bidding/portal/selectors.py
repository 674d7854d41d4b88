"""Everything that one bidder may see of a clock auction. Its pages and the API read nothing else."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import UUID

from auction.models import Auction, Product, Seat
from backbone import clock
from backbone.formatting import counted, money
from backbone.queries import select
from bidding import default_bids, state
from bidding.models import Bid, PauseRequest, Round, Standing
from bidding.portal.turns import Turns
from bidding.services import pauses
from clearing import checks, codec, explain, model


@dataclass(frozen=True)
class Turn:
    """One round as this bidder knows it. `after` is None until the round is published."""

    auction: Auction
    round: Round
    before: Standing
    after: Standing | None
    bids: list[Bid]  # In the order of their confirmation.

    @property
    def bid(self) -> Bid | None:
        """The one that counts."""
        return self.bids[-1] if self.bids else None

    @cached_property
    def situation(self) -> model.Situation:
        return state.situation(self.auction, self.round, self.before.position)

    @property
    def ceiling(self) -> Decimal:
        return state.sealed_ceiling(self.round)

    @property
    def default_bid(self) -> dict[str, Any] | None:
        """In a clock round that this bidder owes a bid, as `Bid.content` would hold it."""
        return None if self.round.is_sealed else default_bids.content_for(self.auction, self.round, self.before)

    @property
    def content(self) -> Any:
        """Of the bid that counts: the last one confirmed or, once the round is published, the default bid."""
        if self.defaulted:
            return default_bids.content_for(self.auction, self.round, self.before)
        return self.bid.content if self.bid else None

    @property
    def default_loss(self) -> int:
        return explain.describe_bid(self.situation, checks.default_bid(self.situation)).eligibility_given_up

    @cached_property
    def default_sentences(self) -> tuple[str, ...]:
        if not self.before.owes_bid:
            return ()
        if not self.round.is_sealed:
            return explain.describe_default(self.situation)
        dropped = counted(self.before.dropped, "tranche")
        return (f"If you confirm no sealed bid, you offer the {dropped} that you dropped at {money(self.ceiling)}.",)

    @property
    def defaulted(self) -> bool:
        return self.after is not None and self.before.owes_bid and not self.bids

    @property
    def next_lots(self) -> list[dict[str, Any]]:
        """The coming clock round's terms, in the shape of `Round.lots`."""
        report = self.round.report
        if not report or report["status"] != "open":
            return []
        return [
            {
                "product": product,
                "target": report["next_targets"][product],
                "price": report["next_prices"][product],
                "previous_price": f"{price}",
                "fell": Decimal(report["next_prices"][product]) < price,
            }
            for product, price in self.round.prices.items()
        ]

    @property
    def holds(self) -> list[tuple[model.Hold, str]]:
        holds = self.after.position.holds if self.after and not self.round.is_sealed else ()
        return [(hold, explain.describe_hold(hold)) for hold in holds]

    @property
    def events(self) -> list[tuple[model.Event, str]]:
        return [(event, explain.describe_event(event)) for event in (self.after.events if self.after else ())]


@dataclass(frozen=True)
class Allowance:
    """Extensions or recesses. `obstacle` says why none can be asked for now."""

    kind: str
    allowed: int
    left: int
    seconds: int
    request: PauseRequest | None  # In the current round.
    obstacle: str


@dataclass(frozen=True)
class Won:
    product: Product
    tranches: int
    price: Decimal
    seasonal_prices: dict[str, Decimal]


@dataclass(frozen=True)
class Result:
    awards: list[Won]
    clearing_prices: dict[Product, Decimal]  # Empty unless the rulebook tells every bidder.
    reservation_missed: list[Product]

    @property
    def tranches(self) -> int:
        return sum(award.tranches for award in self.awards)


@dataclass(frozen=True)
class Desk:
    seat: Seat
    now: datetime
    products: list[Product]
    turns: Sequence[Turn]  # Oldest first, void ones included. Search from the end: only the latest are at hand.
    result: Result | None
    void_numbers: frozenset[int] = frozenset()

    @property
    def auction(self) -> Auction:
        return self.seat.auction

    @property
    def names(self) -> dict[str, str]:
        return {product.code: product.name for product in self.products}

    @cached_property
    def current(self) -> Turn | None:
        """The round in progress, if there is one and this bidder still follows the auction."""
        if self.auction.status != Auction.Status.LIVE or self.seat.view_lost_at:
            return None
        return next((turn for turn in reversed(self.turns) if turn.round.is_current), None)

    @property
    def open_turn(self) -> Turn | None:
        """The round in which this bidder can write a bid. A pause does not take the form away."""
        turn = self.current
        is_open = turn and turn.round.phase == Round.Phase.BIDDING and turn.before.owes_bid
        return turn if is_open and not self.seat.removed_at else None

    @property
    def rounds(self) -> list[Round]:
        """Those of `turns`, without reading the bidder's own rows."""
        return self.turns.rounds if isinstance(self.turns, Turns) else [turn.round for turn in self.turns]

    @property
    def reported(self) -> list[Turn]:
        return [turn for turn in self.turns if turn.after and not turn.round.is_void]

    @cached_property
    def last_report(self) -> Turn | None:
        return next((turn for turn in reversed(self.turns) if turn.after and not turn.round.is_void), None)

    @cached_property
    def position(self) -> model.Position:
        last = self.last_report
        return last.after.position if last and last.after else model.Position(self.seat.initial_eligibility)

    @property
    def held(self) -> int:
        return sum(hold.tranches for hold in self.position.holds)

    @cached_property
    def not_bought(self) -> list[tuple[Decimal, int]]:
        """After a sealed round: how many of the tranches kept or offered at each price did not win."""
        last = self.last_report
        if not (self.result and last and last.round.is_sealed):
            return []
        left: Counter[Decimal] = Counter()
        for offer in last.before.position.holds + codec.sealed_from_json(last.content or ()):
            left[offer.price] += offer.tranches
        for award in self.result.awards:
            left[award.price] -= award.tranches
        return sorted((+left).items())

    @property
    def range_measure(self) -> str:
        return state.clock_rules(self.auction).reporting.measure

    def turn(self, round_id: UUID | str) -> Turn | None:
        return next((turn for turn in reversed(self.turns) if str(turn.round.id) == str(round_id)), None)

    @cached_property
    def allowances(self) -> list[Allowance]:
        if self.current is None or self.seat.removed_at:
            return []
        round_, rules = self.current.round, state.clock_rules(self.auction)
        if not rules.extensions.allowed and not rules.recesses.allowed:
            return []
        counting = (
            "WHERE seat_id = %s AND round_id IN (SELECT id FROM bidding_round WHERE auction_id = %s AND NOT is_void)"
        )
        used = select(PauseRequest, counting, self.seat.id, self.auction.id)
        requests = {request.kind: request for request in used if request.round_id == round_.id}
        terms = {
            PauseRequest.Kind.EXTENSION: (rules.extensions.allowed, self.auction.extension_seconds),
            PauseRequest.Kind.RECESS: (rules.recesses.allowed, self.auction.recess_seconds),
        }
        allowances = []
        for kind, (allowed, seconds) in terms.items():
            if allowed:
                left = allowed - sum(request.kind == kind for request in used)
                obstacle = pauses.why_not(round_, self.seat, kind, self.now, left=left, before=self.current.before)
                allowances.append(Allowance(kind.value, allowed, left, seconds, requests.get(kind), obstacle))
        return allowances


def desk_of(seat: Seat) -> Desk:
    # Read again: a verdict stored since the request began may have closed the auction or ended this bidder's view.
    return desk_as_read(Seat.objects.select_related("auction").get(pk=seat.pk))


def desk_as_read(seat: Seat) -> Desk:
    """For a caller that has just read the seat and its auction."""
    turns, status = Turns(seat, Turn), seat.auction.status
    now = turns.read_at or clock.now()
    if turns.past and status == Auction.Status.LIVE:
        return Desk(seat, now, turns.past.products, turns, None, turns.past.void_numbers)
    products = list(seat.auction.products.defer("reservation_price"))
    result = _result(seat, products) if status == Auction.Status.CLOSED else None
    return Desk(seat, now, products, turns, result)


def _result(seat: Seat, products: list[Product]) -> Result:
    auction = seat.auction
    by_id = {product.id: product for product in products}
    awards = [
        Won(by_id[award.product_id], award.tranches, award.price, auction.rules.seasonal_prices(award.price))
        for award in seat.awards.all()
    ]
    prices = state.closing_prices(auction, products) if state.clock_rules(auction).price_told_to == "all" else {}
    return Result(awards, prices, [product for product in products if product.reservation_missed])
