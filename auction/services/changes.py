"""What the set-up services share. Each returns its effects as sentences, which the manager sees first."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Protocol
from uuid import UUID

from django.db import models

from accounts.actors import Actor
from accounts.models import Company, User
from auction import events
from auction.models import Auction
from auction.services.messaging import send_message
from backbone import mail, signals
from backbone.errors import require_reason

Effects = list[str]


@dataclass(frozen=True)
class News:
    subject: str
    text: str
    company: Company | None = None  # The only one that may read it, if it is not for all.


class Follower(Protocol):
    """Another app's people, as they stood before a change."""

    def follow(self, news: News) -> tuple[Effects, set[UUID]]:
        """Tell them. Gives what it did, and the ids of the companies that it mailed."""


class Change:
    """Make one under the lock, before changing anything, and tell through it afterwards."""

    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.followers: list[Follower] = signals.answers(events.changing, Auction, auction=auction)

    def tell_all(self, *, actor: Actor, subject: str, text: str) -> Effects:
        """Without a text, only those are told for whom something of their own has changed."""
        effects, mailed = self._follow(News(subject, text))
        if not text:
            return effects
        return tell_bidders(actor=actor, auction=self.auction, subject=subject, text=text, mailed=mailed) + effects

    def tell_company(self, company: Company, *, subject: str, text: str) -> Effects:
        effects, mailed = self._follow(News(subject, text, company))
        if company.id in mailed:
            return effects
        mail_companies(self.auction, [company], subject, text)
        return [f"{company} is told by mail: “{text}”", *effects] if company.people.exists() else effects

    def _follow(self, news: News) -> tuple[Effects, set[UUID]]:
        done = [each.follow(news) for each in self.followers]
        return [effect for effects, _ in done for effect in effects], {each for _, ids in done for each in ids}


def is_known(auction: Auction) -> bool:
    """Whether suppliers may already rely on its terms."""
    return auction.is_published or auction.seats.exists()


def reason_entry(auction: Auction, reason: str) -> dict[str, str]:
    return {"reason": require_reason(reason)} if is_known(auction) else {}


def assign(row: models.Model, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Set the values, and return the old and new value of each that changed, for the record."""
    changes = {
        name: {"from": getattr(row, name), "to": value} for name, value in values.items() if getattr(row, name) != value
    }
    for name, change in changes.items():
        setattr(row, name, change["to"])
    return changes


def tell_bidders(*, actor: Actor, auction: Auction, subject: str, text: str, mailed: Collection[UUID] = ()) -> Effects:
    """Before the opening nobody is watching the page, so it goes by mail too, unless a company is already `mailed`."""
    if not is_known(auction):
        return []
    send_message(actor=actor, auction=auction, body=text)
    seated = Company.objects.filter(seats__auction=auction).order_by("name")
    mail_companies(auction, [each for each in seated if each.id not in mailed], subject, text)
    return [
        f"Registered bidders ({', '.join(map(str, seated)) or 'none yet'}) are told, by message and by mail: “{text}”"
    ]


def mail_companies(auction: Auction, companies: Collection[Company], subject: str, text: str) -> None:
    people, trial = User.objects.filter(company__in=companies, is_active=True), "TRIAL: " if auction.is_trial else ""
    mail.send(to=people.values_list("email", flat=True), subject=f"{trial}{auction.name}: {subject}", body=text)
