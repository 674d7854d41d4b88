"""The few figures that lead the closed dashboard, the review and the decision."""

from dataclasses import dataclass

from auction.models import Auction
from auction.procedure import Concern
from reporting.commission import criteria
from reporting.commission.benchmark.selectors import benchmark_of
from reporting.commission.brief.flags import open_flags
from reporting.commission.brief.outcome import Outcome, outcome_of


@dataclass(frozen=True)
class Headline:
    outcome: Outcome
    checks: list[criteria.Check]
    flags: list[Concern]

    @property
    def met(self) -> int:
        return sum(check.state == criteria.State.MET for check in self.checks)

    @property
    def not_met(self) -> int:
        return sum(check.state == criteria.State.NOT_MET for check in self.checks)

    @property
    def undecided(self) -> int:
        return len(self.checks) - self.met - self.not_met


def headline_of(auction: Auction) -> Headline:
    """Of a closed auction, for the manager and the commission alone: it gives the benchmark away."""
    return Headline(outcome_of(auction, benchmark_of(auction)), criteria.checks(auction), open_flags(auction))
