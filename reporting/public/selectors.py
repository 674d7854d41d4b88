"""What is on an auction's site. Nothing here depends on how the bidding stands."""

from itertools import groupby
from typing import TypeVar

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import Company
from auction import record
from auction.models import Auction, Program
from auction.selectors.acts import EarlierVersion, time_or_text
from documents.cells import clean_text
from reporting.public.models import Answer, CalendarEntry, Dataset, Document, Inquiry, Posting, Subscription

AnyPosting = TypeVar("AnyPosting", bound=Posting)


def earlier_versions(posting: Answer | CalendarEntry) -> list[EarlierVersion]:
    """For the manager, newest first."""
    entries = record.entries(posting.auction, "answer-published", "answer-revised", "calendar-entry-set")
    versions = []
    for entry in entries.filter(line__contains=f'"id":"{posting.id}"').reverse()[1:]:
        body = entry.content["body"]
        lines = [time_or_text(body[key]) for key in ("question", "answer", "title", "when", "details") if body.get(key)]
        versions.append(EarlierVersion(entry.at, entry.content["actor"], lines))
    return versions


def standing(kind: type[AnyPosting], auction: Auction) -> QuerySet[AnyPosting]:
    """For the manager: drafts too."""
    return kind._default_manager.filter(auction=auction, withdrawn_at=None).order_by("-published_at")


def published(kind: type[AnyPosting], auction: Auction) -> QuerySet[AnyPosting]:
    return standing(kind, auction).exclude(published_at=None)


def documents(auction: Auction) -> list[list[Document]]:
    """Each document's versions, newest first."""
    versions = published(Document, auction).order_by("title", "-version")
    return [list(group) for _, group in groupby(versions, key=lambda version: version.title)]


def across(kind: type[AnyPosting], program: Program) -> QuerySet[AnyPosting]:
    """What the program's published auctions have published, newest first."""
    posted = kind._default_manager.filter(auction__program=program, auction__is_published=True, withdrawn_at=None)
    return posted.exclude(published_at=None).select_related("auction").order_by("-published_at")


def program_documents(program: Program) -> list[list[Document]]:
    """As `documents`. A title's versions run on from one auction to the next."""
    versions = sorted(across(Document, program), key=lambda version: version.title.casefold())
    return [list(group) for _, group in groupby(versions, key=lambda version: version.title.casefold())]


def searched(answers: QuerySet[Answer], typed: str) -> tuple[str, QuerySet[Answer]]:
    """The search as it was read, and the answers that have all its words."""
    search = clean_text(typed).strip()[:100]
    for word in search.split():
        answers = answers.filter(Q(question__icontains=word) | Q(answer__icontains=word))
    return search, answers


def auction_load(auction: Auction) -> Dataset | None:
    return published(Dataset, auction).filter(kind=Dataset.Kind.AUCTION_LOAD).first()


def waiting_inquiries(auction: Auction) -> QuerySet[Inquiry]:
    return Inquiry.objects.filter(auction=auction, settled_at=None)


def inquiry_queue(auction: Auction) -> QuerySet[Inquiry]:
    """Suppliers' questions come first (AEP Ohio, Exhibit D)."""
    queue = waiting_inquiries(auction).select_related("company")
    return queue.alias(from_visitor=Q(company=None)).order_by("from_visitor", "asked_at")


def subscriptions_to(auction: Auction) -> QuerySet[Subscription]:
    """A subscription made at any auction of a program serves them all."""
    if auction.program_id is None:
        return Subscription.objects.filter(auction=auction)
    return Subscription.objects.filter(auction__program=auction.program_id)


def subscribers(auction: Auction) -> QuerySet[Subscription]:
    """One for each address."""
    confirmed = subscriptions_to(auction).exclude(confirmed_at=None)
    return confirmed.exclude(Exists(confirmed.filter(email=OuterRef("email"), pk__lt=OuterRef("pk"))))


def companies_in(auction: Auction) -> QuerySet[Company]:
    """Those that take part. Their names are confidential until the release."""
    applying = auction.applications.filter(rejected_at=None, withdrawn_at=None)
    return Company.objects.filter(Q(pk__in=auction.seats.values("company")) | Q(pk__in=applying.values("company")))
