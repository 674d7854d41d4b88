from typing import Any

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from bidding.api import tokens
from bidding.api.models import Token


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        words = request.META.get("HTTP_AUTHORIZATION", "").split()
        if not words:
            return None
        if len(words) != 2 or words[0].lower() != "bearer":
            raise AuthenticationFailed("Send the header as “Authorization: Bearer TOKEN”.")
        token = _usable(words[1])
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class SpreadsheetAuthentication(BaseAuthentication):
    """HTTP Basic, with any user name and a token as the password.

    A spreadsheet stores that password, and a browser sends it unasked, so it may not be a token that can bid.
    """

    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        header = request.META.get("HTTP_AUTHORIZATION", "")
        if not header.lower().startswith("basic "):
            return None
        secret = tokens.secret_in(header)
        if not secret.startswith(tokens.PREFIX):
            raise AuthenticationFailed("The password is an API token that only reads. Make one under My account.")
        token = _usable(secret)
        if token.may_bid:
            raise AuthenticationFailed("This token may bid, so keep it out of spreadsheets. Make one that only reads.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        # A spreadsheet asks for a password only when it is challenged, and shows the realm as it does.
        return 'Basic realm="Downtick: any name, and a read-only token as the password"'


def _usable(secret: str) -> Token:
    token = tokens.find(secret)
    if token is None:
        raise AuthenticationFailed("This token is unknown, or has been revoked.")
    if token.has_expired:
        raise AuthenticationFailed("This token has expired. Make a new one under My account.")
    return token
