import logging

from auction.models import Auction
from backbone import clock, ticker
from bidding.services import rounds

logger = logging.getLogger(__name__)


@ticker.every(0)
def settle_deadlines() -> None:
    for auction in Auction.objects.filter(rounds__due_at__lte=clock.now()):
        try:
            rounds.settle(auction)
        except Exception:  # One auction's fault must not stop another's clock.
            logger.exception("The verdict in auction %s failed and will be tried again", auction.id)
