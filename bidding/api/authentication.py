from typing import Any

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from bidding.api import tokens


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        words = request.META.get("HTTP_AUTHORIZATION", "").split()
        if not words:
            return None
        if len(words) != 2 or words[0].lower() != "bearer":
            raise AuthenticationFailed("Send the header as “Authorization: Bearer TOKEN”.")
        token = tokens.find(words[1])
        if token is None:
            raise AuthenticationFailed("This token is unknown, or has been revoked.")
        if token.has_expired:
            raise AuthenticationFailed("This token has expired. Make a new one under My account.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
