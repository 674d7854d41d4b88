from typing import Any

from auction import events
from auction.models import Auction, Role
from reporting.commission.review import notices
from reporting.commission.selectors import awaits_decision, is_reviewed, window_end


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


def register() -> None:
    events.closed.connect(on_close)
    events.accepted.connect(on_final)
    events.certified.connect(on_final)
    events.rejected.connect(on_rejection)
