from auction.models import Auction
from backbone import jobs, ticker
from reporting.commission.review import services
from reporting.commission.selectors import is_deemed_due


def look_for_ended_windows() -> None:
    undecided = Auction.objects.filter(status=Auction.Status.CLOSED, decision="", trial_of=None, certified_at=None)
    for auction in filter(is_deemed_due, undecided):
        jobs.enqueue(deem_accepted, auction_id=str(auction.id))


def deem_accepted(*, auction_id: str) -> None:
    services.deem_accepted(auction=Auction.objects.get(pk=auction_id))


def register() -> None:
    jobs.add("commission.deem-accepted", deem_accepted)
    ticker.add(look_for_ended_windows, seconds=15)
