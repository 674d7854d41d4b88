from auction.models import Auction
from backbone import locks
from backbone.errors import DomainError
from backbone.queries import refresh

STATUS_WORDS = {
    Auction.Status.SETUP: "has not opened yet",
    Auction.Status.LIVE: "is already open",
    Auction.Status.CLOSED: "has closed",
    Auction.Status.CANCELLED: "was canceled",
}


def lock(auction: Auction, *statuses: Auction.Status) -> None:
    """Take the auction's lock alone, read it again, and refuse unless it has one of the statuses (if any are given).

    This comes first in a service, before any row is locked.
    """
    locks.alone(auction.id)
    refresh(auction)
    if statuses:
        require_status(auction, *statuses)


def require_status(auction: Auction, *statuses: Auction.Status) -> None:
    if auction.status not in statuses:
        words = STATUS_WORDS[Auction.Status(auction.status)]
        raise DomainError(f"This cannot be done now: the auction {words}.", rule="auction-status")
