import logging

from auction.models import Auction
from backbone import clock, jobs, ticker
from bidding.services import rounds

logger = logging.getLogger(__name__)


def settle_deadlines() -> None:
    for auction in Auction.objects.filter(rounds__due_at__lte=clock.now()):
        try:
            rounds.settle(auction)
        except Exception:  # One auction's fault must not stop another's clock.
            logger.exception("The verdict in auction %s failed and will be tried again", auction.id)


def register() -> None:
    jobs.add("clear-round", rounds.clear_round, queue="live", lease_seconds=5)
    ticker.add(settle_deadlines, seconds=0)
