"""The verdict on a deadline for bids, whatever the format."""

import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime

from auction.models import Auction
from backbone import heartbeat, locks

logger = logging.getLogger(__name__)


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
    service = heartbeat.service_between(watched_from, deadline, now, auction.id)
    if service is heartbeat.Service.NOT_KNOWN_YET:
        return False
    if service is heartbeat.Service.BROKEN:
        logger.warning("Auction %s goes into a time-out, since our trouble may have kept a bid out", auction.id)
        time_out()
    else:
        close()
    return True


def try_to_settle(settle: Callable[[Auction], object], auction: Auction) -> None:
    """For whoever will look again soon. It does not wait for a lock that is held."""
    with locks.waiting(locks.BRIEF), suppress(locks.Busy):
        settle(auction)


def settle_each(settle: Callable[[Auction], object], auctions: Iterable[Auction]) -> None:
    """For the ticker: one auction's fault must not stop another's clock."""
    for auction in auctions:
        try:
            try_to_settle(settle, auction)
        except Exception:
            logger.exception("The verdict in auction %s failed and will be tried again", auction.id)
