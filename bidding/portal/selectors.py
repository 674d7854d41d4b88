"""Everything that one bidder may see of a clock auction. Its pages and the API read nothing else."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import UUID

from auction.models import Auction, Product, Seat
from backbone import clock
from backbone.formatting import counted, money
from bidding import default_bids, state
from bidding.models import Bid, PauseRequest, Round, Standing
from bidding.services import pauses
from clearing import checks, explain, model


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

    @property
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

    @property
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
    turns: list[Turn]  # Oldest first, void ones included.
    result: Result | None

    @property
    def auction(self) -> Auction:
        return self.seat.auction

    @property
    def names(self) -> dict[str, str]:
        return {product.code: product.name for product in self.products}

    @property
    def current(self) -> Turn | None:
        """The round in progress, if there is one and this bidder still follows the auction."""
        if self.auction.status != Auction.Status.LIVE or self.seat.view_lost_at:
            return None
        return next((turn for turn in self.turns if turn.round.is_current), None)

    @property
    def open_turn(self) -> Turn | None:
        """The round in which this bidder can write a bid. A pause does not take the form away."""
        turn = self.current
        is_open = turn and turn.round.phase == Round.Phase.BIDDING and turn.before.owes_bid
        return turn if is_open and not self.seat.removed_at else None

    @property
    def reported(self) -> list[Turn]:
        return [turn for turn in self.turns if turn.after and not turn.round.is_void]

    @property
    def last_report(self) -> Turn | None:
        return next(reversed(self.reported), None)

    @property
    def position(self) -> model.Position:
        last = self.last_report
        return last.after.position if last and last.after else model.Position(self.seat.initial_eligibility)

    @property
    def held(self) -> int:
        return sum(hold.tranches for hold in self.position.holds)

    @property
    def range_measure(self) -> str:
        return state.clock_rules(self.auction).reporting.measure

    def turn(self, round_id: UUID | str) -> Turn | None:
        return next((turn for turn in self.turns if str(turn.round.id) == str(round_id)), None)

    @cached_property
    def allowances(self) -> list[Allowance]:
        if self.current is None or self.seat.removed_at:
            return []
        round_, rules = self.current.round, state.clock_rules(self.auction)
        requests = {request.kind: request for request in self.seat.pause_requests.filter(round=round_)}
        terms = {
            PauseRequest.Kind.EXTENSION: (rules.extensions.allowed, self.auction.extension_seconds),
            PauseRequest.Kind.RECESS: (rules.recesses.allowed, self.auction.recess_seconds),
        }
        return [
            Allowance(
                kind=kind.value,
                allowed=allowed,
                left=state.pauses_left(self.auction, kind, self.seat),
                seconds=seconds,
                request=requests.get(kind),
                obstacle=pauses.why_not(round_, self.seat, kind, self.now),
            )
            for kind, (allowed, seconds) in terms.items()
            if allowed
        ]


def desk_of(seat: Seat) -> Desk:
    # Read again: a verdict stored since the request began may have closed the auction or ended this bidder's view.
    seat = Seat.objects.select_related("auction").get(pk=seat.pk)
    products = list(seat.auction.products.defer("reservation_price"))
    closed = seat.auction.status == Auction.Status.CLOSED
    return Desk(seat, clock.now(), products, _turns(seat), _result(seat, products) if closed else None)


def _turns(seat: Seat) -> list[Turn]:
    visible = seat.auction.rounds.defer("held", "cut").order_by("number", "-is_void", "starts_at")
    if seat.view_lost_at:
        visible = visible.filter(starts_at__lt=seat.view_lost_at)
    rounds = list(visible)
    published = [round_.id for round_ in rounds if round_.published_at]
    standings = {standing.round_id: standing for standing in seat.standings.filter(round_id__in=published)}
    bids: dict[UUID, list[Bid]] = {}
    for bid in seat.bids.select_related("by").order_by("order"):
        bids.setdefault(bid.round_id, []).append(bid)
    return [
        Turn(
            auction=seat.auction,
            round=round_,
            before=standings[round_.previous_id] if round_.previous_id else state.standing_before(round_, seat),
            after=standings.get(round_.id),
            bids=bids.get(round_.id, []),
        )
        for round_ in rounds
    ]


def _result(seat: Seat, products: list[Product]) -> Result:
    auction = seat.auction
    by_id = {product.id: product for product in products}
    awards = [
        Won(by_id[award.product_id], award.tranches, award.price, auction.rules.seasonal_prices(award.price))
        for award in seat.awards.all()
    ]
    prices = state.closing_prices(auction, products) if state.clock_rules(auction).price_told_to == "all" else {}
    return Result(awards, prices, [product for product in products if product.reservation_missed])
