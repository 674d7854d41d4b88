from decimal import Decimal
from typing import Any

from auction import events
from auction.models import Auction
from reporting.public.mailing import tell
from reporting.public.models import Dataset
from reporting.public.selectors import published


def announce_release(auction: Auction, **_: Any) -> None:
    tell(auction, "The result is released", "The result of this auction is now public.", "public:results")


def published_load(auction: Auction, **_: Any) -> tuple[str, Decimal] | None:
    """The newest. A trial uses that of its real auction."""
    load = published(Dataset, auction.trial_of or auction).filter(kind=Dataset.Kind.AUCTION_LOAD).first()
    return (load.title, Decimal(load.summary["mwh"]) / load.summary["hours"]) if load else None


def register() -> None:
    events.load_asked.connect(published_load)
    events.released.connect(announce_release)
