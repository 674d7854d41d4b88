"""Many open pages, on an event loop of their own."""

import asyncio
import threading
import time
from collections import Counter
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from typing import Any, Self, TypeVar

import uvloop

from benchmarks.live.clients import PATIENCE_SECONDS, Connection, Person, Reply, Request, UnexpectedReply
from benchmarks.live.pages import TIMES, Page
from harness.services import wait_until

OPENED_AT_ONCE = 8
QUIET_SECONDS = 0.5  # Enough for a hint that is on its way to arrive.
Result = TypeVar("Result")


class Room:
    def __init__(self, people: Sequence[Person], path: str, ports: Sequence[int]) -> None:
        self.ports = ports
        self.pages = [Page(person, ports[number % len(ports)], path) for number, person in enumerate(people)]
        self._loop = uvloop.new_event_loop()

    def __enter__(self) -> Self:
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self.run(self._open())
        self.settle()
        return self

    def __exit__(self, *exception: object) -> None:
        self.run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)

    def run(self, work: Coroutine[Any, Any, Result]) -> Result:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    def settle(self) -> None:
        """Wait until no page has anything left to ask for."""
        time.sleep(QUIET_SECONDS)
        self.lacking(lambda page: page.is_idle)

    def lacking(self, holds: Callable[[Page], bool]) -> int:
        """Wait until this has been true of each page. Returns how many were still without it when patience ran out."""
        waiting = list(self.pages)

        def none_left() -> bool:
            while waiting and holds(waiting[-1]):
                waiting.pop()
            return not waiting

        with suppress(TimeoutError):
            wait_until(none_left, "the pages", PATIENCE_SECONDS)
        return sum(not holds(page) for page in waiting)

    def take_counts(self) -> Counter[str]:
        """What the pages have done since this was last called."""
        counts: Counter[str] = Counter()
        for page in self.pages:
            counts, page.counts = counts + page.counts, Counter()
            counts["slowest pong"], page.slowest_pong = max(counts["slowest pong"], int(page.slowest_pong * 1000)), 0
        return counts

    def send_at(self, moments: Sequence[float], requests: Sequence[Request]) -> list[Reply | None]:
        """Each at its moment and on a new connection, however many others still wait. Nothing is tried twice."""

        async def send(number: int) -> Reply | None:
            await asyncio.sleep(moments[number] - time.time())
            with suppress(UnexpectedReply, OSError), Connection(self.ports[number % len(self.ports)]) as connection:
                return await connection.ask(requests[number])
            return None

        async def send_all() -> list[Reply | None]:
            return await asyncio.gather(*map(send, range(len(requests))))

        return self.run(send_all())

    async def _open(self) -> None:
        waiting, opened = iter(self.pages), list[Page]()

        async def tick() -> None:
            while True:
                await asyncio.sleep(TIMES["TICK"])
                for page in opened:
                    page.step()

        async def open_some() -> None:
            for page in waiting:
                await page.open()
                opened.append(page)

        self._ticking = asyncio.create_task(tick())
        await asyncio.gather(*(open_some() for _ in range(OPENED_AT_ONCE)))

    async def _close(self) -> None:
        self._ticking.cancel()
        await asyncio.gather(*(page.close() for page in self.pages))


def describe(counts: Counter[str]) -> str:
    return (
        f"{counts['refreshes']:,} refreshes and {counts['polls']:,} polls, of which {counts['failed']:,} shed or "
        f"failed; {counts['sockets']:,} reconnections; "
        f"slowest pong {counts['slowest pong']:,} ms"
    )
