"""The manager's calendar entries, announcements and documents, and taking any posting down."""

import hashlib
from datetime import date, datetime

from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone

from accounts.actors import Actor
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from backbone import clock, formatting
from backbone.errors import DomainError, require_reason
from reporting.public.mailing import tell
from reporting.public.models import Announcement, Answer, CalendarEntry, Dataset, Document
from reporting.public.selectors import published
from reporting.public.services.names import refuse_names

Withdrawable = Announcement | Answer | CalendarEntry | Dataset | Document


def lock_standing(posting: Withdrawable) -> None:
    lock(posting.auction)
    posting.refresh_from_db()
    if posting.withdrawn_at:
        raise DomainError("This has been withdrawn in the meantime.")


@transaction.atomic
def set_date(
    *,
    actor: Actor,
    auction: Auction,
    title: str,
    when: date | datetime,
    details: str = "",
    entry: CalendarEntry | None = None,
    notify: bool = False,
    allow_names: bool = False,
) -> CalendarEntry:
    """Add a calendar entry, or change `entry`."""
    lock(auction)
    if entry:
        lock_standing(entry)
    if not allow_names:
        refuse_names(auction, title, details)
    entry = entry or CalendarEntry(auction=auction)
    entry.title, entry.details, entry.published_at = title, details, clock.now()
    entry.at = when if isinstance(when, datetime) else None
    entry.day = entry.at.astimezone(auction.zone).date() if entry.at else when
    if published(CalendarEntry, auction).filter(title=title, day=entry.day, at=entry.at).exclude(pk=entry.pk).exists():
        raise DomainError("The calendar already has this entry.")
    entry.save()
    body = {"id": entry.id, "title": title, "when": when, "details": details}
    record.append(auction, "calendar-entry-set", body, actor=actor)
    if notify:
        with timezone.override(auction.zone):
            said = formatting.moment(entry.at) if entry.at else formatting.day(entry.day)
        tell(auction, f"Calendar: {title}", f"{title}: {said}\n{details}".strip(), "public:calendar")
    return entry


@transaction.atomic
def announce(*, actor: Actor, auction: Auction, title: str, body: str, allow_names: bool = False) -> Announcement:
    lock(auction)
    if not allow_names:
        refuse_names(auction, title, body)
    latest = published(Announcement, auction).first()
    if latest and (latest.title, latest.body) == (title, body):
        return latest  # A double click.
    announcement = Announcement.objects.create(auction=auction, title=title, body=body, published_at=clock.now())
    record.append(auction, "announcement-published", {"id": announcement.id, "title": title, "text": body}, actor=actor)
    tell(auction, title, body, "public:announcements")
    return announcement


@transaction.atomic
def publish_document(
    *,
    actor: Actor,
    auction: Auction,
    title: str,
    filename: str,
    content: bytes,
    note: str = "",
    allow_names: bool = False,
) -> Document:
    """A title that is already in use, in any letter case, gets its next version."""
    digest = hashlib.sha256(content).hexdigest()
    lock(auction)
    if not allow_names:
        refuse_names(auction, title, note, filename.replace("_", " ").replace("-", " "))
    everything = Document.objects.filter(auction=auction).order_by("-version")
    earlier = [version for version in everything if version.title.casefold() == title.casefold()]
    current = next((version for version in earlier if not version.withdrawn_at), None)
    if current and current.sha256 == digest:
        raise DomainError(f"This file is already published, as version {current.version}.", field="file")
    document = Document.objects.create(
        auction=auction,
        title=earlier[0].title if earlier else title,
        version=len(earlier) + 1,
        note=note,
        file=ContentFile(content, name="document"),
        filename=filename,
        size=len(content),
        sha256=digest,
        published_at=clock.now(),
    )
    body = {"id": document.id, "title": document.title, "version": document.version, "sha256": digest, "note": note}
    record.append(auction, "document-published", body, actor=actor)
    tell(auction, f"{document.title}, version {document.version}", note, "public:documents")
    return document


@transaction.atomic
def withdraw(*, actor: Actor, posting: Withdrawable, reason: str) -> None:
    lock_standing(posting)
    body = {"id": posting.id, "what": posting._meta.verbose_name, "title": posting.title}
    record.append(posting.auction, "posting-withdrawn", body | {"reason": require_reason(reason)}, actor=actor)
    posting.withdrawn_at = clock.now()
    posting.save(update_fields=["withdrawn_at"])
