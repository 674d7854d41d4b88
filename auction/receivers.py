"""What changes of people mean for auctions."""

from typing import Any

from django.db.models import Q
from django.dispatch import Signal

from accounts import events
from accounts.actors import Actor
from accounts.models import Company, Invitation, User
from auction import record
from auction.models import Auction, Nomination, Role
from auction.services.people import appoint
from backbone import mail
from backbone.errors import DomainError

UNFINISHED = (Auction.Status.SETUP, Auction.Status.LIVE)
PEOPLE_KINDS = {
    events.person_joined: "person-joined",
    events.access_changed: "access-changed",
    events.person_left: "person-left",
}


def appoint_nominee(*, invitation: Invitation, actor: Actor, **_: Any) -> None:
    for each in Nomination.objects.filter(invitation=invitation):
        appoint(actor=actor, auction=each.auction, user=actor.person, role=Role(each.role), may_decide=each.may_decide)


def record_who_may_bid(
    *, signal: Signal, company: Company, person: User, actor: Actor, access: str = "", **_: Any
) -> None:
    body = {"person": person.email, "name": person.name} | ({"access": access} if access else {})
    unfinished = Auction.objects.filter(seats__company=company, status__in=UNFINISHED)
    for auction in unfinished.order_by("id"):
        record.append(auction, PEOPLE_KINDS[signal], body, actor=actor, company_id=company.id)


def record_new_name(*, company: Company, was: str, actor: Actor, **_: Any) -> None:
    if company.seats.filter(auction__trial_of=None).exclude(auction__opened_at=None).exists():
        raise DomainError(
            f"{was} has been a registered bidder in an auction that opened, and that binds it under this name."
        )
    # By name, since this app cannot import the one that holds applications.
    involved = Auction.objects.filter(Q(seats__company=company) | Q(applications__company=company))
    for auction in involved.filter(status__in=UNFINISHED).distinct().order_by("id"):
        record.append(auction, "company-renamed", {"from": was, "to": company.name}, actor=actor, company_id=company.id)
        managers = auction.appointments.filter(role=Role.MANAGER).exclude(undertaking_signed_at=None)
        mail.send(
            to=managers.filter(user__is_active=True).values_list("user__email", flat=True),
            subject=f"{auction.name}: a supplier has changed its name",
            body=f"{was} now calls itself {company}.",
        )


def refuse_empty_seat(*, company: Company, **_: Any) -> None:
    if seat := company.seats.exclude(auction__status=Auction.Status.CANCELLED).first():
        raise DomainError(f"{company} is a registered bidder in {seat.auction}. Invite your successor first.")


def register() -> None:
    events.invitation_accepted.connect(appoint_nominee)
    events.person_joined.connect(record_who_may_bid)
    events.access_changed.connect(record_who_may_bid)
    events.person_left.connect(record_who_may_bid)
    events.company_renamed.connect(record_new_name)
    events.company_emptied.connect(refuse_empty_seat)
