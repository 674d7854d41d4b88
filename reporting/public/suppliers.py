"""The companies that take part in an auction, whose names are confidential until the release."""

from django.db.models import Q, QuerySet

from accounts.models import Company
from auction.models import Auction


def companies_in(auction: Auction) -> QuerySet[Company]:
    applying = auction.applications.filter(rejected_at=None, withdrawn_at=None)
    return Company.objects.filter(Q(pk__in=auction.seats.values("company")) | Q(pk__in=applying.values("company")))
