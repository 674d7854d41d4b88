"""Keeping seats in step with applications. Callers hold the transaction and the auction's lock."""

from accounts.actors import Actor
from applications.models import Application
from applications.selectors.basics import applications_of, is_accepted, rules_of
from applications.selectors.security import eligibility_of
from applications.services.notices import notify
from auction.models import Auction, Seat
from auction.services.people import seat_bidder, unseat_bidder
from backbone import clock
from backbone.formatting import counted


def seat(*, actor: Actor, application: Application, eligibility: int, code: str = "") -> Seat:
    auction = application.auction
    is_new = not (application.registered_at and auction.seats.filter(company=application.company).exists())
    place = seat_bidder(actor=actor, auction=auction, company=application.company, eligibility=eligibility, code=code)
    if is_new:
        place.certification_due = bool(rules_of(auction).certify_again)
        place.save()
        application.registered_at = clock.now()
        application.save()
    return place


def unseat(*, actor: Actor, application: Application) -> None:
    """Once a capacity window is open the seat stays, and the seller's package is found not to conform."""
    auction = application.auction
    if auction.status == Auction.Status.SETUP:
        unseat_bidder(actor=actor, auction=auction, company=application.company)
        application.registered_at = None
        application.save()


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
