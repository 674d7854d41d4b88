from decimal import Decimal
from typing import Any

from auction import events
from auction.models import Auction, Product
from reporting.commission.benchmark.inputs import LoadShape
from reporting.public.mailing import tell
from reporting.public.selectors import auction_load


def announce_release(auction: Auction, **_: Any) -> None:
    tell(auction, "The result is released", "The result of this auction is now public.", "public:results")


def published_load(
    auction: Auction, products: list[Product], **_: Any
) -> tuple[str, Decimal, dict[str, Decimal]] | None:
    """Month by month, as the commission's expected cost is. A trial uses that of its real auction."""
    load = auction_load(auction.trial_of or auction)
    if load is None:
        return None
    shape = LoadShape.of_summary(load.title, load.summary["months"])
    periods = {each.code: (each.delivery_start, each.delivery_end) for each in products}
    mwh = {code: shape.mwh(*period) for code, period in periods.items() if not shape.lacks(*period)}
    return load.title, Decimal(load.summary["peak_mw"]), mwh


def register() -> None:
    events.load_asked.connect(published_load)
    events.released.connect(announce_release)
