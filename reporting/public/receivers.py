from typing import Any

from django.dispatch import receiver

from auction import events
from auction.models import Auction
from reporting.public.mailing import tell


@receiver(events.released)
def announce_release(auction: Auction, **_: Any) -> None:
    tell(auction, "The result is released", "The result of this auction is now public.", "public:results")
