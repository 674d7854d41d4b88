"""People at the other end of HTTP and sockets. They share the server's cores, so they use the lightest clients."""

import asyncio
import json
import threading
import time
from collections.abc import Coroutine, Sequence
from dataclasses import dataclass, field
from http.client import HTTPConnection
from typing import Any, Self
from uuid import UUID

from django.conf import settings
from django.urls import reverse
from django.utils.crypto import get_random_string
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Origin

from accounts.models import User
from harness.services import wait_until

HOST = "127.0.0.1"
PATIENCE_SECONDS = 60
PING_SECONDS = 8  # As in static/js/live.js.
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
    text: str
    location: str
    seconds: float


class UnexpectedReply(Exception):
    pass


class Client(HTTPConnection):
    def __init__(self, port: int) -> None:
        super().__init__(HOST, port, timeout=PATIENCE_SECONDS)

    def ask(self, request: Request) -> Reply:
        started = time.perf_counter()
        body = None if request.body is None else request.body.encode()
        self.request("GET" if body is None else "POST", request.path, body, request.headers)
        response = self.getresponse()
        text = response.read().decode()
        if response.status != request.status:
            raise UnexpectedReply(f"{request.path} answered {response.status}: {text[:300]}")
        return Reply(text, response.headers.get("Location", ""), time.perf_counter() - started)


def route(name: str, auction_id: UUID, **arguments: Any) -> str:
    return reverse(name, kwargs={"auction_id": auction_id, **arguments})


@dataclass
class Listener:
    socket: ClientConnection
    # By ("result", round) or ("baseline", number): when it came, and the message.
    heard: dict[tuple[str, int], tuple[float, dict[str, Any]]] = field(default_factory=dict)
    is_answered: bool = False


class Audience:
    """A socket for each person, pinging as an open page does."""

    def __init__(self, people: Sequence[Person], auction_id: UUID, ports: Sequence[int]) -> None:
        self.people, self.auction_id, self.ports = people, auction_id, ports
        self.listeners: list[Listener] = []
        self.slowest_pong = 0.0
        self._tasks: list[asyncio.Task[None]] = []
        self._loop = asyncio.new_event_loop()

    def __enter__(self) -> Self:
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._wait_for(self._open())
        wait_until(lambda: all(listener.is_answered for listener in self.listeners), "each socket's first pulse")
        self.slowest_pong = 0.0
        return self

    def __exit__(self, *exception: object) -> None:
        self._wait_for(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)

    @property
    def dropped(self) -> int:
        return sum(listener.socket.close_code is not None for listener in self.listeners)

    def all_hold(self, kind: str, number: int) -> tuple[float, list[dict[str, Any]]]:
        """Wait for every socket's message. Returns when the last one came, and the messages in the people's order."""
        key = (kind, number)
        wait_until(lambda: all(key in listener.heard for listener in self.listeners), f"every {kind}", PATIENCE_SECONDS)
        times, messages = zip(*(listener.heard.pop(key) for listener in self.listeners), strict=True)
        return max(times), list(messages)

    def _wait_for(self, work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _open(self) -> None:
        at_once = asyncio.Semaphore(50)

        async def open_one(number: int, person: Person) -> Listener:
            address = f"{HOST}:{self.ports[number % len(self.ports)]}"
            async with at_once:
                socket = await connect(
                    f"ws://{address}/ws/a/{self.auction_id}/",
                    origin=Origin(f"http://{address}"),
                    additional_headers=person.signed_in,
                    open_timeout=PATIENCE_SECONDS,
                    ping_interval=None,
                    proxy=None,
                )
            return Listener(socket)

        self.listeners = await asyncio.gather(*(open_one(*numbered) for numbered in enumerate(self.people)))
        spread = min(PING_SECONDS / len(self.listeners), 0.01)
        self._tasks = [asyncio.create_task(self._listen(each, n * spread)) for n, each in enumerate(self.listeners)]

    async def _listen(self, listener: Listener, delay: float) -> None:
        pinged_at = time.time()

        async def ping() -> None:
            nonlocal pinged_at
            await asyncio.sleep(delay)
            while True:
                pinged_at = time.time()
                await listener.socket.send("ping")
                await asyncio.sleep(PING_SECONDS)

        self._tasks.append(asyncio.create_task(ping()))
        async for text in listener.socket:
            now, message = time.time(), json.loads(text)
            if "pulse" in message:
                listener.is_answered = True
                self.slowest_pong = max(self.slowest_pong, now - pinged_at)
            elif "result" in message:
                listener.heard["result", message["result"]["round"]] = now, message
            elif "baseline" in message:
                listener.heard["baseline", message["baseline"]] = now, message

    async def _close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, *(each.socket.close() for each in self.listeners), return_exceptions=True)
