"""Issuing, finding and revoking API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from accounts.actors import Actor
from accounts.models import User
from backbone import clock, locks, mail
from backbone.errors import DomainError
from backbone.queries import select
from bidding.api.models import Token

PREFIX = "dt_"
MOST_TOKENS = 10
USABLE = "WHERE digest = %s AND is_active AND accounts_user.company_id = api_token.company_id"
USE_NOTED_EVERY = timedelta(minutes=5)


@transaction.atomic
def issue(*, actor: Actor, name: str) -> str:
    """The new token itself, which cannot be had again."""
    person = actor.person
    if person.company_id is None:
        raise DomainError("Tokens are for the people of a supplier.")
    locks.alone(person.company_id)
    if person.api_tokens.filter(name=name).exists():
        raise DomainError("You already have a token of that name.", field="name")
    if person.api_tokens.count() >= MOST_TOKENS:
        raise DomainError(f"A person has at most {MOST_TOKENS} tokens. Revoke one first.")
    secret = PREFIX + secrets.token_urlsafe(32)
    person.api_tokens.create(
        company_id=person.company_id, name=name, digest=digest(secret), ending=secret[-4:], created_at=clock.now()
    )
    mail.send(
        to=[person.email],
        subject="A new API token can bid as you",
        body=f"The token “{name}” was created in your Downtick account. If that was not you, revoke it under "
        "My account, change your password, and tell the auction manager.",
    )
    return secret


def revoke(*, token: Token) -> None:
    token.delete()


def revoke_all(*, person: User) -> None:
    person.api_tokens.all().delete()


def find(secret: str) -> Token | None:
    token = next(iter(select(Token, USABLE, digest(secret), related="user")), None)
    now = timezone.now()  # It decides nothing, and the database's clock would cost every bid a query.
    if token and (token.last_used_at is None or token.last_used_at < now - USE_NOTED_EVERY):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
