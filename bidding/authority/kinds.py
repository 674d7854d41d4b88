"""What differs between the kinds of thing that can wait for approval."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from auction.formats import CLOCK
from auction.models import Auction, Seat
from backbone import clock
from bidding import state
from bidding.authority.models import WaitingBid
from bidding.authority.proposals import Proposal
from bidding.capacity import selectors as capacity
from bidding.capacity.models import Finding
from bidding.capacity.services import offers
from bidding.confirming import Confirmed
from bidding.models import Round
from bidding.proxy import services as proxy
from bidding.rfp.services import bids as sealed_bids
from bidding.services import bids
from bidding.services.proposals import proposal_of
from bidding.window import OPEN, SealedWindow
from clearing import checks, codec


class Chance(NamedTuple):
    """Whether an approval can still come, and by when. There is no time during a pause, or for a plan."""

    is_open: bool
    until: datetime | None = None


@dataclass(frozen=True)
class Kind:
    confirm: Callable[..., Confirmed]
    chance: Callable[[Auction, str], Chance]  # Given the slot.
    receipt_route: str = ""


def chance_of(waiting: WaitingBid) -> Chance:
    auction = waiting.seat.auction
    if auction.status not in (Auction.Status.SETUP, Auction.Status.LIVE):
        return Chance(False)
    return KINDS[waiting.kind].chance(auction, waiting.slot)


def commitments(seat: Seat) -> tuple[Proposal | None, Proposal | None]:
    """In a clock auction: the least that the rules let the company bid in this round, and its plan in force."""
    if not seat.auction.uses(CLOCK):
        return None, None
    round_, plan, least = state.current_round(seat.auction), seat.plans.last(), None
    if round_ and round_.phase in (Round.Phase.SCHEDULED, Round.Phase.BIDDING) and not seat.view_lost_at:
        standing = state.standing_before(round_, seat)
        if standing.owes_bid and not round_.is_sealed:
            default = checks.default_bid(state.situation(seat.auction, round_, standing.position))
            least = proposal_of(round_, seat, codec.bid_to_json(default))
    return least, proxy.plan_proposal(seat, plan.steps) if plan else None


def _in_round(auction: Auction, slot: str) -> Chance:
    round_ = state.current_round(auction)
    if round_ is None or str(round_.id) != slot or round_.phase != Round.Phase.BIDDING:
        return Chance(False)
    return Chance(True, round_.phase_ends_at)


def _in_window(window: SealedWindow | None) -> Chance:
    if window is None or window.closed_at:
        return Chance(False)
    return Chance(True, window.closes_at if window.state == OPEN else None)


def _in_rfp(auction: Auction, slot: str) -> Chance:
    return _in_window(auction.rfp_windows.defer("ranked").filter(number=int(slot)).first())


def _in_capacity(auction: Auction, slot: str) -> Chance:
    if ruling := Finding.objects.filter(pk=slot).first():
        return Chance(ruling.revise_until is not None and clock.now() < ruling.revise_until, ruling.revise_until)
    return _in_window(capacity.window_of(auction))


KINDS = {
    bids.REVIEW_KIND: Kind(bids.confirm, _in_round, "portal:confirmation"),
    proxy.REVIEW_KIND: Kind(proxy.confirm, lambda auction, slot: Chance(True)),
    sealed_bids.REVIEW_KIND: Kind(sealed_bids.confirm, _in_rfp, "rfp:receipt"),
    offers.REVIEW_KIND: Kind(offers.confirm, _in_capacity, "capacity:receipt"),
}
