"""What every contract service does: lock, check who acts, record, keep papers and tell the other side."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.files import File
from django.urls import reverse

from accounts.actors import Actor
from accounts.models import Company, User
from applications.services.papers import sha256
from auction import record
from auction.models import Auction, Role, Seat
from auction.services.locking import lock
from backbone import clock, mail
from backbone.errors import DomainError
from contracts.arithmetic.figures import Figure, MissingData
from contracts.models import Agreement, EarlierVersion, Paper, Side, Statement
from contracts.services.ledger import Booking
from contracts.terms import InForce


def acts_for_utility(actor: Actor, auction: Auction) -> bool:
    return auction.appointments.filter(user=actor.user, role=Role.UTILITY).exists()


def lock_as_utility(actor: Actor, auction: Auction) -> InForce:
    lock(auction)
    if not acts_for_utility(actor, auction):
        raise DomainError("Only the utility may do this.")
    if auction.utility_told_at is None:
        raise DomainError("The utility has not been told the result yet.")
    return InForce(auction)


def lock_auctions(auctions: Iterable[Auction]) -> None:
    """For an act that goes on the records of several. One order keeps two such acts from waiting for each other."""
    for auction in sorted(set(auctions), key=lambda each: each.id):
        lock(auction)


def side_of(actor: Actor, agreement: Agreement) -> Side:
    return Side.SUPPLIER if actor.user and actor.user.company_id == agreement.seat.company_id else Side.UTILITY


def lock_agreement(actor: Actor, agreement: Agreement, only: Side | None = Side.UTILITY) -> InForce:
    """Read the agreement again under the lock, and refuse anyone but that side. None admits both."""
    auction = agreement.auction
    if only == Side.UTILITY or side_of(actor, agreement) == Side.UTILITY:
        if only == Side.SUPPLIER:
            raise DomainError("Only the supplier may do this.")
        lock_as_utility(actor, auction)
    else:
        lock(auction)
    # A supplier's agreements are netted across auctions, which the auction's lock does not reach.
    Company.objects.select_for_update(no_key=True).get(pk=agreement.seat.company_id)
    agreement.refresh_from_db()
    agreement.auction = auction
    return InForce(auction)


def require_positive(amount: Decimal) -> None:
    if amount <= 0:
        raise DomainError("The amount must be above zero.", field="amount")


def require_past(day: date, terms: InForce, field: str) -> None:
    if day > terms.today:
        raise DomainError("This day has not come yet.", field=field)


@contextmanager
def refusing_gaps() -> Iterator[None]:
    try:
        yield
    except MissingData as error:
        raise DomainError(str(error), rule="missing-data") from error


def log(agreement: Agreement, kind: str, actor: Actor, /, **body: Any) -> None:
    """On the supplier's own chain."""
    record.append(
        agreement.auction, kind, {"agreement": agreement.id, **body}, actor=actor, company_id=agreement.seat.company_id
    )


def keep_paper(agreement: Agreement, upload: File | None) -> Paper | None:
    if upload is None:
        return None
    return Paper.objects.create(agreement=agreement, name=upload.name or "paper", sha256=sha256(upload), file=upload)


def book(actor: Actor, agreement: Agreement, reason: str = "") -> Booking:
    return Booking(agreement, side_of(actor, agreement), reason=reason)


def add_item(agreement: Agreement, line: Figure, after_month: date | None = None) -> None:
    """A line of the utility's that is an act by itself."""
    Booking(agreement, Side.UTILITY).add_line(line, after_month)


def keep_version(auction: Auction, page: EarlierVersion.Page, text: str, agreement: Agreement | None = None) -> None:
    EarlierVersion.objects.create(auction=auction, agreement=agreement, page=page, text=text, replaced_at=clock.now())


def page_of(about: Agreement | Statement, route: str = "") -> str:
    """The address of a statement, or of an agreement or one of its pages. Both sides use the same."""
    if isinstance(about, Statement):
        return reverse("contracts:statement", args=[about.agreement.auction_id, about.id])
    return reverse(f"contracts:{route or 'agreement'}", args=[about.auction_id, about.id])


def tell_supplier(seat: Seat, subject: str, text: str, page: str = "") -> None:
    """The mail links to `page`, or else to the list of agreements."""
    people = User.objects.filter(company_id=seat.company_id, is_active=True)
    _send(seat.auction, [person.email for person in people], subject, text, page)


def tell_utility(auction: Auction, subject: str, text: str, page: str = "") -> None:
    if auction.utility_told_at:
        officers = auction.appointments.filter(role=Role.UTILITY, user__is_active=True).exclude(
            undertaking_signed_at=None
        )
        _send(auction, list(officers.values_list("user__email", flat=True)), subject, text, page)


def tell_other_side(actor: Actor, agreement: Agreement, subject: str, text: str, page: str = "") -> None:
    page = page or page_of(agreement)
    if side_of(actor, agreement) == Side.SUPPLIER:
        tell_utility(agreement.auction, f"{subject}: {agreement}", text, page)
    else:
        tell_supplier(agreement.seat, subject, text, page)


def _send(auction: Auction, addresses: list[str], subject: str, text: str, page: str) -> None:
    link = mail.link(page or reverse("contracts:index", args=[auction.id]))
    mail.send(to=addresses, subject=f"{auction.name}: {subject}", body=f"{text}\n\n{link}\n")
