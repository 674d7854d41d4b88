"""What a capacity auction has to say when its set-up changes."""

from typing import Any

from auction import events
from auction.models import Auction
from backbone.errors import DomainError
from bidding.capacity.models import Deadline
from bidding.capacity.services.listing import require_in_time


def keep_final_requirement(auction: Auction, fields: frozenset[str], **_: Any) -> None:
    if "requirement_mw" in fields:
        try:
            require_in_time(auction, Deadline.Key.REQUIREMENT)
        except DomainError as late:
            raise DomainError(f"{late} Move that deadline first, which tells everyone.", rule="late") from late


def register() -> None:
    events.products_changed.connect(keep_final_requirement)
