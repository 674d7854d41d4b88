"""Keeping seats in step with applications. Callers hold the transaction and the auction's lock."""

from django.db.models import ProtectedError

from accounts.actors import Actor
from applications.models import Application
from applications.selectors.basics import applications_of, is_accepted, rules_of
from applications.selectors.security import eligibility_of
from applications.services.notices import log, notify
from auction import feeds
from auction.models import Auction, Seat
from auction.services.people import seat_bidder
from backbone import clock
from backbone.templatetags.formats import counted


def seat(*, actor: Actor, application: Application, eligibility: int, code: str = "") -> Seat:
    auction = application.auction
    is_new = not (application.registered_at and auction.seats.filter(company=application.company).exists())
    place = seat_bidder(actor=actor, auction=auction, company=application.company, eligibility=eligibility, code=code)
    if is_new:
        place.certification_due = bool(rules_of(auction).certify_again)
        place.removed_at = place.view_lost_at = None
        place.save()
        application.registered_at = clock.now()
        application.save()
    return place


def unseat(*, actor: Actor, application: Application) -> None:
    """Once a capacity window is open the seat stays, and the seller's package is found not to conform."""
    auction = application.auction
    place = auction.seats.filter(company=application.company).first()
    if place is None or auction.status != Auction.Status.SETUP:
        return
    log(application, "unseated", {"bidder": place.code}, actor=actor)
    feeds.recheck_seats(auction, [place.id])
    application.registered_at = None
    application.save()
    try:
        place.delete()
    except ProtectedError:  # Messages or resources hang on it.
        place.initial_eligibility, place.certification_due = 0, False
        place.removed_at = place.view_lost_at = clock.now()
        place.save()


def recompute(*, actor: Actor, auction: Auction, why: str) -> int:
    """Give each registered bidder what its offer and caps now allow. Returns how many changed."""
    current = dict(auction.seats.values_list("company_id", "initial_eligibility"))
    changed = 0
    for application in applications_of(auction):
        if not (application.registered_at and is_accepted(application, 2) and application.company_id in current):
            continue
        before, after = current[application.company_id], eligibility_of(application)
        if before != after:
            seat(actor=actor, application=application, eligibility=after)
            body = f"{why} Your initial eligibility is now {counted(after, 'tranche')}; it was {before}."
            notify(application, "Initial eligibility changed", body)
            changed += 1
    return changed
