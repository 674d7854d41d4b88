"""Opening, moving and closing the offer window."""

from dataclasses import asdict
from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from accounts.actors import SYSTEM, Actor
from applications.selectors import package_problems
from auction import record
from auction.models import Auction, Role
from auction.services import lifecycle
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from backbone.formatting import span, stamp
from bidding.capacity import outages, selectors
from bidding.capacity.models import Package, Window
from bidding.capacity.rules import rules_of, terms_of
from bidding.capacity.services import notices, resources, rulings
from bidding.verdicts import pass_deadline

SHORTEST = timedelta(minutes=5)
LONGEST = timedelta(days=60)
OUTAGE = "The site could not be reached for part of the window, so the window did not close at its deadline."


@transaction.atomic
def open_window(
    *, actor: Actor, auction: Auction, closes_at: datetime | None = None, seed: str | None = None
) -> Window:
    lock(auction, Auction.Status.SETUP)
    if not auction.appointments.filter(role=Role.MONITOR).exists():
        raise DomainError("Appoint a market monitor first: without one, no result can become final.")
    resources.rate_again(auction)
    rules = rules_of(auction)
    closes_at = _checked(closes_at) if closes_at else clock.now() + timedelta(hours=rules.window_hours)
    products = [terms_of(product, rules) for product in auction.products.all()]
    lifecycle.mark_open(actor=actor, auction=auction, terms={"products": products, "closes_at": closes_at}, seed=seed)
    notices.announce(auction, "The offer window is open.", closes_at=closes_at)
    return Window.objects.create(auction=auction, running_since=clock.now(), closes_at=closes_at)


def overdue() -> QuerySet[Auction]:
    due = {"window__state": Window.State.OPEN, "window__closes_at__lte": clock.now()}
    return Auction.objects.filter(status=Auction.Status.LIVE, **due)


@transaction.atomic
def settle(auction: Auction) -> None:
    """Store the verdict on a deadline that has passed: a time-out after an outage, or else the close."""
    lock(auction)
    window, now = selectors.window_of(auction), clock.now()
    if auction.status != Auction.Status.LIVE or not window or window.state != Window.State.OPEN:
        return
    if now >= window.closes_at:
        pass_deadline(
            auction,
            watched_from=window.running_since,
            deadline=window.closes_at,
            now=now,
            time_out=lambda: _stop(SYSTEM, auction, window, OUTAGE, told=f" {OUTAGE}"),
            close=lambda: _close(SYSTEM, auction, window),
        )


def settle_if_due(auction: Auction) -> None:
    """For pages: they show the true state even when every ticker is down."""
    if overdue().filter(pk=auction.pk).exists():
        settle(auction)


@transaction.atomic
def extend(*, actor: Actor, auction: Auction, closes_at: datetime, reason: str) -> None:
    """An extension at least as long as the outages so far makes them good, so that they bring no time-out."""
    window = _lock_running(auction)
    if closes_at <= window.closes_at:
        raise DomainError(f"Give a time after the present close, {stamp(window.closes_at)}.", field="closes_at")
    news = "The offer window is extended."
    made_good = _outages(window) if closes_at - window.closes_at >= outages.time_lost(window) else []
    if made_good:
        window.running_since = clock.now()
        news += " This makes up for the time in which the site could not be reached."
    window.closes_at = _checked(closes_at)
    window.save()
    body = {"closes_at": closes_at, "reason": require_reason(reason), "outages": made_good}
    record.append(auction, "window-extended", body, actor=actor)
    notices.announce(auction, news, closes_at=closes_at)


@transaction.atomic
def call_timeout(*, actor: Actor, auction: Auction, reason: str) -> None:
    _stop(actor, auction, _lock_running(auction), require_reason(reason))


@transaction.atomic
def resume(*, actor: Actor, auction: Auction, closes_at: datetime, reason: str) -> None:
    lock(auction, Auction.Status.LIVE)
    window = Window.objects.get(auction=auction)
    if window.state != Window.State.TIMEOUT:
        raise DomainError("There is no time-out to end.")
    if closes_at < window.closes_at:
        raise DomainError(f"Sellers were promised until {stamp(window.closes_at)}.", field="closes_at")
    body = {"closes_at": closes_at, "reason": require_reason(reason), "outages": _outages(window)}
    window.state, window.timeout_reason = Window.State.OPEN, ""
    window.running_since, window.closes_at = clock.now(), _checked(closes_at)
    window.save()
    record.append(auction, "window-resumed", body, actor=actor)
    notices.announce(auction, "The offer window is open again. Confirmed offers stand.", closes_at=closes_at)


@transaction.atomic
def close_early(*, actor: Actor, auction: Auction) -> None:
    if not settings.DEMO:
        raise DomainError("Only a demo's window can close before its deadline.")
    close_now(actor=actor, auction=auction)


@transaction.atomic
def close_now(*, actor: Actor, auction: Auction) -> None:
    """For demos, whose robots do not wait for the clock."""
    lock(auction, Auction.Status.LIVE)
    window = Window.objects.get(auction=auction)
    if window.closed_at:
        raise DomainError("The window has already closed.")
    window.closes_at = clock.now()
    _close(actor, auction, window, reason="The demo's window was closed early.")


def _lock_running(auction: Auction) -> Window:
    lock(auction, Auction.Status.LIVE)
    window = Window.objects.get(auction=auction)
    if window.state != Window.State.OPEN or clock.now() >= window.closes_at:
        raise DomainError("The window is no longer open.")
    return window


def _checked(closes_at: datetime) -> datetime:
    if not SHORTEST <= closes_at - clock.now() <= LONGEST:
        sentence = f"Give a time between {span(SHORTEST.seconds)} and {LONGEST.days} days from now."
        raise DomainError(sentence, field="closes_at")
    return closes_at


def _outages(window: Window) -> list[dict[str, datetime]]:
    return [asdict(outage) for outage in outages.not_made_good(window)]


def _stop(actor: Actor, auction: Auction, window: Window, reason: str, told: str = "") -> None:
    """Sellers are not told a manager's own reason, which may name one of them."""
    window.state, window.timeout_reason = Window.State.TIMEOUT, reason
    window.save()
    record.append(auction, "window-timeout", {"reason": reason}, actor=actor)
    news = f"There is a time-out.{told} Confirmed offers stand, and the auction manager will reopen the window."
    notices.announce(auction, news)


def _close(actor: Actor, auction: Auction, window: Window, **body: str) -> None:
    window.state, window.closed_at = Window.State.REVIEW, window.closes_at
    window.save()
    problems = {}
    for seat in auction.seats.select_related("company"):
        problems[seat.code] = package_problems(auction, seat.company, at=window.closed_at)
        Package.objects.update_or_create(seat=seat, defaults={"problems": problems[seat.code]})
    rulings.flag_offers(auction)
    problems = {code: found for code, found in problems.items() if found}
    facts = {"closed_at": window.closed_at, "problems": problems, "heads": record.heads(auction)}
    record.append(auction, "window-closed", body | facts, actor=actor)
    notices.announce(auction, "The offer window has closed. Offers are now being reviewed.")
