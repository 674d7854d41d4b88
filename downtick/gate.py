"""What a request or a socket passes before Django sees it. Nothing here reads a body or the database."""

import time
from collections import OrderedDict
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.http import parse_cookie
from django.http.request import split_domain_port, validate_host

from backbone.files import LARGEST_UPLOAD, is_disk_full
from bidding.api.tokens import secret_in
from downtick.refusals import DISK_FULL, TOO_FAST, Application, Message, Receive, Refusal, Send, headers_of, refuse
from reporting.public.limits import network_of

MEGABYTE = 1024 * 1024
BURST_SECONDS = 10
MOST_CLIENTS = 50_000
NEVER_COUNTED = ("/static/", "/health/", "/ready/")
SIGN_IN = "/accounts/login/"  # It has limits of its own, which a rival on the same network cannot use up.


TOO_LARGE = Refusal(413, "too-large", "Too large", "The request is larger than the limit of 1 MB. Nothing was changed.")
UPLOAD_TOO_LARGE = Refusal(
    413, "too-large", "Too large", "The files are larger than the limit of 50 MB for one form. Nothing was changed."
)


class Allowances:
    """A token bucket for each client, in this process's memory."""

    def __init__(self) -> None:
        self.buckets: OrderedDict[int, tuple[float, float]] = OrderedDict()

    def take(self, client: str, rate: int, now: float) -> bool:
        key, most = hash(client), rate * BURST_SECONDS
        left, then = self.buckets.pop(key, (most, now))
        left = min(most, left + (now - then) * rate)
        self.buckets[key] = (left - 1 if left >= 1 else left, now)
        if len(self.buckets) > MOST_CLIENTS:
            self.buckets.popitem(last=False)
        return left >= 1


class Gate:
    def __init__(self, application: Application) -> None:
        self.application = application
        self.allowances = Allowances()

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        headers = headers_of(scope)
        in_time = self._admits(scope, headers)
        if scope["type"] == "websocket":
            # The API's socket goes by a token and never by a cookie, so another site gains nothing by opening it.
            if in_time and (scope["path"].startswith("/api/") or _is_own_origin(headers)):
                await self.application(scope, receive, send)
            else:
                await receive()
                await send({"type": "websocket.close"})
        elif in_time:
            await self._within_size(scope, headers, receive, send)
        else:
            await refuse(TOO_FAST, scope, send)

    def _admits(self, scope: Message, headers: dict[str, str]) -> bool:
        if not settings.REQUESTS_A_SECOND or scope["path"].startswith(NEVER_COUNTED):
            return True
        # Each token and session has its own allowance, so nobody can use up a bidder's.
        client = secret_in(headers.get("authorization", ""))
        client = client or parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME, "")
        if client:
            client = f"credential {client}"
        elif scope["path"] == SIGN_IN:
            return True
        else:
            client = f"network {network_of((scope.get('client') or [''])[0])}"
        return self.allowances.take(client, settings.REQUESTS_A_SECOND, time.monotonic())

    async def _within_size(self, scope: Message, headers: dict[str, str], receive: Receive, send: Send) -> None:
        is_multipart = headers.get("content-type", "").lower().startswith("multipart/form-data")
        is_upload = is_multipart and not scope["path"].startswith(("/api/", "/accounts/"))
        left, refusal = (LARGEST_UPLOAD + MEGABYTE, UPLOAD_TOO_LARGE) if is_upload else (MEGABYTE, TOO_LARGE)

        async def counted() -> Mapping[str, Any]:
            """For a body that does not declare its length. Django reads all of it before any view runs."""
            nonlocal left
            message = await receive()
            left -= len(message.get("body", b""))
            return message if left >= 0 else {"type": "http.disconnect"}

        if int(headers.get("content-length", 0)) > left:
            await refuse(refusal, scope, send)
            return
        try:
            await self.application(scope, counted, send)
        except OSError as error:
            # Django writes a large body to a temporary file before its own handling of errors begins.
            if not is_disk_full(error):
                raise
            await refuse(DISK_FULL, scope, send)
        if left < 0:
            await refuse(refusal, scope, send)


def _is_own_origin(headers: dict[str, str]) -> bool:
    origin, host = headers.get("origin", ""), headers.get("host", "")
    if origin == settings.SITE_URL:
        return True
    # Without TLS the site also answers to other loopback names, as the demo's roles do.
    is_allowed = validate_host(split_domain_port(host)[0], map(str, settings.ALLOWED_HOSTS))
    return not settings.HTTPS and is_allowed and origin == f"http://{host}"
