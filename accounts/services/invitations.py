"""Invitations: each is for one address, works once, and expires. Only a hash of its link is kept."""

import hashlib
import secrets
from datetime import timedelta

from allauth.account.models import EmailAddress
from django.db import transaction
from django.urls import reverse

from accounts import events
from accounts.actors import Actor
from accounts.models import Access, Company, Invitation, User
from accounts.services import companies
from backbone import clock, locks, mail
from backbone.errors import DomainError

VALID_DAYS = 7


@transaction.atomic
def invite(
    *,
    actor: Actor,
    email: str,
    name: str,
    purpose: str,
    company: Company | None = None,
    access: str = Access.ADMINISTRATOR,
) -> Invitation:
    """It never looks at whether the address has an account, so its sender cannot learn that."""
    token = secrets.token_urlsafe(32)
    invitation = Invitation.objects.create(
        email=email.strip().lower(),
        name=name,
        company=company,
        access=access,
        purpose=purpose,
        token_hash=fingerprint(token),
        invited_by=actor.person,
        expires_at=clock.now() + timedelta(days=VALID_DAYS),
    )
    mail.send(
        to=[invitation.email],
        subject=f"You are invited to {purpose}",
        body=f"{actor.label} invites you to {purpose} on Downtick.\n\n"
        f"{mail.link(reverse('accounts:invitation', args=[token]))}\n\n"
        f"The link works once, for {VALID_DAYS} days. If you did not expect it, you need do nothing.",
    )
    return invitation


@transaction.atomic
def invite_to_company(
    *, actor: Actor, company: Company, email: str, name: str, access: str = Access.ADMINISTRATOR
) -> Invitation:
    """Inviting an address again replaces its link."""
    locks.alone(company.id)
    if actor.person.company_id:  # Otherwise a manager invites the first person.
        companies.require_administrator(actor)
    email = email.strip().lower()
    if company.people.filter(email=email).exists():
        raise DomainError(f"{email} is already one of your people.", field="email")
    company.invitations.filter(email=email).delete()
    company.invitations.filter(expires_at__lte=clock.now()).delete()
    companies.require_room(company, access)
    return invite(actor=actor, email=email, name=name, purpose=f"act for {company}", company=company, access=access)


def find(token: str) -> Invitation | None:
    return Invitation.objects.filter(token_hash=fingerprint(token), expires_at__gt=clock.now()).first()


def holder(email: str) -> User | None:
    """Whoever has proved that the address is theirs. Anyone can start a sign-up with somebody else's."""
    return User.objects.filter(email=email, emailaddress__verified=True).first()


@transaction.atomic
def accept(*, actor: Actor, invitation: Invitation) -> None:
    if actor.person.email != invitation.email:
        raise DomainError(f"This invitation is for {invitation.email}.")
    events.invitation_accepted.send(Invitation, invitation=invitation, actor=actor)
    if invitation.company:
        companies.join(actor=actor, company=invitation.company, access=invitation.access)
    if not Invitation.objects.filter(pk=invitation.pk, expires_at__gt=clock.now()).delete()[0]:
        raise DomainError("This invitation has been used, withdrawn or has expired.")


@transaction.atomic
def accept_as_newcomer(*, invitation: Invitation, name: str, password: str, address: str) -> User:
    person = claim_address(email=invitation.email, name=name, password=password)
    accept(actor=Actor(person, address), invitation=invitation)
    return person


@transaction.atomic
def claim_address(*, email: str, name: str, password: str | None) -> User:
    """An account for the address's proven owner. It replaces whatever an unconfirmed sign-up left there."""
    person, _ = User.objects.select_for_update().get_or_create(email=email)
    if holder(email):
        raise DomainError(f"{email} already has an account. Sign in to it.")
    person.name = name
    person.set_password(password)
    person.save()
    EmailAddress.objects.update_or_create(user=person, email=email, defaults={"verified": True, "primary": True})
    return person


def fingerprint(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
