"""One company's bids as a table, and its signed receipts."""

from django.db.models import QuerySet
from django.utils.text import capfirst

from auction import events
from auction.models import Auction, RecordEntry, Seat
from backbone import signals
from bidding.authority.handovers import every_bid
from documents.cells import Column, Row, Sheet
from documents.record.entries import CONFIRMATIONS


def bids_sheet(seat: Seat) -> Sheet:
    """A row for each line of each confirmed bid or plan."""
    auction, found = seat.auction, list(every_bid(seat))
    latest = {slot: standing.bid.id for slot, standing in found}
    rows: list[Row] = []
    for slot, standing in found:
        bid, proposal = standing.bid, standing.propose()
        made = (bid.confirmation, bid.confirmed_at.astimezone(auction.zone), bid.author, standing.via)
        head = (*made, capfirst(proposal.title), latest[slot] != bid.id)
        lines: list[Row] = [
            (line.product, "Withdrawn" if line.is_withdrawn else line.label, line.quantity, line.price)
            for line in proposal.lines
        ]
        rows += [(*head, *line) for line in lines or [(None,) * 4]]
    commodity = auction.commodity
    figures: list[str | Column] = [
        "Tranches" if commodity.has_eligibility else "MW",
        Column(f"Price ($/{commodity.priced_per})", places=2),
    ]
    columns = ["Confirmation", "Confirmed at", "By", "Through", "What", "Replaced", "Product", "Note"]
    return Sheet("Bids", [*columns, *figures], rows)


def own_entries(seat: Seat) -> QuerySet[RecordEntry]:
    return seat.auction.entries.filter(chain=str(seat.company_id)).order_by("number")


def confirmations(seat: Seat) -> dict[str, RecordEntry]:
    return {entry.content["body"]["confirmation"]: entry for entry in own_entries(seat).filter(kind__in=CONFIRMATIONS)}


def signed_receipt(entry: RecordEntry) -> bytes:
    return bytes(signals.answers(events.receipt_asked, Auction, auction=entry.auction, entry=entry)[0])


def signed_extract(seat: Seat) -> bytes:
    return bytes(signals.answers(events.extract_asked, Auction, auction=seat.auction, seat=seat)[0])
