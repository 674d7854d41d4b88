"""The report's tables that lead from the bidding to the prices."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from uuid import UUID

from auction.models import Auction, Award, Product
from backbone.formatting import counted, money
from bidding import default_bids, state
from bidding.board import Board
from bidding.clock.watch import trace
from bidding.clock.watch.bids import bid_parts
from bidding.default_bids import DefaultBid
from bidding.overview import RoundFigures
from clearing import codec
from documents.cells import Column, Row, Sheet


def rounds(products: list[Product], figures: list[RoundFigures]) -> Sheet:
    prices = [Column(f"{product.code} ($/MWh)", places=2) for product in products]
    rows: list[Row] = []
    for each in figures:
        bid = None if each.supply is None else each.supply - each.held
        rows.append([each.number, *(each.prices[p.code] for p in products), bid, each.target, each.held, each.supply])
    return Sheet("Rounds", ["Round", *prices, "Tranches bid", "Target", "Held at earlier prices", "Supply"], rows)


def behind_the_prices(auction: Auction, awards: list[Award]) -> Iterator[Sheet]:
    defaults = [each for each in default_bids.made(auction) if not each.round.is_void]
    if sealed := state.published_rounds(auction).filter(is_sealed=True).first():
        yield _sealed_round(Board(auction, sealed), awards, defaults)
    one_each = {award.product_id: award for award in awards}.values()
    yield Sheet("Prices explained", ["Product", "Why"], [[a.product.name, trace.why_this_price(a)] for a in one_each])
    rows: list[Row] = [
        [str(each.round).capitalize(), str(each.seat), "; ".join(bid_parts(each.content, list(each.round.targets)))]
        for each in defaults
    ]
    yield Sheet("Default bids", ["Round", "Bidder", "Bid"], rows)


def _sealed_round(board: Board, awards: list[Award], defaults: list[DefaultBid]) -> Sheet:
    contents = {seat_id: bid.content for seat_id, bid in board.bids.items()}
    contents |= {each.seat.id: each.content for each in defaults if each.round == board.round}
    offered: Counter[tuple[UUID, Decimal]] = Counter()
    for seat_id, content in contents.items():
        for offer in codec.sealed_from_json(content):
            offered[seat_id, offer.price] += offer.tranches
    bought = Counter({(award.seat_id, award.price): award.tranches for award in awards})
    # A sealed price can equal the last going price, and one award then holds tranches of both kinds.
    bought -= Counter({(s.seat_id, h.price): h.tranches for s in board.before.values() for h in s.position.holds})
    rows: list[Row] = [
        [str(seat), "Confirmed" if seat.id in board.bids else "Default bid", tranches, price, bought[seat.id, price]]
        for price in sorted({price for _, price in offered})
        for seat in board.seats
        if (tranches := offered[seat.id, price])
    ]
    (lot,) = board.products
    notes = [
        f"The clock stopped with {counted(lot.held, 'tranche')} bid for a target of {lot.target:,}. Bidders priced "
        f"what they had dropped, at up to {money(lot.price)}. The lowest prices filled the shortfall of "
        f"{lot.target - lot.held:,}, within any reservation price, and a tie went by lottery."
    ]
    columns: list[str | Column] = ["Bidder", "Bid", "Tranches", Column("Price ($/MWh)", places=2), "Bought"]
    return Sheet(
        "Sealed round", columns, rows, total=["Total", None, offered.total(), None, bought.total()], notes=notes
    )
