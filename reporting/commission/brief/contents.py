"""The brief, worked out once for the page and the papers."""

from dataclasses import dataclass

from accounts.models import User
from auction.models import Auction
from auction.procedure import Concern
from documents.cells import Sheet
from reporting.commission.benchmark.selectors import Benchmark, benchmark_of
from reporting.commission.brief import rule_items
from reporting.commission.brief.flags import open_flags
from reporting.commission.brief.history import History, history_of
from reporting.commission.brief.outcome import Outcome, outcome_of


@dataclass(frozen=True)
class Brief:
    outcome: Outcome
    benchmark: Benchmark | None
    history: History
    flags: list[Concern]
    conduct: list[tuple[str, str]]
    bidding: Sheet


def brief_of(auction: Auction, reader: User | None = None) -> Brief:
    """Of a closed auction. It draws on the program's other results only as far as `reader`, or the public, may."""
    benchmark, flags = benchmark_of(auction), open_flags(auction)
    outcome = outcome_of(auction, benchmark)
    history = history_of(auction, outcome.price, reader)
    conduct = rule_items.conduct(auction, len(flags))
    return Brief(outcome, benchmark, history, flags, conduct, rule_items.bidding_by_product(auction))
