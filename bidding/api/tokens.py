"""Issuing, finding and revoking API tokens."""

import base64
import hashlib
import secrets
from datetime import timedelta

from django.db import connection, transaction
from django.utils import timezone

from accounts import private_log
from accounts.actors import SYSTEM, Actor
from accounts.models import User
from auction.models import Auction
from backbone import clock, locks, mail
from backbone.errors import DomainError
from backbone.formatting import counted
from backbone.queries import fetch, select
from bidding.api.models import Token

PREFIX = "dt_"
MOST_TOKENS = 10
USABLE = "WHERE digest = %s AND is_active AND accounts_user.company_id = api_token.company_id"
NOTE_USE = 'UPDATE "api_token" SET "last_used_at" = %s WHERE id = %s RETURNING id'
USE_NOTED_EVERY = timedelta(minutes=5)


@transaction.atomic
def issue(
    *, actor: Actor, name: str, may_bid: bool = True, auction: Auction | None = None, days: int | None = None
) -> str:
    """The new token itself, which cannot be had again."""
    person = actor.person
    if person.company_id is None:
        raise DomainError("Tokens are for the people of a supplier.")
    if may_bid and not person.may_bid:
        raise DomainError("A viewer's token can only read.", field="rights")
    locks.alone(person.company_id)
    if person.api_tokens.filter(name=name).exists():
        raise DomainError("You already have a token of that name.", field="name")
    if person.api_tokens.count() >= MOST_TOKENS:
        raise DomainError(f"A person has at most {MOST_TOKENS} tokens. Revoke one first.")
    secret = PREFIX + secrets.token_urlsafe(32)
    person.api_tokens.create(
        company_id=person.company_id,
        name=name,
        digest=digest(secret),
        ending=secret[-4:],
        created_at=clock.now(),
        may_bid=may_bid,
        auction=auction,
        expires_at=timezone.now() + timedelta(days=days) if days else None,
    )
    verb, life = "bid" if may_bid else "read", f"for {counted(days, 'day')}" if days else "until it is revoked"
    sentence = f"Made the token “{name}”, which can {verb} in {auction or 'every auction'} {life}."
    private_log.write(person.company_id, "token", sentence, actor=actor)
    mail.send(
        to=[person.email],
        subject=f"A new API token can {verb} as you",
        body=f"The token “{name}” was created in your Downtick account. If that was not you, revoke it under "
        "My account, change your password, and tell the auction manager.",
    )
    return secret


@transaction.atomic
def revoke(*, token: Token, actor: Actor = SYSTEM) -> None:
    private_log.write(token.company_id, "token", f"Revoked the token “{token.name}” of {token.user}.", actor=actor)
    token.delete()


def revoke_all(*, person: User) -> None:
    for token in person.api_tokens.all():
        revoke(token=token)


def find(secret: str) -> Token | None:
    token = next(iter(select(Token, USABLE, digest(secret), related="user")), None)
    now = timezone.now()  # It decides nothing, and the database's clock would cost every bid a query.
    if token and not token.has_expired and (token.last_used_at is None or token.last_used_at < now - USE_NOTED_EVERY):
        fetch(NOTE_USE, connection.ops.adapt_datetimefield_value(now), token.pk)
    return token


def secret_in(authorization: str) -> str:
    """The token in that header: a bearer's, or the password of HTTP Basic. Empty if it has none."""
    scheme, credential, *_ = *authorization.split(), "", ""
    if scheme.lower() != "basic":
        return credential
    try:
        password = base64.b64decode(credential, validate=True).partition(b":")[2]
    except ValueError:
        return ""
    return password.decode("latin-1").strip()


def digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
