"""Who may cancel a capacity auction, and when (X.4.1). The monitor's consent is our own rule."""

from django.db import transaction

from accounts.actors import Actor
from auction import feeds, record
from auction.models import Auction, RecordEntry, Role
from auction.services import lifecycle
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError, require_reason
from bidding.capacity import selectors
from bidding.capacity.models import Deadline
from bidding.capacity.rules import rules_of
from bidding.capacity.services import notices
from bidding.capacity.services.rulings import lock_review
from bidding.notices import local_stamp


def why_utility_cannot(auction: Auction) -> str:
    if not rules_of(auction).utility_may_cancel:
        return "Under this rulebook, only the auction manager can cancel."
    due = selectors.deadlines(auction).get(Deadline.Key.CANCEL)
    if due and clock.now() >= due:
        return f"The utility could cancel until {local_stamp(auction, due)} (X.4.1)."
    return "" if auction.status == Auction.Status.SETUP else "The utility can cancel only before the window opens."


def require_utilitys_time_over(auction: Auction) -> None:
    due = selectors.deadlines(auction).get(Deadline.Key.CANCEL)
    if due and clock.now() < due and rules_of(auction).utility_may_cancel:
        raise DomainError(f"The utility may cancel until {local_stamp(auction, due)}. Open the window after that.")


def needs_consent(auction: Auction) -> bool:
    return rules_of(auction).cancelling_needs_consent and not selectors.is_sealed(auction)


def open_request(auction: Auction) -> RecordEntry | None:
    """The manager's request, until the monitor answers it or the manager clears the offers after all."""
    last = record.entries(auction, "cancellation-requested", "cancellation-refused").last()
    return last if last and last.kind == "cancellation-requested" and selectors.in_review(auction) else None


@transaction.atomic
def cancel(*, actor: Actor, auction: Auction, reason: str, role: str = Role.MANAGER) -> None:
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    if role == Role.UTILITY and (refusal := why_utility_cannot(auction)):
        raise DomainError(refusal)
    if needs_consent(auction):
        raise DomainError("The offers are unsealed, so a cancellation needs the market monitor's consent. Ask for it.")
    lifecycle.cancel(actor=actor, auction=auction, reason=reason)
    if role == Role.UTILITY:
        notices.tell_role(auction, Role.MANAGER, "The utility has canceled the auction.")


@transaction.atomic
def ask_for_consent(*, actor: Actor, auction: Auction, reason: str) -> None:
    lock_review(auction)
    if open_request(auction):
        raise DomainError("The market monitor has yet to answer your request.")
    record.append(auction, "cancellation-requested", {"reason": require_reason(reason)}, actor=actor)
    notices.tell_role(auction, Role.MONITOR, "The auction manager asks for your consent to cancel.")
    feeds.tell_staff(auction)


@transaction.atomic
def answer(*, actor: Actor, auction: Auction, consent: bool, reason: str) -> None:
    """Consent cancels the auction at once."""
    lock_review(auction)
    request = open_request(auction)
    if request is None:
        raise DomainError("No request to cancel awaits your answer.")
    kind = "cancellation-consented" if consent else "cancellation-refused"
    record.append(auction, kind, {"reason": require_reason(reason)}, actor=actor)
    if consent:
        grounds = f"At the request of {request.content['actor']}: {request.content['body']['reason']}"
        lifecycle.cancel(actor=actor, auction=auction, reason=grounds)
        notices.tell_role(auction, Role.MANAGER, "The market monitor has consented, so the auction is canceled.")
    else:
        notices.tell_role(auction, Role.MANAGER, "The market monitor does not consent to a cancellation.")
        feeds.tell_staff(auction)
