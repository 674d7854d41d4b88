"""A clock auction's part of the confidential report."""

from collections.abc import Iterator

from django.utils import timezone

from auction.models import Auction
from auction.selectors.report import Part, award_sheets
from auction.selectors.results import awards_by_product, seats_by_name
from bidding import overview
from bidding.clock.watch import bids, explanations
from bidding.clock.watch.competition import Competition
from documents.cells import Cell, Column, Sheet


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
        "Pointers",
        ["Pointer", "Bidders", "Detail"],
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
