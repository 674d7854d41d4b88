"""The capacity auction, as the rest of the product sees it."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from auction.access import Viewer
from auction.models import Auction, Seat
from auction.procedure import Concern, Procedure, Replay, Totals
from auction.selectors.report import Part
from bidding.capacity import boards, counting, export, report, selectors
from bidding.capacity.models import Deadline
from bidding.capacity.rules import rules_of
from bidding.window import OPEN
from documents.cells import Row, Sheet


class CapacityProcedure(Procedure):
    seats_while_open = True

    def dates(self, auction: Auction) -> Iterable[tuple[str, str, datetime]]:
        return [(key, str(Deadline.Key(key).label), at) for key, at in selectors.deadlines(auction).items()]

    def is_sealed(self, auction: Auction) -> bool:
        return selectors.is_sealed(auction)

    def bidding_ended_at(self, auction: Auction) -> datetime | None:
        window = selectors.window_of(auction)
        return (window and window.closed_at) or auction.closed_at

    def tells_on_clearing(self, auction: Auction) -> bool:
        return rules_of(auction).tell_on_clearing

    def unbid_until(self, seat: Seat) -> datetime | None:
        window = selectors.window_of(seat.auction)
        return window.closes_at if window and window.state == OPEN and not seat.capacity_offers.exists() else None

    def own_state(self, viewer: Viewer) -> Sheet:
        auction, window = viewer.auction, selectors.window_of(viewer.auction)
        timing = (window.get_state_display(), window.closes_at.astimezone(auction.zone)) if window else (None, None)
        won = list(selectors.transfers_for(viewer)) if auction.certified_at else None
        rows: list[Row] = []
        for year in boards.deliveries(viewer):
            own = (year.counted.total_mw, year.counted.offer.confirmation) if year.counted else (None, None)
            mw = None if won is None else sum(each.mw for each in won if each.award.product == year.product)
            rows.append((year.product.code, auction.get_status_display(), *timing, year.cap, *own, mw))
        columns = ["Product", "Auction", "State", "Closes", "Cap ($/MW-day)", "MW that count", "Confirmation"]
        return Sheet("Where you stand", [*columns, "MW won"], rows)

    def replays(self, auction: Auction) -> dict[str, Replay]:
        """One for each delivery year."""
        results = export.results(auction)
        return {year: Replay(scenario, results[year]) for year, scenario in export.scenarios(auction).items()}

    def report(self, auction: Auction) -> Iterable[Part]:
        return report.parts(auction)

    def appendices(self, auction: Auction) -> list[Sheet]:
        return [report.bid_rows(auction)]

    def first_offers(self, auction: Auction) -> dict[str, dict[str, Decimal]]:
        offered: dict[str, dict[str, Decimal]] = {}
        for product in auction.products.all():
            for each in counting.counted(product):
                offered.setdefault(each.offer.seat.code, {})[product.code] = each.total_mw
        return offered

    def concerns(self, auction: Auction) -> Iterable[Concern]:
        return report.concerns(auction)

    def totals(self, auction: Auction) -> list[Totals]:
        return selectors.totals(auction)

    def public_totals(self, auction: Auction) -> list[Totals] | None:
        return selectors.public_totals(auction)
