"""The RFP, as the rest of the product sees it."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from django.urls import reverse

from auction.access import Viewer
from auction.models import Auction, Seat
from auction.procedure import Procedure, Replay, Supply
from auction.selectors.checklist import Step
from auction.selectors.report import Part
from bidding.rfp import report, selectors
from clearing import sealed_bid_codec as codec
from documents.cells import Row, Sheet


class RfpProcedure(Procedure):
    def steps_for_terms(self, auction: Auction) -> Iterator[Step]:
        kind = selectors.rules_of(auction).benchmark
        if kind != "none":
            url = reverse("rfp:benchmarks", args=[auction.id])
            detail = f"{kind.capitalize()}; the first window buys only below it"
            yield Step("Set the benchmark", not selectors.lack_benchmark(auction), detail, url)

    def is_sealed(self, auction: Auction) -> bool:
        """The bids of a window that was cancelled stay so."""
        return auction.rfp_windows.filter(closed_at=None).exists()

    def bidding_ended_at(self, auction: Auction) -> datetime | None:
        return auction.rfp_windows.values_list("closed_at", flat=True).last()

    def unbid_until(self, seat: Seat) -> datetime | None:
        window = selectors.latest_window(seat.auction)
        if window is None or not selectors.takes_bids(seat.auction, window) or selectors.standing_bid(seat, window):
            return None
        return window.closes_at if selectors.eligibility_of(seat, window) else None

    def own_state(self, viewer: Viewer) -> Sheet:
        auction, seat, window = viewer.auction, viewer.own_seat, selectors.latest_window(viewer.auction)
        bid, won = selectors.standing_bid(seat, window), selectors.own_awards(viewer)
        timing: Row = (None,) * 3
        if window:
            timing = (window.number, window.get_state_display(), window.closes_at.astimezone(auction.zone))
        rows: list[Row] = []
        for lot in selectors.lots(viewer, window):
            code = lot.product.code
            offered = sum(each["tranches"] for each in bid.offers if each["product"] == code) if bid else None
            own = (offered, bid.confirmation if bid else None, selectors.eligibility_of(seat, window))
            tranches = sum(line.tranches for line in won if line.product == lot.product)
            rows.append((code, auction.get_status_display(), *timing, lot.wanted, lot.benchmark, *own, tranches))
        columns = ["Product", "Auction", "Window", "State", "Closes", "Tranches wanted", "Benchmark ($/MWh)"]
        return Sheet("Where you stand", [*columns, "Tranches bid", "Confirmation", "Eligibility", "Tranches won"], rows)

    def replays(self, auction: Auction) -> dict[str, Replay]:
        """The result is read from the rows that contracts are made of. Nothing is calculated again."""
        windows = [{"bids": selectors.offers_by_bidder(window)} for window in auction.rfp_windows.all()]
        awards = auction.awards.values_list("product__code", "seat__code", "price", "tranches")
        result = {
            "status": auction.status,
            "awards": [
                {"product": product, "bidder": bidder, "price": f"{price:.2f}", "tranches": tranches}
                for product, bidder, price, tranches in awards
            ],
            "unfilled": {product.code: int(product.unfilled or 0) for product in auction.products.all()},
        }
        return {"": Replay(codec.setup_to_json(selectors.setup_of(auction)) | {"windows": windows}, result)}

    def report(self, auction: Auction) -> Iterator[Part]:
        return report.parts(auction)

    def appendices(self, auction: Auction) -> list[Sheet]:
        return [report.every_bid(auction), report.bid_rows(auction)]

    def supply(self, auction: Auction) -> list[Supply]:
        found = []
        for window in selectors.cleared_windows(auction):
            bid = dict.fromkeys(window.wanted, 0)
            for offer in window.ranked:
                bid[offer["product"]] += offer["tranches"]
            found.append(Supply(window.number, bid, window.wanted))
        return found

    def first_bids(self, auction: Auction) -> dict[str, Counter[str]]:
        bid: dict[str, Counter[str]] = {}
        for window in selectors.cleared_windows(auction).filter(number=1):
            for offer in window.ranked:
                bid.setdefault(offer["bidder"], Counter())[offer["product"]] += offer["tranches"]
        return bid
