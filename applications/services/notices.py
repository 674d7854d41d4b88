"""Notices to an applicant, in the portal and by mail, and word to the officials who have work waiting."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from accounts.actors import Actor
from applications import deadlines
from applications.business_days import BusinessDays
from applications.models import Application, Notice
from applications.selectors.basics import find_rules
from applications.selectors.contacts import recipients
from auction import feeds, record
from auction.models import Auction, RecordEntry
from backbone import clock, mail


def log(application: Application, kind: str, body: dict[str, Any], *, actor: Actor) -> RecordEntry:
    """Put an act on the applicant's own chain."""
    feeds.tell_staff(application.auction)
    return record.append(application.auction, kind, body, actor=actor, company_id=application.company_id)


def notify(application: Application, subject: str, body: str, *, mailed: str = "") -> Notice:
    """Mail goes also to addresses typed on the form, which nobody has verified, so it carries only `mailed`."""
    auction, now = application.auction, clock.now()
    link = mail.link(reverse("applications:mine", args=[auction.id]))
    text = "\n\n".join(filter(None, [f"{application.company.name}: {subject}.", mailed, f"Read the notice: {link}"]))
    mail.send(to=recipients(application), subject=f"{auction.name}: {subject}", body=text)
    rules = find_rules(auction)  # Security is still returned after a change to a rulebook without applications.
    received = deadlines.received(rules.deadlines, BusinessDays.of(auction), now) if rules else now
    return Notice.objects.create(application=application, subject=subject, body=body, sent_at=now, received_at=received)


def tell_officials(auction: Auction, roles: Iterable[str], subject: str, route: str) -> None:
    people = auction.appointments.filter(role__in=list(roles), user__is_active=True)
    mail.send(
        to=people.values_list("user__email", flat=True),
        subject=f"{auction.name}: {subject}",
        body=f"{subject}: {mail.link(reverse(route, args=[auction.id]))}",
    )
