"""The capacity auction, as the rest of the product sees it."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from auction.models import Auction
from auction.procedure import Concern, Procedure, Replay, Totals
from auction.selectors.report import Part
from bidding.capacity import counting, export, report, selectors
from bidding.capacity.models import Deadline
from bidding.capacity.rules import rules_of
from documents.cells import Sheet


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
