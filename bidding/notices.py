"""Telling a sealed window's people, on their Messages page and by mail. Mail carries no price and names no rival."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from accounts.actors import SYSTEM
from accounts.models import User
from auction.models import Auction, Seat
from auction.services.messaging import send_message
from backbone import mail
from backbone.formatting import stamp


def local_stamp(auction: Auction, moment: datetime) -> str:
    with timezone.override(auction.zone):
        return stamp(moment)


@dataclass(frozen=True)
class Notices:
    home: str  # The route that a mail links to.

    def announce(self, auction: Auction, text: str, *, closes_at: datetime | None = None) -> None:
        if closes_at:
            text += f" It closes at {local_stamp(auction, closes_at)}."
        send_message(actor=SYSTEM, auction=auction, body=text)
        everyone = Q(company__seats__auction=auction) | Q(appointments__auction=auction)
        self.mail(auction, User.objects.filter(everyone), text)

    def tell_seat(self, seat: Seat, text: str) -> None:
        send_message(actor=SYSTEM, auction=seat.auction, body=text, seat=seat)
        self.mail(seat.auction, User.objects.filter(company_id=seat.company_id), text)

    def mail(self, auction: Auction, people: QuerySet[User], text: str) -> None:
        if not auction.is_trial:
            mail.send(
                to=people.filter(is_active=True).values_list("email", flat=True).distinct(),
                subject=f"{auction}: {text.partition('. ')[0].rstrip('.')}",
                body=f"{text}\n\n{mail.link(reverse(self.home, args=[auction.id]))}\n",
            )
