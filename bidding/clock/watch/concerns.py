"""A clock auction's flags for the commission."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from auction.models import Auction
from auction.procedure import Concern
from backbone.formatting import money
from bidding import default_bids, state
from bidding.clock.watch.competition import Competition
from bidding.default_bids import DefaultBid


def concerns(auction: Auction) -> Iterator[Concern]:
    # Leaving in step is found by pairs, so four bidders alone would fill six lines.
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for pointer in Competition(auction).pointers():
        groups[pointer.kind, pointer.detail].append(" and ".join(pointer.bidders))
    for (kind, detail), bidders in groups.items():
        yield Concern(kind, f"{'; '.join(bidders)}. {detail}")
    awards = auction.awards.values_list("seat_id", "product__code", "price", "product__name")
    won = {(seat, code, price): name for seat, code, price, name in awards}
    # After a sealed round, only its own bids can have set a price above the clock's.
    ended_sealed = state.published_rounds(auction).filter(is_sealed=True).exists()
    for default in default_bids.made(auction):
        if default.round.is_void or default.round.is_sealed != ended_sealed:
            continue
        for code, price in _prices_named(default):
            if product := won.get((default.seat.id, code, price)):
                detail = (
                    f"{default.seat} made no bid in {default.round}. Its default bid set {money(price)} on {product}."
                )
                yield Concern("Default bid set a price", detail)


def _prices_named(default: DefaultBid) -> list[tuple[str, Decimal]]:
    """A default bid leaves at the price before the fall, or offers at a sealed round's ceiling."""
    lots = default.round.lots
    if default.round.is_sealed:
        return [(lot["product"], state.sealed_ceiling(default.round)) for lot in lots]
    return [(lot["product"], Decimal(lot["previous_price"])) for lot in lots if lot["fell"]]
