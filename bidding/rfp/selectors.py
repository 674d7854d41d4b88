"""Reading an RFP. Whatever takes a viewer returns only what that person may see."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet

from auction import feeds
from auction.access import OVERSEERS, Viewer
from auction.models import Auction, Product, Seat
from auction.selectors.results import seats_by_name
from bidding.rfp.models import Benchmark, SealedBid, Window
from bidding.rfp.rules import RfpRules, rules_in
from clearing import sealed_bid_codec as codec
from clearing.model import Bidder
from clearing.sealed_bid import RankedOffer, RfpProduct, RfpSetup


@dataclass(frozen=True)
class Lot:
    """A product as one person sees it now. The benchmark is None if it is hidden, or does not apply."""

    product: Product
    wanted: int
    benchmark: Decimal | None


@dataclass(frozen=True)
class Line:
    """An offer, or an award."""

    product: Product
    tranches: int
    price: Decimal


@dataclass(frozen=True)
class Turnout:
    seat: Seat
    eligibility: int
    is_connected: bool
    confirmed_at: datetime | None


@dataclass(frozen=True)
class BookLine:
    product: Product
    seat: Seat
    offer: RankedOffer
    fate: str


def rules_of(auction: Auction) -> RfpRules:
    return rules_in(auction.rules)


def benchmarks(auction: Auction) -> dict[UUID, Decimal]:
    """By product. One that was chosen under another rule does not count, so a secret cannot turn up in public."""
    kind = rules_of(auction).benchmark
    chosen = Benchmark.objects.filter(product__auction=auction, is_published=kind == "published")
    return {} if kind == "none" else dict(chosen.values_list("product_id", "price"))


def shown_benchmarks(auction: Auction, viewer: Viewer | None = None) -> dict[UUID, Decimal]:
    may_see = rules_of(auction).benchmark == "published" or (viewer is not None and viewer.role in OVERSEERS)
    return benchmarks(auction) if may_see else {}


def lack_benchmark(auction: Auction) -> list[Product]:
    if rules_of(auction).benchmark == "none":
        return []
    return list(auction.products.exclude(pk__in=benchmarks(auction)))


def setup_of(auction: Auction) -> RfpSetup:
    rules, prices = rules_of(auction), benchmarks(auction)
    return RfpSetup(
        seed=auction.seed,
        products=tuple(RfpProduct(each.code, each.target, prices.get(each.id)) for each in auction.products.all()),
        bidders=tuple(Bidder(seat.code, seat.initial_eligibility) for seat in auction.seats.all()),
        pricing=rules.pricing,
        supplemental=rules.supplemental,
    )


def latest_window(auction: Auction) -> Window | None:
    window = auction.rfp_windows.defer("ranked").last()
    if window and window.outcome and window.outcome["status"] == "closed" and auction.closed_at is None:
        auction.refresh_from_db()  # A worker has closed it since it was read.
    return window


def cleared_windows(auction: Auction) -> QuerySet[Window]:
    return auction.rfp_windows.filter(state=Window.State.CLEARED)


def awaits_supplemental(auction: Auction, latest: Window | None) -> bool:
    return auction.status == Auction.Status.LIVE and latest is not None and latest.state == Window.State.CLEARED


def takes_bids(auction: Auction, latest: Window | None) -> bool:
    return auction.status == Auction.Status.LIVE and latest is not None and latest.state == Window.State.OPEN


def lots_of(window: Window, viewer: Viewer | None = None) -> list[Lot]:
    """What it buys. Without a viewer, as every bidder knows it."""
    prices = shown_benchmarks(window.auction, viewer) if window.number == 1 else {}
    return [Lot(each, window.wanted[each.code], prices.get(each.id)) for each in window.auction.products.all()]


def lots(viewer: Viewer, window: Window | None) -> list[Lot]:
    """What that window buys or, between the windows, what the supplemental one will."""
    auction = viewer.auction
    if window is None:
        prices = shown_benchmarks(auction, viewer)
        return [Lot(each, each.target, prices.get(each.id)) for each in auction.products.all()]
    if window.outcome and awaits_supplemental(auction, window):
        return [Lot(each, window.outcome["unfilled"][each.code], None) for each in auction.products.all()]
    return lots_of(window, viewer)


def eligibility_of(seat: Seat, window: Window | None) -> int:
    """What it may offer in that window or, once that is cleared, what it has left."""
    if seat.removed_at:
        return 0
    if window is None:
        return seat.initial_eligibility
    left: int = (window.outcome["eligibility"] if window.outcome else window.eligibility)[seat.code]
    return left


def standing_bids(window: Window) -> QuerySet[SealedBid]:
    later = window.bids.filter(seat=OuterRef("seat"), number__gt=OuterRef("number"))
    return window.bids.filter(~Exists(later))


def standing_bid(seat: Seat, window: Window | None) -> SealedBid | None:
    return seat.sealed_bids.filter(window=window).select_related("confirmed_by", "caller").last() if window else None


def offers_by_bidder(window: Window) -> dict[str, list[dict[str, Any]]]:
    return dict(standing_bids(window).order_by("seat__code").values_list("seat__code", "offers"))


def lines_of(auction: Auction, entries: Iterable[Mapping[str, Any]]) -> list[Line]:
    products = {product.code: product for product in auction.products.all()}
    return [Line(products[each["product"]], each["tranches"], Decimal(each["price"])) for each in entries]


def own_awards(viewer: Viewer) -> list[Line]:
    """What the windows so far have given this bidder, unless the auction was cancelled or its result rejected."""
    auction = viewer.auction
    last = cleared_windows(auction).defer("ranked").last()
    if last is None or last.outcome is None or auction.rejection or auction.status == Auction.Status.CANCELLED:
        return []
    return lines_of(auction, (each for each in last.outcome["awards"] if each["bidder"] == viewer.own_seat.code))


def turnout(auction: Auction, window: Window | None) -> list[Turnout]:
    """Who has confirmed something, and when. No price or quantity is read."""
    times = dict(standing_bids(window).values_list("seat_id", "confirmed_at")) if window else {}
    connected = feeds.connected_companies(auction)
    return [
        Turnout(seat, eligibility_of(seat, window), seat.company_id in connected, times.get(seat.id))
        for seat in seats_by_name(auction)
    ]


def books(auction: Auction) -> list[tuple[Window, list[BookLine]]]:
    """For the manager and the commission: each cleared window's offers, lowest price first."""
    products = {product.code: product for product in auction.products.all()}
    seats = {seat.code: seat for seat in auction.seats.select_related("company")}
    found = []
    for window in cleared_windows(auction):
        ranked = [codec.ranked_from_json(each) for each in window.ranked]
        ties = defaultdict(list)
        for offer in ranked:
            ties[offer.product, offer.price].append(offer)
        lines = []
        for tied in ties.values():
            by_lot = len(tied) > 1 and 0 < sum(each.taken for each in tied) < sum(each.tranches for each in tied)
            lines += [BookLine(products[each.product], seats[each.bidder], each, _fate(each, by_lot)) for each in tied]
        found.append((window, lines))
    return found


def _fate(offer: RankedOffer, by_lot: bool) -> str:
    if offer.missed_benchmark:
        return "Not below the benchmark"
    if by_lot:
        return "Tied, and settled by the lottery"
    if offer.taken == offer.tranches:
        return "Taken"
    return "Taken up to the target" if offer.taken else "Not needed"
