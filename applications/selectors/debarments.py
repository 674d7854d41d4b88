from datetime import date
from uuid import UUID

from django.db.models import QuerySet

from accounts.models import Company
from applications.models import Debarment
from auction.models import Auction
from backbone import clock


def in_force(program_id: UUID, on: date) -> QuerySet[Debarment]:
    return Debarment.objects.filter(program=program_id, lifted_at=None).exclude(last_day__lt=on)


def debarred_from(auction: Auction) -> QuerySet[Debarment]:
    """One that ends before the auction's day does not keep a company from applying."""
    if auction.program_id is None:
        return Debarment.objects.none()
    bidding = max(auction.starts_at or clock.now(), clock.now())
    return in_force(auction.program_id, bidding.astimezone(auction.zone).date())


def why_debarred(auction: Auction, company: Company) -> str:
    found = debarred_from(auction).filter(company=company).first()
    return f"{company} is debarred from this program’s auctions {found.term}." if found else ""
