"""Answering a request without Django, in the API's shape or as a page."""

import json
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.template.loader import render_to_string

from backbone.files import NO_ROOM
from bidding.api.errors import body as api_error

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Mapping[str, Any]]]
Send = Callable[[Mapping[str, Any]], Awaitable[None]]
Application = Callable[[Message, Receive, Send], Awaitable[None]]


@dataclass(frozen=True)
class Refusal:
    status: int
    rule: str
    title: str
    sentence: str
    headers: tuple[tuple[str, str], ...] = ()


UNCERTAIN = "What you sent may or may not have been stored. A confirmation is safe to repeat: it counts once."
WAIT = "Too many requests at once. Wait a second and send it again."
DISK_FULL = Refusal(507, "disk-full", "No room", NO_ROOM)
TOO_FAST = Refusal(429, "rate", "Too many requests", WAIT, (("retry-after", "1"),))


def headers_of(scope: Message) -> dict[str, str]:
    return {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}


async def refuse(refusal: Refusal, scope: Message, send: Send) -> None:
    content_type, content = _explain(refusal, as_json=scope["path"].startswith(("/api/", "/ready/")))
    headers = {"content-type": content_type, "content-length": str(len(content)), "cache-control": "no-store"}
    encoded = [(name.encode(), value.encode()) for name, value in (*headers.items(), *refusal.headers)]
    await send({"type": "http.response.start", "status": refusal.status, "headers": encoded})
    await send({"type": "http.response.body", "body": content})


@cache  # Refusing a flood must cost next to nothing.
def _explain(refusal: Refusal, as_json: bool) -> tuple[str, bytes]:
    if as_json:
        return "application/json", json.dumps(api_error(refusal.rule, refusal.sentence)).encode()
    return "text/html; charset=utf-8", render_to_string("operations/refusal.html", {"refusal": refusal}).encode()
