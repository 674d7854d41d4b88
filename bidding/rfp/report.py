"""An RFP's part of the confidential report."""

from collections.abc import Iterator
from decimal import Decimal

from django.utils import timezone

from auction import record
from auction.models import Auction
from auction.selectors.report import BID_ROWS, PRICE, Part, award_sheets
from backbone.formatting import counted, money, stamp
from bidding.rfp import selectors
from bidding.rfp.models import SealedBid
from documents.cells import Cell, Column, Sheet


def parts(auction: Auction) -> Iterator[Part]:
    prices, books = selectors.benchmarks(auction), selectors.books(auction)
    yield from award_sheets(auction, "Benchmark", {each: prices.get(each.id) for each in auction.products.all()})
    rows: list[list[Cell]] = [
        [
            str(window),
            stamp(window.closed_at),
            sum(window.wanted.values()),
            len({line.seat for line in lines}),
            sum(line.offer.tranches for line in lines),
            sum(line.offer.taken for line in lines),
        ]
        for window, lines in books
    ]
    yield Sheet("Windows", ["Window", "Closed", "Tranches wanted", "Bidders", "Offered", "Taken"], rows)
    columns: list[str | Column] = [
        "Product",
        "Bidder",
        PRICE,
        "Offered",
        "Taken",
        Column("Paid ($/MWh)", places=2),
        "Outcome",
    ]
    for window, lines in books:
        rows = [
            [
                line.product.name,
                str(line.seat),
                line.offer.price,
                line.offer.tranches,
                line.offer.taken,
                line.offer.paid,
                line.fate,
            ]
            for line in lines
        ]
        yield Sheet(str(window), columns, rows)


def every_bid(auction: Auction) -> Sheet:
    """Those that count, those replaced and those refused, as the record has them."""
    names = {seat.code: str(seat) for seat in auction.seats.select_related("company")}
    counting = {bid.confirmation for window in auction.rfp_windows.all() for bid in selectors.standing_bids(window)}
    rows: list[list[Cell]] = []
    for entry in record.entries(auction, "sealed-bid-confirmed", "sealed-bid-refused"):
        body = entry.content["body"]
        confirmation = body.get("confirmation")
        fate = "Counts" if confirmation in counting else "Replaced" if confirmation else "Refused"
        offers = "; ".join(
            f"{counted(each['tranches'], 'tranche')} of {each['product']} at {money(each['price'])}"
            for each in body.get("offers", ())
        )
        by = entry.content["actor"] + (f", on a call from {body['caller']}" if body.get("caller") else "")
        note = confirmation or body["sentence"]
        rows.append([timezone.localtime(entry.at), body["window"], names[body["bidder"]], fate, offers, note, by])
    return Sheet("Bids", ["Time", "Window", "Bidder", "Fate", "Bid", "Confirmation or refusal", "By"], rows)


def bid_rows(auction: Auction) -> Sheet:
    """A row for each confirmed bid, product and price."""
    names = dict(auction.products.values_list("code", "name"))
    bids = SealedBid.objects.filter(window__auction=auction).select_related("window", "seat__company")
    last = {(bid.window_id, bid.seat_id): bid for bid in bids}
    rows: list[list[Cell]] = []
    for bid in sorted(bids, key=lambda bid: bid.confirmed_at):
        fate = "Counts" if last[bid.window_id, bid.seat_id] == bid else "Replaced"
        start: list[Cell] = [timezone.localtime(bid.confirmed_at), bid.window.number, str(bid.seat), bid.confirmation]
        rows += [[*start, fate, names[o["product"]], o["tranches"], Decimal(o["price"])] for o in bid.offers]
    return Sheet(BID_ROWS, ["Time", "Window", "Bidder", "Confirmation", "Fate", "Product", "Tranches", PRICE], rows)
