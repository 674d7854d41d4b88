"""Seats that the manager gives by hand. The reason goes in the auction's chain, which the bidder does not read."""

from collections.abc import Collection

from django.db import transaction

import aliases
from accounts.actors import Actor
from accounts.models import Company
from accounts.services.invitations import invite_to_company
from auction import events, record
from auction.models import Auction, Seat
from auction.services.changes import Change, Effects
from auction.services.locking import lock
from auction.services.messaging import send_message
from auction.services.people import seat_bidder, unseat_bidder
from backbone import signals
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted

UNCHECKED = "No application, credit cap or security is checked."
UNSEATED = "The manager has revoked your registration, so you cannot bid. Only the manager can restore it."


@transaction.atomic
def seat_company(
    *, actor: Actor, auction: Auction, company: Company, eligibility: int = 0, reason: str, ratings: str | None = None
) -> Effects:
    """`ratings` lists its credit ratings with commas. It is empty for an unrated company, and None if not known."""
    lock(auction, Auction.Status.SETUP)
    if auction.seats.filter(company=company).exists():
        raise DomainError(f"{company} is already registered.", field="company")
    change = Change(auction)
    checked = _seat_and_record(actor, auction, company, eligibility, reason, ratings)
    allowance = (
        f", with an initial eligibility of {counted(eligibility, 'tranche')}"
        if auction.commodity.has_eligibility
        else ""
    )
    told = change.tell_company(
        company, subject="you are a registered bidder", text="The manager has registered you as a bidder."
    )
    return [f"{company} becomes a registered bidder{allowance}.", *checked, *told]


@transaction.atomic
def seat_new_company(
    *,
    actor: Actor,
    auction: Auction,
    company_name: str,
    name: str,
    email: str,
    eligibility: int = 0,
    reason: str,
    ratings: str | None = None,
) -> Effects:
    lock(auction, Auction.Status.SETUP)
    if auction.seats.filter(company__name__iexact=company_name).exists():
        raise DomainError(f"A company named {company_name} is already registered.", field="company_name")
    company = Company.objects.create(name=company_name)
    effects = seat_company(
        actor=actor, auction=auction, company=company, eligibility=eligibility, reason=reason, ratings=ratings
    )
    return effects + invite_first_person(actor=actor, auction=auction, company=company, name=name, email=email)


@transaction.atomic
def invite_first_person(*, actor: Actor, auction: Auction, company: Company, name: str, email: str) -> Effects:
    lock(auction, Auction.Status.SETUP, Auction.Status.LIVE)
    # Otherwise a manager could put somebody of their own into a bidder, here or in another manager's auction.
    if company.people.exists():
        raise DomainError(f"{company} has its own people, and only they invite others.")
    if company.seats.exclude(auction__appointments__user=actor.user).exists():
        raise DomainError(f"{company} is also a registered bidder in an auction that you do not manage.")
    company.invitations.all().delete()
    invitation = invite_to_company(actor=actor, company=company, email=email, name=name)
    record.append(auction, "person-invited", {"person": invitation.email}, actor=actor, company_id=company.id)
    return [f"{invitation.email} is invited to act for it, and can then invite colleagues."]


@transaction.atomic
def change_eligibility(
    *, actor: Actor, auction: Auction, seat: Seat, eligibility: int, reason: str, ratings: str | None = None
) -> Effects:
    lock(auction, Auction.Status.SETUP)
    seat = _reloaded(auction, seat)
    known = ratings_given(auction, seat.company)
    if eligibility == seat.initial_eligibility and ratings in (None, known):
        raise DomainError(f"Its eligibility is already {eligibility}.", field="eligibility")
    change = Change(auction)
    checked = _seat_and_record(actor, auction, seat.company, eligibility, reason, known if ratings is None else ratings)
    text = f"Your initial eligibility is now {counted(eligibility, 'tranche')}."
    send_message(actor=actor, auction=auction, seat=seat, body=text)
    return [
        f"The eligibility of {seat} goes from {seat.initial_eligibility} to {eligibility}, and it is told.",
        *checked,
        *change.tell_company(
            seat.company, subject="your eligibility has changed", text="Sign in to see your new eligibility."
        ),
    ]


@transaction.atomic
def unseat(*, actor: Actor, auction: Auction, seat: Seat, reason: str) -> Effects:
    lock(auction, Auction.Status.SETUP)
    seat = _reloaded(auction, seat)
    change, body = Change(auction), {"bidder": seat.code, "company": seat.company.name}
    record.append(auction, "unseated-by-hand", {**body, "reason": require_reason(reason)}, actor=actor)
    unseat_bidder(actor=actor, auction=auction, company=seat.company)
    return [
        f"{seat} loses its registration, here and in any trial that has not opened, and its open pages stop updating.",
        "Its private messages stay on the record only. Any resources, proxy plans and practice auctions are deleted.",
        *change.tell_company(seat.company, subject="you have lost your registration", text=UNSEATED),
    ]


@transaction.atomic
def flag_utility_seats(*, actor: Actor, auction: Auction, seats: Collection[Seat]) -> Effects:
    """Say of every present seat whether it is the utility's own."""
    lock(auction, Auction.Status.SETUP)
    own = [_reloaded(auction, seat) for seat in seats]
    auction.seats.update(is_utility=False)
    auction.seats.filter(pk__in=[seat.pk for seat in own]).update(is_utility=True)
    record.append(auction, "utility-seats-set", {"utility_seats": [seat.code for seat in own]}, actor=actor)
    named = f"The utility itself bids as {', '.join(map(str, own))}." if own else "No bidder is the utility itself."
    return [named, "The commission’s criterion on supply from others counts every other bidder. No bidder is told."]


def seated_by_hand(auction: Auction) -> list[Seat]:
    codes = [entry.content["body"]["bidder"] for entry in record.entries(auction, "seated-by-hand")]
    return list(auction.seats.filter(code__in=codes).select_related("company"))


def ratings_given(auction: Auction, company: Company) -> str | None:
    """The credit ratings that the manager last gave for the company's present seat."""
    seat = auction.seats.filter(company=company).first()
    bodies = (entry.content["body"] for entry in record.entries(auction, "seated-by-hand").reverse())
    return next((body.get("ratings") for body in bodies if body["bidder"] == seat.code), None) if seat else None


def _reloaded(auction: Auction, seat: Seat) -> Seat:
    if current := auction.seats.filter(pk=seat.pk).first():
        return current
    raise DomainError("This bidder is no longer registered.")


def _seat_and_record(
    actor: Actor, auction: Auction, company: Company, eligibility: int, reason: str, ratings: str | None
) -> Effects:
    checked = signals.joined_answers(
        events.seating_by_hand, Seat, auction=auction, company=company, eligibility=eligibility, ratings=ratings
    )
    seat = seat_bidder(actor=actor, auction=auction, company=company, eligibility=eligibility)
    body = {"bidder": seat.code, "company": company.name, "eligibility": eligibility, "reason": require_reason(reason)}
    record.append(auction, "seated-by-hand", body | ({} if ratings is None else {"ratings": ratings}), actor=actor)
    return checked or [UNCHECKED]


aliases.keep(__name__)
