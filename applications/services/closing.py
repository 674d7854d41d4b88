"""Applications that end before their time, because the auction opens early or is called off."""

from accounts.actors import Actor
from applications.selectors.basics import active_applications
from applications.selectors.readiness import still_applying, why_opening_is_early
from applications.services.following import SentNotices
from applications.services.notices import notify
from auction import record
from auction.models import Auction
from auction.services.changes import Effects
from backbone.errors import DomainError


def close_windows(*, actor: Actor, auction: Auction, reason: str) -> Effects:
    """For a format to call, under the lock, just before it opens. An open window gives way only to a reason."""
    early = why_opening_is_early(auction)
    if not early:
        return []
    if not reason.strip():
        raise DomainError(f"{early} Wait, or give a reason for the record.", rule="applications-open", field="reason")
    waiting, sent = still_applying(auction), SentNotices(auction)
    body = {"locked_out": [str(each) for each in waiting], "reason": reason.strip()}
    record.append(auction, "applications-closed-early", body, actor=actor)
    news = "The manager has closed applications before their deadline, so yours cannot be completed."
    for application in waiting:
        notify(application, "Applications closed early", news, mailed=news)
    return [early, *sent.effects()]


def tell_of_cancellation(auction: Auction) -> None:
    """Once it has opened, those without a seat may not learn how far it has come."""
    news = "The auction is canceled. Nothing is awarded."
    for application in active_applications(auction) if auction.opened_at is None else []:
        notify(application, "The auction is canceled", news, mailed=news)
