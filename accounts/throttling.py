"""Whose failed sign-ins count together.

A limit for each account would let a rival lock a bidder out by guessing wrongly. So failures count for an account
*and* a source. The source is the network address or, once a browser has signed in to that account, a signed cookie:
then not even a rival behind the same proxy shares its count.
"""

import hashlib
import secrets

from allauth.core.internal.ratelimit import get_ip
from django.conf import settings
from django.http import HttpRequest, HttpResponse

COOKIE_SECONDS = 365 * 86_400


def remember_browser(response: HttpResponse, email: str) -> None:
    response.set_signed_cookie(
        _cookie(email),
        secrets.token_hex(16),
        max_age=COOKIE_SECONDS,
        path="/accounts/",
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def known_browser(request: HttpRequest, email: str) -> str | None:
    # Django signs a cookie together with its name, so one account's is no good for another.
    return request.get_signed_cookie(_cookie(email), default=None, max_age=COOKIE_SECONDS)


def failure_key(request: HttpRequest, email: str) -> str:
    return f"{known_browser(request, email) or get_ip(request)} {email.lower()}"


def _cookie(email: str) -> str:
    return "browser-" + hashlib.sha256(email.lower().encode()).hexdigest()[:32]
