"""A clock auction's part of the confidential report."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils import timezone

from auction.models import Auction
from auction.selectors.report import BID_ROWS, PRICE, Part, award_sheets
from auction.selectors.results import awards_by_product, seats_by_name
from bidding import default_bids, overview
from bidding.clock.watch import bids, explanations
from bidding.clock.watch.competition import Competition
from bidding.models import Bid, Round
from clearing import codec
from documents.cells import Cell, Column, Row, Sheet


def parts(auction: Auction) -> Iterator[Part]:
    products = list(auction.products.all())
    starting = {product: product.starting_price for product in products}
    yield from award_sheets(auction, "Starting price", starting, ("Reservation missed", lambda p: p.reservation_missed))
    figures, competition = overview.round_figures(auction), Competition(auction)
    yield overview.price_chart(products, figures)
    yield overview.supply_chart(figures)
    yield explanations.rounds(products, figures)
    yield from explanations.behind_the_prices(
        auction, [won for each in awards_by_product(auction) for won in each.awards]
    )
    yield Sheet(
        "Competition",
        ["Round", "Bidders still in", "HHI", Column("Largest share (%)", places=1), "Pivotal bidders"],
        [[c.round.number, c.bidders, c.hhi, c.largest_share, len(c.pivotal)] for c in competition.concentration()],
    )
    yield Sheet(
        "Indicators",
        ["Indicator", "Bidders", "Detail"],
        [[each.kind, ", ".join(each.bidders), each.detail] for each in competition.pointers()],
        notes=["These are reasons for a closer look, not findings."],
    )


def every_bid(auction: Auction) -> Sheet:
    """Too long for the PDF."""
    lines = bids.EveryBid(auction, seats_by_name(auction))[::-1]
    rows: list[list[Cell]] = []
    for bid in lines:
        number = bid.round.number if bid.round else None
        rows.append([timezone.localtime(bid.at), number, bid.bidder, bid.fate, "; ".join(bid.parts), bid.note, bid.by])
    return Sheet("Bids", ["Time", "Round", "Bidder", "Fate", "Bid", "Confirmation or refusal", "By"], rows)


def bid_rows(auction: Auction) -> Sheet:
    """A row for each bid and product or, in the sealed round, for each price. Refused bids have none."""
    rounds, seats = {each.id: each for each in auction.rounds.all()}, {s.id: str(s) for s in seats_by_name(auction)}
    names = dict(auction.products.values_list("code", "name"))
    confirmed = Bid.objects.filter(round__auction=auction).order_by("order")
    made = list(confirmed.values_list("confirmed_at", "round_id", "seat_id", "confirmation", "content"))
    made += [(each.at, each.round.id, each.seat.id, "Default bid", each.content) for each in default_bids.made(auction)]
    last = {(round_id, seat_id): confirmation for _, round_id, seat_id, confirmation, _ in made}
    rows: list[Row] = []
    for at, round_id, seat_id, confirmation, content in sorted(made, key=lambda bid: bid[0]):
        round_ = rounds[round_id]
        fate = "Void" if round_.is_void else "Counts" if last[round_id, seat_id] == confirmation else "Replaced"
        start: list[Cell] = [timezone.localtime(at), round_.number, seats[seat_id], confirmation, fate]
        rows += [[*start, names[code], *figures] for code, figures in _figures(round_, content)]
    columns: list[str | Column] = ["Time", "Round", "Bidder", "Confirmation", "Fate", "Product", "Tranches", PRICE]
    return Sheet(BID_ROWS, [*columns, "Withdrawn", Column("Exit price ($/MWh)", places=2)], rows)


def _figures(round_: Round, content: Any) -> Iterator[tuple[str, list[int | Decimal | None]]]:
    if round_.is_sealed:
        (code,) = round_.targets
        for offer in codec.sealed_from_json(content):
            yield code, [offer.tranches, offer.price, 0, None]
        return
    bid = codec.bid_from_json(content)
    for code, price in round_.prices.items():
        leaving = bid.withdraw.get(code)
        withdrawn, exit_price = (leaving.tranches, leaving.exit_price) if leaving else (0, None)
        yield code, [bid.tranches.get(code, 0), price, withdrawn, exit_price]
