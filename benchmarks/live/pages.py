"""A stand-in for an open page, which makes the requests that static/js/ makes and keeps its regions as text.

tests/benchmarks/test_pages.py compares it with Chromium. A thousand real pages would not fit beside the servers.
"""

import asyncio
import html
import json
import math
import random
import re
import time
from collections import Counter
from collections.abc import Callable, Coroutine
from contextlib import suppress
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException
from websockets.typing import Origin

from auction.regions import end_of, regions_in
from benchmarks.live.clients import HOST, Connection, Person, Request

# In seconds. Each is named as in the scripts, which give it in milliseconds.
TIMES = {
    "TICK": 0.25,
    "REST": 0.3,
    "UNHURRIED": 2,
    "POLL": 3,
    "KEEP_SESSION": 300,
    "GIVE_UP": 15,
    "FIRST_WAIT": 1,
    "LONGEST_WAIT": 15,
    "PING": 8,
    "LATE": 4,
    "DEAD": 30,
}
REFRESH = {"X-Downtick-Refresh": "1"}
Json = dict[str, Any]


def back_off(failures: int, least: float = 0, most: float = TIMES["LONGEST_WAIT"]) -> float:
    return max(least, min(most, TIMES["FIRST_WAIT"] * 2 ** (failures - 1))) * (1 + random.random() / 2)


def with_newest(held: str, newest: str) -> str:
    """A list's region, with its first item replaced by the items that were sent."""
    first = re.compile(r"<(\w+)[^>]*>").search(held, 1)
    assert first
    return newest[: newest.rindex("</")] + held[end_of(first) :]


class Page:
    def __init__(self, person: Person, port: int, path: str) -> None:
        self.person, self.port, self.path = person, port, path
        self.connection = Connection(port)
        self.counts: Counter[str] = Counter()  # Of sockets, refreshes, polls and failed requests.
        self.changed_at: dict[str, float] = {}  # By region.
        self.on_other_message: Callable[[Json], None] = lambda message: None
        self.slowest_pong = 0.0
        self.socket_state = "connecting"
        self._hints: dict[str, int] = {}
        self._heard: dict[str, int] = {}
        self._is_stale, self._wants_pulse, self._is_asking = False, True, False
        self._failures = self._socket_failures = self._overdue_tries = 0
        self._rest_until = self._unhurried_until = self._overdue_at = 0.0
        self._tasks: set[asyncio.Task[None]] = set()

    async def open(self) -> None:
        text = (await self.connection.ask(Request(self.path, self.person.signed_in))).text
        body = text[text.index("<body") :].partition(">")[0]
        self.data = {name: html.unescape(value) for name, value in re.findall(r'data-(\w+)="([^"]*)"', body)}
        self.version = int(self.data["version"])
        self.digests = dict(pair.split("=") for pair in self.data["digests"].split())
        self.regions = {region.id: region.html for region in regions_in(text)}
        self._read_regions()
        self._refreshed_at = self._polled_at = time.time()
        self.start(self._keep_socket())
        self.step()

    async def close(self) -> None:
        self._rest_until = math.inf
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        self.connection.close()

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    @property
    def is_idle(self) -> bool:
        is_busy = self._is_asking or self._is_stale or self._wants_pulse or self._hints
        return self.socket_state == "live" and not is_busy

    async def type(self, typed: dict[str, str]) -> None:
        """As portal.js does when typing pauses."""
        form = self.regions["entry"]
        fields = dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', form)) | typed
        (path,) = re.findall(r'data-questions="([^"]+)"', form)
        headers = {**self.person.signed_in, "Content-Type": "application/x-www-form-urlencoded"}
        with Connection(self.port) as connection:
            await connection.ask(Request(path, headers, urlencode(fields)))

    def step(self) -> None:
        """The room calls this at every tick."""
        now = time.time()
        if self._is_asking or now < self._rest_until or now < self._unhurried_until:
            return
        self._wants_pulse |= (
            now - self._polled_at >= TIMES["POLL" if self.socket_state == "polling" else "KEEP_SESSION"]
        )
        request = self._refresh if self._wants_refresh(now) else self._poll if self._wants_pulse else None
        if request:
            self._is_asking = True
            self.start(self._make(request))

    def _wants_refresh(self, now: float) -> bool:
        self._hints = {audience: told for audience, told in self._hints.items() if told > self._heard.get(audience, -1)}
        if now < self._deadline + 2:
            self._overdue_tries, self._overdue_at = 0, 0
        elif now >= self._overdue_at:
            self._overdue_tries += 1
            self._is_stale, self._overdue_at = True, now + back_off(self._overdue_tries, TIMES["POLL"])
        return self._is_stale or bool(self._hints) or now - self._refreshed_at >= self._own_poll

    async def _make(self, request: Callable[[], Coroutine[Any, Any, float | None]]) -> None:
        retry_after = await request()
        self._is_asking = False
        self._failures = 0 if retry_after is None else self._failures + 1
        if retry_after is not None:
            self.counts["failed"] += 1
            most = min(self._own_poll, TIMES["LONGEST_WAIT"])
            self._rest_until = time.time() + back_off(self._failures, retry_after, most)
        elif request == self._refresh:
            self._rest_until = time.time() + TIMES["REST"]
        asyncio.get_running_loop().call_later(max(0, self._rest_until - time.time()) + 0.001, self.step)

    async def _ask(self, path: str, headers: dict[str, str]) -> tuple[Json, float | None]:
        """The answer, or else how long the server said to wait."""
        try:
            async with asyncio.timeout(TIMES["GIVE_UP"]):
                reply = await self.connection.send(Request(path, self.person.signed_in | REFRESH | headers))
        except OSError:
            return {}, 0
        return (json.loads(reply.text), None) if reply.status == 200 else ({}, reply.retry_after)

    async def _refresh(self) -> float | None:
        self._is_stale, self._hints = False, {}
        self.counts["refreshes"] += 1
        held = " ".join(f"{name}={digest}" for name, digest in self.digests.items())
        answer, retry_after = await self._ask(self.data["source"], {"X-Downtick-Regions": held})
        self._refreshed_at = time.time()
        self._is_stale |= not answer
        if answer:
            self.version, self._heard = answer["version"], answer["heard"]
            for name, region in answer["regions"].items():
                text = with_newest(self.regions[name], region["html"]) if region["partial"] else region["html"]
                self.digests[name], self.regions[name] = region["digest"], text
                self.changed_at[name] = self._refreshed_at
            self._read_regions()
        return retry_after

    async def _poll(self) -> float | None:
        self.counts["polls"] += 1
        answer, retry_after = await self._ask(self.data["pulse"], {})
        if answer:
            self._wants_pulse, self._polled_at = False, time.time()
            self._is_stale |= answer["version"] != self.version
        return retry_after

    def _read_regions(self) -> None:
        deadline = re.search(r'data-countdown="([^"]+)" data-urgent', self.regions.get("status", ""))
        self._deadline = datetime.fromisoformat(deadline[1]).timestamp() if deadline else math.inf
        openings = "".join(text.partition(">")[0] for text in self.regions.values())
        polls = re.findall(r'data-live-poll(?:="(\d+)")?', openings)
        self._own_poll = min((float(seconds or 8) for seconds in polls), default=math.inf)

    async def _keep_socket(self) -> None:
        address = f"{HOST}:{self.port}"
        while True:
            self.counts["sockets"] += 1
            with suppress(OSError, WebSocketException):
                async with connect(
                    f"ws://{address}{self.data['socket']}",
                    origin=Origin(f"http://{address}"),
                    additional_headers=self.person.signed_in,
                    open_timeout=TIMES["DEAD"],
                    close_timeout=1,
                    ping_interval=None,
                    proxy=None,
                ) as socket:
                    await self._listen(socket)
            self.socket_state = "polling"
            self._socket_failures += 1
            await asyncio.sleep(back_off(self._socket_failures, 2))

    async def _listen(self, socket: ClientConnection) -> None:
        while True:
            pinged_at = time.time()
            await socket.send("ping")
            if not await self._hear(socket, TIMES["LATE"], until_pulse=True):
                self.socket_state = "polling"
                if not await self._hear(socket, TIMES["DEAD"] - TIMES["LATE"], until_pulse=True):
                    return
            self.slowest_pong = max(self.slowest_pong, time.time() - pinged_at)
            await self._hear(socket, TIMES["PING"] - (time.time() - pinged_at) % TIMES["PING"])

    async def _hear(self, socket: ClientConnection, seconds: float, until_pulse: bool = False) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while True:
                    message = json.loads(await socket.recv())
                    self._heed(message)
                    if until_pulse and "pulse" in message:
                        return True
        return False

    def _heed(self, message: Json) -> None:
        if pulse := message.get("pulse"):
            self.socket_state, self._socket_failures = "live", 0
            self._is_stale |= not pulse.get("unchecked") and pulse["version"] != self.version and not self._is_asking
        elif audience := message.get("audience"):
            may_wait = message.get("unhurried") and not self._hints
            self._unhurried_until = time.time() + back_off(1, TIMES["UNHURRIED"]) if may_wait else 0
            self._hints[audience] = max(message["version"], self._hints.get(audience, 0))
        else:
            self.on_other_message(message)
        self.step()
