"""The verdict on a deadline for bids, whatever the format."""

from collections.abc import Callable
from datetime import datetime

from auction.models import Auction
from backbone import heartbeat


def pass_deadline(
    auction: Auction,
    *,
    watched_from: datetime,
    deadline: datetime,
    now: datetime,
    time_out: Callable[[], None],
    close: Callable[[], None],
) -> bool:
    """Close, or call a time-out if our trouble may have kept a bid out. False while that is not known yet."""
    service = heartbeat.service_between(watched_from, deadline, now)
    if service is heartbeat.Service.NOT_KNOWN_YET:
        return False
    (time_out if service is heartbeat.Service.BROKEN else close)()
    return True
