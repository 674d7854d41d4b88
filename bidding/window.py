"""A sealed window, whatever is bid in it: its deadline, extensions, time-outs and close."""

from dataclasses import asdict
from datetime import datetime, timedelta
from functools import partial
from typing import Generic, TypeVar
from uuid import UUID

from django.conf import settings
from django.db import models, transaction
from django.db.models import QuerySet

from accounts.actors import SYSTEM, Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock, heartbeat, locks
from backbone.errors import DomainError, require_reason
from backbone.formatting import span, stamp
from backbone.models import Model
from bidding.confirming import Overdue, too_late
from bidding.notices import Notices, local_stamp
from bidding.verdicts import pass_deadline, settle_each, try_to_settle

OPEN, TIMEOUT = "open", "timeout"
SHORTEST = timedelta(minutes=5)
LONGEST = timedelta(days=60)
OUTAGE = "The site was slow or could not be reached for part of the window, so it did not close at its deadline."


class SealedWindow(Model):
    """A format's model adds `auction`, and gives `state` the values that follow the close."""

    auction_id: UUID
    state = models.CharField(max_length=16, default=OPEN)
    running_since = models.DateTimeField()  # An outage before this has been made good.
    closes_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)
    paused_at = models.DateTimeField(null=True, blank=True)  # When the time-out began.
    timeout_reason = models.TextField(blank=True)

    class Meta:
        abstract = True


Window = TypeVar("Window", bound=SealedWindow)


def not_made_good(window: SealedWindow | None) -> list[heartbeat.Outage]:
    """The outages that turn the window's deadline into a time-out."""
    if window is None or window.closed_at:
        return []
    return heartbeat.outages_between(window.running_since, window.closes_at, clock.now(), window.auction_id)


def time_lost(window: SealedWindow) -> timedelta:
    return sum((min(each.ended, window.closes_at) - each.began for each in not_made_good(window)), timedelta())


def checked_close(closes_at: datetime) -> datetime:
    if not SHORTEST <= closes_at - clock.now() <= LONGEST:
        sentence = f"Give a time between {span(SHORTEST.seconds)} and {LONGEST.days} days from now."
        raise DomainError(sentence, field="closes_at")
    return closes_at


class WindowKeeper(Generic[Window]):
    """The services of one format's windows. An auction has at most one that has not closed."""

    model: type[Window]
    notices: Notices
    noun: str  # What is confirmed: "offer". It is the verb too.
    party: str  # Who confirms it: "seller".

    def on_close(self, actor: Actor, auction: Auction, window: Window, **body: str) -> None:
        """Move the state on, save the window, and record "window-closed" with `body`."""
        raise NotImplementedError

    def unclosed(self, auction: Auction) -> Window | None:
        return self.model._default_manager.filter(auction=auction, closed_at=None).first()

    def admit(self, auction: Auction, window: Window, arrived: datetime) -> None:
        """Refuse unless the window was running at that time. Call it inside `under_seat_lock`."""
        if window.state == TIMEOUT:
            if window.paused_at and arrived < min(window.paused_at, window.closes_at):
                return
            sentence = f"There is a time-out. You will have time to {self.noun} when the window reopens."
            raise DomainError(sentence, rule="paused")
        if window.closed_at or arrived >= window.closes_at:
            late = too_late(self.noun, "The window closed", window.closes_at, arrived, partial(local_stamp, auction))
            raise late if window.closed_at else Overdue(late)

    def overdue(self) -> QuerySet[Auction]:
        due = self.model._default_manager.filter(state=OPEN, closes_at__lte=clock.now())
        return Auction.objects.filter(status=Auction.Status.LIVE, pk__in=due.values("auction"))

    @transaction.atomic
    def settle(self, auction: Auction) -> None:
        """Store the verdict on a deadline that has passed: a time-out after an outage, or else the close."""
        lock(auction)
        window, now = self.unclosed(auction), clock.now()
        if auction.status == Auction.Status.LIVE and window and window.state == OPEN and now >= window.closes_at:
            pass_deadline(
                auction,
                watched_from=window.running_since,
                deadline=window.closes_at,
                now=now,
                time_out=lambda: self._stop(SYSTEM, auction, window, OUTAGE, told=f" {OUTAGE}"),
                close=lambda: self._close(SYSTEM, auction, window),
            )

    def settle_if_due(self, auction: Auction) -> None:
        """For pages: they show the true state even when every ticker is down."""
        if self.overdue().filter(pk=auction.pk).exists():
            try_to_settle(self.settle, auction)

    def settle_overdue(self) -> None:
        """The ticker's duty."""
        settle_each(self.settle, self.overdue())

    @transaction.atomic
    def extend(self, *, actor: Actor, auction: Auction, closes_at: datetime, reason: str) -> None:
        """An extension at least as long as the outages so far makes them good, so that they bring no time-out."""
        window = self._lock_running(auction)
        if closes_at <= window.closes_at:
            raise DomainError(f"Give a time after the present close, {stamp(window.closes_at)}.", field="closes_at")
        news = f"The {self.noun} window is extended."
        made_good = _outages(window) if closes_at - window.closes_at >= time_lost(window) else []
        if made_good:
            window.running_since = clock.now()
            news += " This makes up for the time in which the site could not be reached."
        window.closes_at = checked_close(closes_at)
        window.save()
        body = {"closes_at": closes_at, "reason": require_reason(reason), "outages": made_good}
        record.append(auction, "window-extended", body, actor=actor)
        self.notices.announce(auction, news, closes_at=closes_at)

    @locks.waiting(locks.URGENT)
    @transaction.atomic
    def call_timeout(self, *, actor: Actor, auction: Auction, reason: str) -> None:
        """Also past the deadline, while the verdict waits for a stalled part."""
        self.settle(auction)
        self._stop(actor, auction, self._lock_running(auction, or_overdue=True), require_reason(reason))

    @transaction.atomic
    def resume(self, *, actor: Actor, auction: Auction, closes_at: datetime, reason: str) -> None:
        lock(auction, Auction.Status.LIVE)
        window = self.unclosed(auction)
        if window is None or window.state != TIMEOUT:
            raise DomainError("There is no time-out to end.")
        if closes_at < window.closes_at:
            sentence = f"{self.party.capitalize()}s were promised until {stamp(window.closes_at)}."
            raise DomainError(sentence, field="closes_at")
        body = {"closes_at": closes_at, "reason": require_reason(reason), "outages": _outages(window)}
        window.state, window.timeout_reason, window.paused_at = OPEN, "", None
        window.running_since, window.closes_at = clock.now(), checked_close(closes_at)
        window.save()
        record.append(auction, "window-resumed", body, actor=actor)
        news = f"The {self.noun} window is open again. Confirmed {self.noun}s stand."
        self.notices.announce(auction, news, closes_at=closes_at)

    def close_early(self, *, actor: Actor, auction: Auction) -> None:
        if not settings.DEMO:
            raise DomainError("Only a demo's window can close before its deadline.")
        self.close_now(actor=actor, auction=auction)

    @transaction.atomic
    def close_now(self, *, actor: Actor, auction: Auction) -> None:
        """For demos, whose robots do not wait for the clock."""
        lock(auction, Auction.Status.LIVE)
        window = self.unclosed(auction)
        if window is None:
            raise DomainError("The window has already closed.")
        window.closes_at = clock.now()
        self._close(actor, auction, window, reason="The demo's window was closed early.")

    def _lock_running(self, auction: Auction, or_overdue: bool = False) -> Window:
        lock(auction, Auction.Status.LIVE)
        window = self.unclosed(auction)
        if window is None or window.state != OPEN or (clock.now() >= window.closes_at and not or_overdue):
            raise DomainError("The window is no longer open.")
        return window

    def _stop(self, actor: Actor, auction: Auction, window: Window, reason: str, told: str = "") -> None:
        """Bidders are not told a manager's own reason, which may name one of them."""
        window.state, window.timeout_reason, window.paused_at = TIMEOUT, reason, clock.now()
        window.save()
        record.append(auction, "window-timeout", {"reason": reason}, actor=actor)
        stand = f"Confirmed {self.noun}s stand, and the auction manager will reopen the window."
        self.notices.announce(auction, f"There is a time-out.{told} {stand}")

    def _close(self, actor: Actor, auction: Auction, window: Window, **body: str) -> None:
        window.closed_at = window.closes_at
        self.on_close(actor, auction, window, **body)


def _outages(window: SealedWindow) -> list[dict[str, datetime]]:
    return [asdict(outage) for outage in not_made_good(window)]
