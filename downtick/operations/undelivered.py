"""Mail that has not gone out, as one auction's manager may see it.

It is listed by address, and only for that auction's people. A subject or a text may be another auction's, or hold
a secret link, so neither is shown.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from accounts.models import Invitation, User
from applications.selectors.contacts import recipients
from auction.access import Viewer
from backbone import clock, mail
from backbone.models import UndeliveredMail

LATE_AFTER = timedelta(minutes=5)


@dataclass(frozen=True)
class Address:
    address: str
    count: int
    last_at: datetime
    cause: str
    is_address_fault: bool


@dataclass(frozen=True)
class Report:
    addresses: list[Address] = field(default_factory=list)
    elsewhere: int = 0  # Given up through no fault of the address, to people whom this manager may not see.
    late: dict[str, int] = field(default_factory=dict)  # Still being tried.

    @property
    def given_up_here(self) -> int:
        return sum(each.count for each in self.addresses)

    @property
    def given_up(self) -> int:
        return self.given_up_here + self.elsewhere


def report(viewer: Viewer) -> Report:
    late = mail.waiting().filter(created_at__lt=clock.now() - LATE_AFTER).values_list("arguments__to", flat=True)
    if not UndeliveredMail.objects.exists() and not late:
        return Report()
    known = _known_addresses(viewer)
    rows = list(_within_reach(known).order_by("failed_at").only("to", "failed_at", "cause", "is_address_fault"))
    counts, latest = Counter(row.to.lower() for row in rows), {row.to.lower(): row for row in rows}
    return Report(
        addresses=[
            Address(address, counts[address], row.failed_at, row.cause, row.is_address_fault)
            for address, row in sorted(latest.items())
            if address in known
        ],
        elsewhere=sum(count for address, count in counts.items() if address not in known),
        late=dict(Counter(sorted(address.lower() for address in late if address.lower() in known))),
    )


def send_again(viewer: Viewer, address: str | None = None) -> int:
    """Without an address, all that the report counts."""
    known = _known_addresses(viewer)
    if address is None:
        return mail.send_again(_within_reach(known))
    return mail.send_again(UndeliveredMail.objects.filter(to__iexact=address)) if address in known else 0


def _within_reach(known: set[str]) -> QuerySet[UndeliveredMail]:
    return UndeliveredMail.objects.alias(address=Lower("to")).filter(Q(address__in=known) | Q(is_address_fault=False))


def _known_addresses(viewer: Viewer) -> set[str]:
    auction = viewer.auction
    applications = auction.applications.select_related("company")
    theirs = Q(company__in=auction.seats.values("company")) | Q(company__in=applications.values("company"))
    people = User.objects.filter(theirs | Q(pk__in=auction.appointments.values("user")))
    invited = Invitation.objects.filter(theirs | Q(invited_by=viewer.user))
    addresses = [*people.values_list("email", flat=True), *invited.values_list("email", flat=True)]
    return {each.lower() for each in addresses}.union(*map(recipients, applications))
