"""People at the other end of HTTP. They share the server's cores, so their client does the least that will serve."""

import asyncio
import json
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self
from uuid import UUID

from django.conf import settings
from django.urls import reverse
from django.utils.crypto import get_random_string

from accounts.models import User

HOST = "127.0.0.1"
PATIENCE_SECONDS = 60
CSRF_SECRET = get_random_string(32)


@dataclass(frozen=True)
class Person:
    user: User
    session_key: str

    @property
    def signed_in(self) -> dict[str, str]:
        cookie = f"{settings.SESSION_COOKIE_NAME}={self.session_key}; {settings.CSRF_COOKIE_NAME}={CSRF_SECRET}"
        return {"Cookie": cookie, "X-CSRFToken": CSRF_SECRET}


@dataclass(frozen=True)
class Request:
    path: str
    headers: dict[str, str]
    body: str | None = None  # With one, it is a POST.
    status: int = 200


@dataclass(frozen=True)
class Reply:
    status: int
    headers: dict[str, str]
    text: str
    seconds: float

    @property
    def location(self) -> str:
        return self.headers.get("location", "")

    @property
    def retry_after(self) -> float:
        return float(self.headers.get("retry-after", 0))

    @property
    def confirmation(self) -> str:
        """Of a bid, from the form's redirect or the API's body."""
        return self.location.split("/")[-2] if self.location else json.loads(self.text)["confirmation"]


class UnexpectedReply(Exception):
    pass


class Connection:
    """One request at a time, on a connection that stays open. Every failure to get a reply is an OSError."""

    def __init__(self, port: int) -> None:
        self.port = port
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._turn = asyncio.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None

    async def ask(self, request: Request) -> Reply:
        async with asyncio.timeout(PATIENCE_SECONDS):
            reply = await self.send(request)
        if reply.status != request.status:
            raise UnexpectedReply(f"{request.path} answered {reply.status}: {reply.text[:300]}")
        return reply

    async def send(self, request: Request) -> Reply:
        async with self._turn:
            if self._streams and request.body is None:
                # The server may have just closed it for being idle. A browser then asks again, as this does.
                with suppress(ConnectionError):
                    return await self._send_once(request)
            return await self._send_once(request)

    async def _send_once(self, request: Request) -> Reply:
        try:
            return await self._exchange(request)
        except BaseException as error:
            self.close()
            if isinstance(error, asyncio.IncompleteReadError):
                raise ConnectionError from error
            raise

    async def _exchange(self, request: Request) -> Reply:
        started = time.perf_counter()
        if self._streams is None or self._streams[0].at_eof():
            self.close()
            self._streams = await asyncio.open_connection(HOST, self.port)
        (reader, writer), body = self._streams, (request.body or "").encode()
        sent = {"Host": f"{HOST}:{self.port}", "Content-Length": len(body), **request.headers}
        lines = [f"{'GET' if request.body is None else 'POST'} {request.path} HTTP/1.1"]
        writer.write(
            "\r\n".join([*lines, *(f"{name}: {value}" for name, value in sent.items()), "", ""]).encode() + body
        )
        status, *lines = (await reader.readuntil(b"\r\n\r\n")).decode("latin-1").strip().split("\r\n")
        headers = {name.lower(): value for name, _, value in (line.partition(": ") for line in lines)}
        text = (await reader.readexactly(int(headers.get("content-length", 0)))).decode()
        if "transfer-encoding" in headers:
            self.close()  # No reply that is measured is streamed, so its body is left unread.
        return Reply(int(status.split()[1]), headers, text, time.perf_counter() - started)


def route(name: str, auction_id: UUID, **arguments: Any) -> str:
    return reverse(name, kwargs={"auction_id": auction_id, **arguments})
