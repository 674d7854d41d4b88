from typing import Any

from django.dispatch import receiver

from auction import events
from auction.models import Auction, Role
from reporting.commission.review import notices
from reporting.commission.selectors import awaits_decision, is_reviewed


@receiver(events.closed)
def on_close(auction: Auction, **_: Any) -> None:
    if awaits_decision(auction):
        notices.tell_officials(auction, Role.COMMISSION, "The window for a decision has begun", "commission:review")


@receiver([events.accepted, events.certified])
def on_final(auction: Auction, **_: Any) -> None:
    if is_reviewed(auction):
        notices.on_final(auction)


@receiver(events.rejected)
def on_rejection(auction: Auction, **_: Any) -> None:
    if is_reviewed(auction):
        notices.on_rejection(auction)
