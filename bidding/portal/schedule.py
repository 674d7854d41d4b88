"""When the coming rounds are planned, from what every bidder is told."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from auction.models import Auction
from bidding.portal.selectors import Desk

ROUNDS_SHOWN = 30


@dataclass(frozen=True)
class PlannedRound:
    name: str
    starts_at: datetime
    ends_at: datetime
    results_at: datetime


def planned_rounds(desk: Desk) -> list[PlannedRound]:
    """Nothing without a start time, during a pause, or for a bidder that has stopped following the auction."""
    auction = desk.auction
    if auction.status == Auction.Status.SETUP:
        return _from(auction, 1, max(auction.starts_at, desk.now)) if auction.starts_at else []
    if desk.current is None or desk.current.round.pause:
        return []
    round_ = desk.current.round
    ends_at = round_.ends_at or round_.starts_at + timedelta(seconds=auction.bidding_seconds)
    due_at = round_.report_at or ends_at + timedelta(seconds=auction.calculating_seconds)
    results_at = round_.published_at or max(due_at, desk.now)
    current = PlannedRound(str(round_), round_.starts_at, ends_at, results_at)
    if round_.is_sealed:
        return [current]
    next_at = round_.next_starts_at or results_at + timedelta(seconds=auction.reporting_seconds)
    if round_.report and round_.report["status"] == "sealed-round":
        return [current, replace(_from(auction, 1, next_at)[0], name="the sealed round")]
    return [current, *_from(auction, round_.number + 1, next_at)]


def _from(auction: Auction, first: int, starts_at: datetime) -> list[PlannedRound]:
    rounds = []
    for number in range(first, first + ROUNDS_SHOWN):
        ends_at = starts_at + timedelta(seconds=auction.bidding_seconds)
        results_at = ends_at + timedelta(seconds=auction.calculating_seconds)
        rounds.append(PlannedRound(f"round {number}", starts_at, ends_at, results_at))
        starts_at = results_at + timedelta(seconds=auction.reporting_seconds)
    return rounds
