"""The four stages of the manager's work, and which of them an auction has reached."""

from enum import IntEnum
from typing import NamedTuple

from auction import events
from auction.models import Auction
from auction.selectors.checklist import awaited_applications
from backbone import clock, signals
from backbone.formatting import day, moment


class Stage(IntEnum):
    PREPARE = 1
    QUALIFY = 2
    RUN = 3
    DECIDE = 4


class Progress(NamedTuple):
    stage: Stage | None  # None once it has ended, in a release or a cancellation.
    text: str
    ahead: str = ""  # What comes next, while it asks nothing of the manager.


def progress_of(auction: Auction) -> Progress:
    if auction.status == Auction.Status.CANCELLED:
        return Progress(None, "Canceled")
    if auction.status == Auction.Status.SETUP:
        start = f"bidding starts on {moment(auction.starts_at)}" if auction.starts_at else "bidding"
        if auction.is_published:
            return Progress(Stage.QUALIFY, "Published", awaited_applications(auction) or start)
        return Progress(Stage.PREPARE, "Not yet open" if auction.is_trial else "Not yet published", start)
    decision = f"the {auction.approver.name}’s {'certification' if auction.approver.certifies else 'decision'}"
    if auction.status == Auction.Status.LIVE:
        return Progress(Stage.RUN, "Live", "the close" if auction.is_trial else f"the close, then {decision}")
    if auction.is_trial:
        return Progress(None, "Closed")
    outcome = "Certified" if auction.certified_at else auction.decision_text
    if auction.released_at:
        return Progress(None, f"{outcome or 'Closed'}, and released on {day(auction.released_at)}")
    if outcome:
        return Progress(Stage.DECIDE, outcome, "" if auction.rejection else _release(auction))
    return Progress(
        Stage.DECIDE, "Closed", f"{decision}, by {moment(auction.decide_by)}" if auction.decide_by else decision
    )


def _release(auction: Auction) -> str:
    ahead = [when for when in signals.answers(events.embargo_asked, Auction, auction=auction) if when > clock.now()]
    return "the release to the public" + (f", from {moment(ahead[0])}" if ahead else "")
