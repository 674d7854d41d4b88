"""What a company's pages say of its waiting bids, and of one person's warnings."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import HttpRequest

from accounts.models import User
from auction import feeds
from auction.models import Auction, Seat
from backbone import clock
from bidding.authority import handovers
from bidding.authority.kinds import Chance, chance_of
from bidding.authority.models import BidWarning, WaitingBid


def waiting_bids(**which: Any) -> list[tuple[WaitingBid, Chance]]:
    found = WaitingBid.objects.filter(state=WaitingBid.State.WAITING, **which).order_by("at")
    # Nearly every page asks and finds none, and a join of these wide tables is slow to write and to plan.
    return [(each, chance_of(each)) for each in found.prefetch_related("by", "seat__auction")]


@dataclass
class Banner:
    """It costs a live page no query, unless the company has a warning or has had a bid wait for approval."""

    request: HttpRequest

    @property
    def seat(self) -> Seat | None:
        return getattr(getattr(self.request, "viewer", None), "seat", None)

    @property
    def now(self) -> str:
        return clock.now().isoformat()

    @cached_property
    def waiting(self) -> list[tuple[WaitingBid, Chance]]:
        """This auction's, and those that can still be approved in any other."""
        seat, page = self.seat, getattr(self.request, "live", None)
        if seat and page and feeds.company_wide(seat.company_id) not in page.versions:
            return []
        person = getattr(self.request, "user", None)
        if not isinstance(person, User) or person.company_id is None:
            return []
        found = waiting_bids(seat__company_id=person.company_id)
        return [(waiting, chance) for waiting, chance in found if chance.is_open or waiting.seat == seat]

    @property
    def waiting_slots(self) -> set[str]:
        """Where a status bar must not be green, since the bid that its reader last entered does not count."""
        return {waiting.slot for waiting, chance in self.waiting if chance.is_open and waiting.seat == self.seat}

    @property
    def unbid_until(self) -> datetime | None:
        seat = self.seat
        if seat is None or seat.removed_at or seat.view_lost_at or seat.auction.status != Auction.Status.LIVE:
            return None
        if any(chance.until and each.seat == seat for each, chance in self.waiting):  # The banner has its own alarm.
            return None
        return seat.auction.procedure.unbid_until(seat)

    @cached_property
    def handover_count(self) -> int:
        if page := getattr(self.request, "live", None):
            return int(page.handovers)
        return feeds.count_handovers(self.seat.auction, self.seat.id) if self.seat else 0

    @property
    def key(self) -> tuple[object, ...]:
        """A refresh draws the banner again only when this has changed."""
        page, is_busy = (
            getattr(self.request, "live", None),
            self.seat and (self.seat.has_mandate or self.seat.has_warnings),
        )
        elsewhere = [(each.id, chance) for each, chance in self.waiting if each.seat != self.seat]
        return self.handover_count, page.version if page and is_busy else -1, *elsewhere

    @cached_property
    def warnings(self) -> list[BidWarning | handovers.Handover]:
        seat, person = self.seat, self.request.user
        if seat is None or not isinstance(person, User):
            return []
        stored = seat.warnings.filter(person=person).order_by("-at") if seat.has_warnings else ()
        return [*(handovers.shown_to(seat, person) if self.handover_count else ()), *stored]


def context(request: HttpRequest) -> dict[str, Banner]:
    return {"authority": Banner(request)}
