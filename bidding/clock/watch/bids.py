"""Every bid: those that count, those replaced, those refused, and default bids."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from auction import record
from auction.models import Auction, RecordEntry, Seat
from backbone.formatting import counted
from bidding import default_bids
from bidding.default_bids import DefaultBid
from bidding.models import Bid, Round
from clearing import codec
from clearing.words import dollars


@dataclass(frozen=True)
class BidLine:
    at: datetime
    bidder: str
    round: Round | None  # None if a refused bid named a round that this auction does not have.
    fate: str  # "Counts", "Replaced", "Void" or "Refused".
    parts: list[str]
    note: str  # The confirmation ID, or why it was refused.
    by: str
    via: str
    caller: str
    address: str
    is_default: bool = False


class EveryBid:
    """Newest first. A slice reads only its own entries of the record, so a Paginator can take this."""

    def __init__(
        self, auction: Auction, seats: Iterable[Seat], *, seat: Seat | None = None, round_: Round | None = None
    ) -> None:
        self.auction, self.seats = auction, list(seats)
        self.entries = bid_entries(auction, seat=seat, round_=round_)
        defaults = default_bids.made(auction, seat=seat, round_=round_)
        timed: list[tuple[datetime, Any]] = [(each.at, each) for each in defaults]
        timed += self.entries.values_list("at", "id")
        self.order = [each for _, each in sorted(timed, key=lambda pair: pair[0], reverse=True)]

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, part: slice) -> list[BidLine]:
        chosen = self.order[part]
        ids = [each for each in chosen if not isinstance(each, DefaultBid)]
        entries = list(self.entries.in_bulk(ids).values())
        lines = dict(zip([entry.id for entry in entries], bid_lines(self.auction, entries, self.seats), strict=True))
        return [default_line(each) if isinstance(each, DefaultBid) else lines[each] for each in chosen]


def default_line(default: DefaultBid) -> BidLine:
    return BidLine(
        at=default.at,
        bidder=str(default.seat),
        round=default.round,
        fate="Void" if default.round.is_void else "Counts",
        parts=bid_parts(default.content, list(default.round.targets)),
        note="Default bid",
        by="Downtick",
        via="default",
        caller="",
        address="",
        is_default=True,
    )


def bid_entries(auction: Auction, *, seat: Seat | None = None, round_: Round | None = None) -> QuerySet[RecordEntry]:
    """Newest first."""
    entries = record.entries(auction, "bid-confirmed", "bid-refused").reverse()
    if seat:
        entries = entries.filter(chain=str(seat.company_id))
    if round_:
        entries = entries.filter(line__contains=f'"round_id":"{round_.id}"')
    return entries


def bid_lines(auction: Auction, entries: Iterable[RecordEntry], seats: Iterable[Seat]) -> list[BidLine]:
    entries = list(entries)
    by_chain = {str(seat.company_id): str(seat) for seat in seats}
    rounds = {str(each.id): each for each in auction.rounds.only("auction", "number", "is_sealed", "is_void")}
    products = [product.code for product in auction.products.all()]
    later = Bid.objects.filter(round=OuterRef("round"), seat=OuterRef("seat"), order__gt=OuterRef("order"))
    confirmations = [entry.content["body"].get("confirmation", "") for entry in entries]
    superseded = Bid.objects.filter(Exists(later), confirmation__in=confirmations)
    replaced = set(superseded.values_list("confirmation", flat=True))
    lines = []
    for entry in entries:
        content, body = entry.content, entry.content["body"]
        round_ = rounds.get(body.get("round_id"))
        if entry.kind == "bid-refused":
            fate = "Refused"
        elif round_ and round_.is_void:
            fate = "Void"
        else:
            fate = "Replaced" if body["confirmation"] in replaced else "Counts"
        lines.append(
            BidLine(
                at=entry.at,
                bidder=by_chain.get(entry.chain, "A company no longer registered"),
                round=round_,
                fate=fate,
                parts=bid_parts(body.get("bid", []), products),
                note=body.get("confirmation") or body["sentence"],
                by=content["actor"],
                via=content["via"],
                caller=body.get("caller", ""),
                address=content["address"],
            )
        )
    return lines


def bid_parts(content: Any, products: list[str]) -> list[str]:
    """A stored bid in a few phrases. A refused one keeps its prices as typed, and may name unknown products."""
    if isinstance(content, list):
        offers = codec.sealed_from_json(content)
        return [f"{counted(offer.tranches, 'tranche')} at {dollars(offer.price)}" for offer in offers]
    bid = codec.bid_from_json(content)
    parts = []
    for code in dict.fromkeys([*products, *bid.tranches, *bid.withdraw]):
        part = f"{code}: {bid.tranches.get(code, 0):,}"
        if leaving := bid.withdraw.get(code):
            part += f" ({leaving.tranches:,} withdrawn at {dollars(leaving.exit_price)})"
        parts.append(part)
    return [*parts, f"Priorities: {', '.join(bid.priorities)}"] if bid.priorities else parts
