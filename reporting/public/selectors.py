"""What is on an auction's site. Nothing here depends on how the bidding stands."""

from itertools import groupby
from typing import TypeVar

from django.db.models import Q, QuerySet

from auction.models import Auction
from reporting.public.models import Dataset, Document, Inquiry, Posting, Subscription

AnyPosting = TypeVar("AnyPosting", bound=Posting)


def standing(kind: type[AnyPosting], auction: Auction) -> QuerySet[AnyPosting]:
    """For the manager: drafts too."""
    return kind._default_manager.filter(auction=auction, withdrawn_at=None).order_by("-published_at")


def published(kind: type[AnyPosting], auction: Auction) -> QuerySet[AnyPosting]:
    return standing(kind, auction).exclude(published_at=None)


def documents(auction: Auction) -> list[list[Document]]:
    """Each document's versions, newest first."""
    versions = published(Document, auction).order_by("title", "-version")
    return [list(group) for _, group in groupby(versions, key=lambda version: version.title)]


def auction_load(auction: Auction) -> Dataset | None:
    return published(Dataset, auction).filter(kind=Dataset.Kind.AUCTION_LOAD).first()


def waiting_inquiries(auction: Auction) -> QuerySet[Inquiry]:
    return Inquiry.objects.filter(auction=auction, settled_at=None)


def inquiry_queue(auction: Auction) -> QuerySet[Inquiry]:
    """Suppliers' questions come first (AEP Ohio, Exhibit D)."""
    queue = waiting_inquiries(auction).select_related("company")
    return queue.alias(from_visitor=Q(company=None)).order_by("from_visitor", "asked_at")


def subscribers(auction: Auction) -> QuerySet[Subscription]:
    return Subscription.objects.filter(auction=auction).exclude(confirmed_at=None)
