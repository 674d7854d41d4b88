from datetime import datetime
from typing import Any

from auction import events
from auction.models import Auction, Role
from auction.selectors.checklist import Step, setup_step
from reporting.commission.review import notices
from reporting.commission.selectors import awaits_decision, embargo_end, is_reviewed, window_end


def on_close(auction: Auction, **_: Any) -> None:
    if awaits_decision(auction):
        auction.decide_by = window_end(auction)
        auction.save(update_fields=["decide_by"])
        notices.tell_officials(auction, Role.COMMISSION, "The window for a decision has begun", "commission:review")


def on_final(auction: Auction, **_: Any) -> None:
    if is_reviewed(auction):
        notices.on_final(auction)


def on_rejection(auction: Auction, **_: Any) -> None:
    if is_reviewed(auction):
        notices.on_rejection(auction)


def steps_for_criteria(auction: Auction, **_: Any) -> list[Step]:
    if auction.is_trial or auction.approver.certifies:
        return []
    flags = set(auction.seats.values_list("is_utility", flat=True))
    text, detail = "Say whether the utility itself bids", "The report gives the share of the load that others bid on"
    return [setup_step(auction, text, "utility-seats", flags and None not in flags, detail, optional=True)]


def give_embargo(auction: Auction, **_: Any) -> datetime:
    return embargo_end(auction)


def register() -> None:
    events.embargo_asked.connect(give_embargo)
    events.last_steps_asked.connect(steps_for_criteria)
    events.closed.connect(on_close)
    events.accepted.connect(on_final)
    events.certified.connect(on_final)
    events.rejected.connect(on_rejection)
