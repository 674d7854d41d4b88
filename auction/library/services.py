"""Adding to a program's library, and the manager's review of our defaults."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.text import slugify

from accounts.actors import Actor
from auction import record, rulebook
from auction.library.models import Book, Version
from auction.library.selectors import latest_versions, reviewed_values, unreviewed_defaults
from auction.models import Auction, Program
from auction.rulebook.comparing import Default
from auction.rulebook.copying import adopt
from auction.rulebook.editing import edited
from auction.services.locking import lock
from auction.services.programs import lock_program, log
from backbone import clock
from backbone.errors import DomainError
from documents.record.chain import digest

STALE = "The rulebook has changed since you opened this page, so nothing is saved. Open the page again."


@contextmanager
def refusing_mistakes() -> Iterator[None]:
    try:
        yield
    except rulebook.RulebookError as error:
        raise DomainError(str(error)) from error


def require_unchanged(text: str, base: str) -> None:
    """`base` is the digest of the text that the person saw."""
    if digest(text) != base:
        raise DomainError(STALE)


@transaction.atomic
def add_rulebook(*, actor: Actor, program: Program, title: str, text: str, note: str = "Added") -> Version:
    lock_program(program)
    name = slugify(title).replace("_", "-")[:40].strip("-") or "rulebook"
    with refusing_mistakes():
        if rulebook.check(text).title != title:
            text = edited(text, {("title",): title, ("name",): name})
    return _store(actor, Book.objects.create(program=program), 1, text, note)


@transaction.atomic
def save_version(*, actor: Actor, book: Book, text: str, note: str, base: str) -> Version:
    latest = _locked(book)
    require_unchanged(latest.text, base)
    if text.strip() == latest.text.strip():
        raise DomainError(f"Nothing differs from version {latest.number}.")
    utility = book.program.utility.name
    with refusing_mistakes():
        if rulebook.check(text).utility == latest.rules.utility != utility:  # The program has corrected the name.
            text = edited(text, {("utility",): utility}, mark=False)
    return _store(actor, book, latest.number + 1, text, note)


@transaction.atomic
def remove_rulebook(*, actor: Actor, book: Book) -> None:
    latest = _locked(book)
    Book.objects.filter(pk=book.pk).update(removed_at=clock.now())
    log(book.program, f"Removed the rulebook {latest.rules.title}.", actor=actor)


def _locked(book: Book) -> Version:
    lock_program(book.program)
    if latest := latest_versions(book.program).filter(book=book).first():
        return latest
    raise DomainError("This rulebook has been removed.")


def _store(actor: Actor, book: Book, number: int, text: str, note: str) -> Version:
    with refusing_mistakes():
        given, text = text, adopt(text, book.program.utility.name)
        title = rulebook.check(text).title
    if text != given:
        note = f"{note[:150]}, without another utility’s citations"
    others = latest_versions(book.program).exclude(book=book)
    if any(each.rules.title.casefold() == title.casefold() for each in others):
        raise DomainError("Another rulebook of the library has this title.", field="title")
    version = book.versions.create(number=number, text=text, note=note[:200], at=clock.now(), by=actor.name)
    log(book.program, f"Saved the rulebook {version}.", actor=actor)
    return version


@transaction.atomic
def review_defaults(*, actor: Actor, auction: Auction, defaults: Collection[Default]) -> None:
    lock(auction, Auction.Status.SETUP)
    values = {each.key: each.shown for each in unreviewed_defaults(auction) if each in defaults}
    if not values:
        raise DomainError("Check the box of each topic whose values you accept.")
    record.append(auction, "defaults-reviewed", {"values": values}, actor=actor)


@transaction.atomic
def carry_review(*, actor: Actor, auction: Auction, earlier: Auction) -> None:
    """What was accepted for the auction that this one copies is not asked again, unless its value has changed."""
    lock(auction, Auction.Status.SETUP)
    reviewed = reviewed_values(earlier)
    if values := {each.key: each.shown for each in unreviewed_defaults(auction) if (each.key, each.shown) in reviewed}:
        record.append(auction, "defaults-reviewed", {"values": values, "carried_from": earlier.name}, actor=actor)
