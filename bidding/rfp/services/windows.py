"""Opening each window, and clearing it once it has closed."""

from datetime import datetime, timedelta

from django.db import transaction

from accounts.actors import SYSTEM, Actor
from accounts.models import User
from applications.services.closing import close_windows
from auction import record
from auction.models import Auction, Award, Role
from auction.services import lifecycle
from auction.services.locking import lock
from auction.services.omissions import record_omissions, steps_not_done
from backbone import clock, jobs
from backbone.errors import DomainError
from backbone.formatting import counted
from bidding.notices import Notices
from bidding.rfp import selectors
from bidding.rfp.models import Window
from bidding.window import WindowKeeper, checked_close
from clearing import sealed_bid
from clearing import sealed_bid_codec as codec
from clearing.codec import draw_to_json
from clearing.sealed_bid import RfpState
from documents.record.rfp import standing_after

NOTICES = Notices("rfp:home")


class BidWindow(WindowKeeper[Window]):
    model, notices, noun, party = Window, NOTICES, "bid", "bidder"

    def on_close(self, actor: Actor, auction: Auction, window: Window, **body: str) -> None:
        window.state = Window.State.CLEARING
        window.save()
        facts = {"window": window.number, "closed_at": window.closed_at, "heads": record.heads(auction)}
        record.append(auction, "window-closed", {**body, **facts}, actor=actor)
        jobs.enqueue(clear_window, window_id=str(window.id))
        NOTICES.announce(auction, f"The {str(window).lower()} has closed.")


KEEPER = BidWindow()


def obstacles(auction: Auction) -> list[str]:
    """What must be set before the first window can open."""
    found = [f"{product} has no benchmark." for product in selectors.lack_benchmark(auction)]
    if not auction.seats.filter(initial_eligibility__gt=0).exists():
        found.append("No registered bidder has any eligibility.")
    return found


def usual_close(auction: Auction) -> datetime:
    rules = selectors.rules_of(auction)
    return clock.now() + timedelta(hours=rules.supplemental_hours if auction.opened_at else rules.window_hours)


@transaction.atomic
def open_first(
    *,
    actor: Actor,
    auction: Auction,
    closes_at: datetime | None = None,
    seed: str | None = None,
    reason: str = "",
    ask_for_omissions: bool = False,
) -> Window:
    """`reason` is needed while suppliers may still apply."""
    lock(auction, Auction.Status.SETUP)
    if found := obstacles(auction):
        raise DomainError(" ".join(found), rule="not-ready")
    if ask_for_omissions:
        record_omissions(actor, auction, steps_not_done(auction), reason)
    close_windows(actor=actor, auction=auction, reason=reason)
    closes_at, setup = closes_at or usual_close(auction), selectors.setup_of(auction)
    terms = {key: value for key, value in codec.setup_to_json(setup).items() if key != "seed"}
    lifecycle.mark_open(actor=actor, auction=auction, terms={"setup": terms}, seed=seed)
    news = f"The bid window is open. The lottery is fixed, and its commitment is {auction.seed_commitment}."
    return _open(actor, auction, sealed_bid.start(setup), closes_at, news)


@transaction.atomic
def open_supplemental(*, actor: Actor, auction: Auction, closes_at: datetime | None = None) -> Window:
    lock(auction, Auction.Status.LIVE)
    first = selectors.latest_window(auction)
    if first is None or first.outcome is None:
        raise DomainError("No supplemental window is waiting to be opened.")
    news = "The supplemental window is open. No offer carries over, so bid again if you want any of what is left."
    return _open(actor, auction, codec.state_from_json(first.outcome), closes_at or usual_close(auction), news)


def clear_window(*, window_id: str) -> None:
    """A job, which may run twice."""
    auction = Auction.objects.get(rfp_windows__id=window_id)
    lock(auction)
    window = Window.objects.get(pk=window_id)
    if auction.status != Auction.Status.LIVE or window.state != Window.State.CLEARING:
        return
    setup, earlier = selectors.setup_of(auction), selectors.cleared_windows(auction).last()
    before = codec.state_from_json(earlier.outcome) if earlier and earlier.outcome else sealed_bid.start(setup)
    bids = {bidder: codec.offers_from_json(offers) for bidder, offers in selectors.offers_by_bidder(window).items()}
    outcome = sealed_bid.clear_window(setup, before, bids)
    window.state, window.outcome = Window.State.CLEARED, codec.state_to_json(outcome.state)
    window.ranked = [codec.ranked_to_json(offer) for offer in outcome.offers]
    window.save()
    draws = [draw_to_json(draw) for draw in outcome.draws]
    body = {"window": window.number, "result": standing_after(outcome.state), "draws": draws}
    record.append(auction, "window-cleared", body, actor=SYSTEM)
    (_close_auction if outcome.state.status == "closed" else _call_for_supplemental)(auction, outcome.state)


def _open(actor: Actor, auction: Auction, state: RfpState, closes_at: datetime, news: str) -> Window:
    window = auction.rfp_windows.create(
        number=state.window + 1,
        wanted=dict(state.unfilled),
        eligibility=dict(state.eligibility),
        running_since=clock.now(),
        closes_at=checked_close(closes_at),
    )
    body = {"window": window.number, "closes_at": closes_at, "wanted": window.wanted, "heads": record.heads(auction)}
    record.append(auction, "window-opened", body, actor=actor)
    NOTICES.announce(auction, news, closes_at=closes_at)
    return window


def _call_for_supplemental(auction: Auction, state: RfpState) -> None:
    left = [f"{counted(n, 'tranche')} of {each}" for each in auction.products.all() if (n := state.unfilled[each.code])]
    NOTICES.announce(auction, f"A supplemental window will follow. It buys {', '.join(left)}.")
    managers = User.objects.filter(appointments__auction=auction, appointments__role=Role.MANAGER)
    NOTICES.mail(auction, managers, "Open the supplemental window. The auction waits until you do.")


def _close_auction(auction: Auction, state: RfpState) -> None:
    products = {product.code: product for product in auction.products.all()}
    seats = {seat.code: seat for seat in auction.seats.all()}
    awards = [
        Award(
            auction=auction,
            product=products[won.product],
            seat=seats[won.bidder],
            price=won.price,
            tranches=won.tranches,
        )
        for won in state.awards
    ]
    lifecycle.mark_closed(auction=auction, awards=awards, unfilled=dict(state.unfilled))
    NOTICES.announce(auction, "The auction has closed. Each bidder's page shows its own result.")
