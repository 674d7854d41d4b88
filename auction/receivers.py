"""What changes of people mean for auctions."""

from typing import Any

from django.dispatch import Signal

from accounts import events
from accounts.actors import Actor
from accounts.models import Company, Invitation, User
from auction import record
from auction.models import Auction, Nomination, Role
from auction.services.people import appoint


def appoint_nominee(*, invitation: Invitation, actor: Actor, **_: Any) -> None:
    for each in Nomination.objects.filter(invitation=invitation):
        appoint(actor=actor, auction=each.auction, user=actor.person, role=Role(each.role), may_decide=each.may_decide)


def record_who_may_bid(*, signal: Signal, company: Company, person: User, actor: Actor, **_: Any) -> None:
    kind = "person-joined" if signal is events.person_joined else "person-left"
    unfinished = Auction.objects.filter(seats__company=company, status__in=[Auction.Status.SETUP, Auction.Status.LIVE])
    for auction in unfinished.order_by("id"):
        record.append(auction, kind, {"person": person.email, "name": person.name}, actor=actor, company_id=company.id)


def register() -> None:
    events.invitation_accepted.connect(appoint_nominee)
    events.person_joined.connect(record_who_may_bid)
    events.person_left.connect(record_who_may_bid)
