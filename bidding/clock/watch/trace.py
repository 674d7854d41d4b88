"""From an award back to the bids and the draws behind it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from auction.models import Award
from backbone.formatting import counted, money
from bidding import default_bids, state
from bidding.clock.watch.bids import bid_parts
from bidding.models import Bid, Round, Standing
from clearing import explain, model

HOLD_WORDS = {"bid": "bid", "withdrawal": "retained", "switch": "denied a switch", "rollback": "rolled back"}
OWN_STEPS = ("label", "undo")  # Drawn among one bidder's tranches, over all its products.


@dataclass(frozen=True)
class Step:
    round: Round
    price: Decimal
    bid: Bid | None
    parts: list[str]
    holds: list[str]
    told: list[str]  # In the words that the bidder read.
    draws: list[dict[str, Any]]
    defaulted: bool = False


def steps(award: Award, names: Mapping[str, str]) -> list[Step]:
    auction, seat, product = award.auction, award.seat, award.product.code
    bids = {bid.round_id: bid for bid in seat.bids.select_related("by").order_by("order")}
    defaults = {each.round.id: each for each in default_bids.made(auction, seat=seat)}
    standings = {standing.round_id: standing for standing in seat.standings.all()}
    products = [each.code for each in auction.products.all()]
    found = []
    for round_ in state.published_rounds(auction).select_related("calculation").reverse():
        bid, standing = bids.get(round_.id), standings[round_.id]
        counted_bid = bid or defaults.get(round_.id)
        holds = [] if round_.is_sealed else standing.position.holds
        found.append(
            Step(
                round=round_,
                price=round_.prices[product],
                bid=bid,
                parts=bid_parts(counted_bid.content, products) if counted_bid else [],
                holds=[hold_words(hold) for hold in holds if hold.product == product],
                told=[explain.describe_event(event) for event in standing.events if event.product in (None, product)],
                draws=named_draws(_ties_of(round_.calculation.draws, seat.code, product), names),
                defaulted=round_.id in defaults,
            )
        )
    return found


def why_this_price(award: Award) -> str:
    if award.auction.format == model.SEALED_FINISH:
        return (
            "Tranches still bid when the clock stopped are paid the last going price. Those that fill the shortfall "
            "are paid their own sealed price or, if only one bidder reduced, the price of the round before."
        )
    last = Standing.objects.filter(round__auction=award.auction, round__is_current=True).select_related("seat__company")
    # A default bid leaves at the price before the fall, which no other round's reduction can name.
    by_default = {
        (each.seat.id, lot["product"], Decimal(lot["previous_price"])): f", from its default bid in {each.round}"
        for each in default_bids.made(award.auction)
        for lot in each.round.lots
        if lot["fell"] and not each.round.is_void
    }
    setters = [
        f"{standing.seat} ({hold_words(hold)}{by_default.get((standing.seat_id, hold.product, hold.price), '')})"
        for standing in last
        for hold in standing.position.holds
        if (hold.product, hold.price) == (award.product.code, award.price) and hold.kind != "bid"
    ]
    rule = "All of a product's winners are paid the highest price at which a tranche was needed to fill it."
    return f"{rule} It was set by {', '.join(setters)}." if setters else f"{rule} That was the last going price."


def hold_words(hold: model.Hold) -> str:
    return f"{counted(hold.tranches, 'tranche')} {HOLD_WORDS[hold.kind]} at {money(hold.price)}"


def named_draws(draws: Iterable[dict[str, Any]], names: Mapping[str, str]) -> list[dict[str, Any]]:
    ordered = sorted(draws, key=lambda draw: (draw["step"], draw["product"], draw["ticket"]))
    return [draw | {"name": names[draw["bidder"]]} for draw in ordered]


def _ties_of(draws: list[dict[str, Any]], bidder: str, product: str) -> list[dict[str, Any]]:
    """The tickets of the bidder's tranches on the product, with those that they were drawn against."""
    own = {draw["step"] for draw in draws if (draw["bidder"], draw["product"]) == (bidder, product)}
    return [
        draw
        for draw in draws
        if draw["step"] in own
        and (draw["bidder"] == bidder if draw["step"] in OWN_STEPS else draw["product"] == product)
    ]
