from typing import Any

from auction import events
from auction.models import Auction
from bidding.models import Round


def stop_the_clock(auction: Auction, **unused: Any) -> None:
    auction.rounds.filter(is_current=True).update(
        phase=Round.Phase.OVER, due_at=None, pause="", paused_at=None, resume_expected_at=None
    )


def register() -> None:
    events.cancelled.connect(stop_the_clock)
