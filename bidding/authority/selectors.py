"""What a company's pages say of its waiting bids, and of one person's warnings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import HttpRequest

from accounts.models import User
from auction import feeds
from auction.models import Seat
from backbone import clock
from bidding.authority import handovers
from bidding.authority.kinds import Chance, chance_of
from bidding.authority.models import BidWarning, WaitingBid


def waiting_bids(**which: Any) -> list[tuple[WaitingBid, Chance]]:
    found = WaitingBid.objects.filter(state=WaitingBid.State.WAITING, **which).select_related("by", "seat__auction")
    return [(each, chance_of(each)) for each in found.order_by("at")]


@dataclass
class Banner:
    """In an auction where the company has no mandate and no warning, it costs a live page no query."""

    request: HttpRequest

    @property
    def seat(self) -> Seat | None:
        return getattr(getattr(self.request, "viewer", None), "seat", None)

    @property
    def now(self) -> str:
        return clock.now().isoformat()

    @cached_property
    def waiting(self) -> list[tuple[WaitingBid, Chance]]:
        """Away from a seat, those of all the company's auctions that can still be approved."""
        if self.seat:
            return waiting_bids(seat=self.seat) if self.seat.has_mandate else []
        person = getattr(self.request, "user", None)
        if not isinstance(person, User) or person.company_id is None:
            return []
        return [each for each in waiting_bids(seat__company_id=person.company_id) if each[1].is_open]

    @cached_property
    def handover_count(self) -> int:
        if page := getattr(self.request, "live", None):
            return int(page.handovers)
        return feeds.count_handovers(self.seat.auction, self.seat.id) if self.seat else 0

    @property
    def key(self) -> tuple[int, int]:
        """A refresh draws the banner again only when this has changed."""
        page, is_busy = (
            getattr(self.request, "live", None),
            self.seat and (self.seat.has_mandate or self.seat.has_warnings),
        )
        return self.handover_count, page.version if page and is_busy else -1

    @cached_property
    def warnings(self) -> list[BidWarning | handovers.Handover]:
        seat, person = self.seat, self.request.user
        if seat is None or not isinstance(person, User):
            return []
        stored = seat.warnings.filter(person=person).order_by("-at") if seat.has_warnings else ()
        return [*(handovers.shown_to(seat, person) if self.handover_count else ()), *stored]


def context(request: HttpRequest) -> dict[str, Banner]:
    return {"authority": Banner(request)}
