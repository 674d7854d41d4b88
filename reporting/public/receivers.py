from typing import Any

from auction import events
from auction.models import Auction
from reporting.public.mailing import tell


def announce_release(auction: Auction, **_: Any) -> None:
    tell(auction, "The result is released", "The result of this auction is now public.", "public:results")


def register() -> None:
    events.released.connect(announce_release)
