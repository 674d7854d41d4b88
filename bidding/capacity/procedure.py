"""The capacity auction, as the rest of the product sees it."""

from collections.abc import Iterable
from datetime import datetime

from auction.models import Auction
from auction.procedure import Procedure, Replay, Totals
from auction.selectors.report import Part
from bidding.capacity import export, report, selectors
from bidding.capacity.models import Deadline
from bidding.capacity.rules import rules_of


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

    def totals(self, auction: Auction) -> list[Totals]:
        return selectors.totals(auction)

    def public_totals(self, auction: Auction) -> list[Totals] | None:
        return selectors.public_totals(auction)
