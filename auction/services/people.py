"""Who takes part: officials' appointments and bidders' seats."""

import secrets

from django.db import models, transaction

from accounts.actors import Actor
from accounts.models import Company, User
from auction import feeds, record
from auction.access import OFFICIALS
from auction.models import Appointment, Auction, Role, Seat
from auction.services.locking import lock
from backbone import clock
from backbone.errors import DomainError


def check_role(role: Role, may_decide: bool) -> None:
    if role not in OFFICIALS:
        raise DomainError("A bidder is registered, not appointed.", field="role")
    if may_decide and role != Role.COMMISSION:
        raise DomainError("Only someone from the commission may decide on the result.", field="may_decide")


@transaction.atomic
def appoint(*, actor: Actor, auction: Auction, user: User, role: Role, may_decide: bool = False) -> Appointment:
    lock(auction)
    check_role(role, may_decide)
    if auction.appointments.filter(user=user).exists():
        raise DomainError(f"{user} already has a role in this auction.", field="email")
    if not User.objects.filter(pk=user.pk, company=None).update(is_official=True):
        raise DomainError(f"{user} works for a supplier, and so cannot hold a role in an auction.", field="email")
    user.is_official = True
    record.append(auction, "appointed", {"person": user.email, "role": role, "may_decide": may_decide}, actor=actor)
    return Appointment.objects.create(auction=auction, user=user, role=role, may_decide=may_decide)


@transaction.atomic
def sign_undertaking(*, actor: Actor, appointment: Appointment, signed_name: str) -> None:
    lock(appointment.auction)
    now = clock.now()
    if Appointment.objects.filter(pk=appointment.pk, undertaking_signed_at=None).update(undertaking_signed_at=now):
        body = {"role": appointment.role, "signed_name": signed_name}
        record.append(appointment.auction, "undertaking-signed", body, actor=actor, at=now)
    appointment.refresh_from_db()


@transaction.atomic
def seat_bidder(*, actor: Actor, auction: Auction, company: Company, eligibility: int, code: str = "") -> Seat:
    """Give a company its seat, or change its initial eligibility. A capacity seller may join an open window."""
    lock(auction, Auction.Status.SETUP, *([Auction.Status.LIVE] if auction.procedure.seats_while_open else []))
    total = sum(product.target for product in auction.products.all())
    if eligibility > total:
        raise DomainError(f"Eligibility cannot exceed the {total} tranches on offer.", field="eligibility")
    seat, _ = Seat.objects.update_or_create(
        auction=auction,
        company=company,
        defaults={"initial_eligibility": eligibility},
        create_defaults={"initial_eligibility": eligibility, "code": code or f"B{secrets.token_hex(4).upper()}"},
    )
    body = {"bidder": seat.code, "company": company.name, "eligibility": eligibility}
    record.append(auction, "seated", body, actor=actor, company_id=company.id)
    feeds.tell_new_seat(seat)
    return seat


@transaction.atomic
def unseat_bidder(*, actor: Actor, auction: Auction, company: Company) -> None:
    """Take a company's seat, if it has one, here and in the trials that have not opened.

    Any seat makes a bidder, so none may stay behind. Before the opening nothing on it binds, and the record keeps it.
    """
    lock(auction, Auction.Status.SETUP)
    if seat := auction.seats.filter(company=company).first():
        body = {"bidder": seat.code, "company": company.name}
        record.append(auction, "unseated", body, actor=actor, company_id=company.id)
        feeds.tell_seat(auction, seat.id)
        feeds.recheck_seats(auction, [seat.id])
        _delete_with_dependents(seat)
    for trial in auction.trials.filter(status=Auction.Status.SETUP):
        unseat_bidder(actor=actor, auction=trial, company=company)


def _delete_with_dependents(row: models.Model) -> None:
    """First delete the rows of other apps that refer to it: messages, resources, proxy plans."""
    try:
        row.delete()
    except models.ProtectedError as error:
        for dependent in error.protected_objects:
            _delete_with_dependents(dependent)
        row.delete()
