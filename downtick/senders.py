"""Whose a session or a token is, so that a company's requests share one limit. This grants nothing."""

import time
from collections import OrderedDict
from dataclasses import dataclass

from django.conf import settings
from django.db import Error
from django.http import parse_cookie

from accounts.models import Session
from backbone.batching import Batcher
from bidding.api import tokens
from bidding.api.models import Token

MOST_KNOWN = 50_000
KNOWN_SECONDS = 600  # A person can change companies.
LONGEST_CREDENTIAL = 200


@dataclass(frozen=True)
class Sender:
    key: str  # The same for all of a company's people and tokens.
    is_official: bool = False


def credential_of(path: str, headers: dict[str, str]) -> str:
    token = tokens.secret_in(headers.get("authorization", "")) if path.startswith("/api/") else ""
    found = token or parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME, "")
    return found if len(found) <= LONGEST_CREDENTIAL and found.isascii() and found.isprintable() else ""


class Senders:
    def __init__(self) -> None:
        self.known: OrderedDict[str, tuple[Sender | None, float]] = OrderedDict()
        self.batcher = Batcher(_look_up, 0.002)  # So that made-up credentials cost one query for many.

    async def of(self, credential: str) -> Sender | None:
        """None for somebody who is not signed in."""
        if not credential:
            return None
        sender, until = self.known.get(credential, (None, 0.0))
        if time.monotonic() < until:
            return sender
        try:
            sender = await self.batcher.ask(credential)
        except Error:
            return sender or Sender(credential)  # It may be a bidder's.
        self.known[credential] = (sender, time.monotonic() + KNOWN_SECONDS)
        if len(self.known) > MOST_KNOWN:
            self.known.popitem(last=False)
        return sender


def _look_up(credentials: list[str]) -> list[Sender | None]:
    found: dict[str, Sender] = {}
    if digests := {tokens.digest(each): each for each in credentials if each.startswith(tokens.PREFIX)}:
        for digest, company in Token.objects.filter(digest__in=digests).values_list("digest", "company_id"):
            found[digests[digest]] = Sender(str(company))
    if keys := set(credentials) - set(digests.values()):
        sessions = Session.objects.filter(pk__in=keys, user__isnull=False)
        for key, person, company, is_official in sessions.values_list(
            "pk", "user", "user__company", "user__is_official"
        ):
            found[key] = Sender(str(company or person), is_official)
    return [found.get(each) for each in credentials]
