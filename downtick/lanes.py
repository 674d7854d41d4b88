"""Which request gets a thread and a connection next. Each kind has its own share, so a bid never waits for a page.

Within a lane no company and no auction can take every place. `downtick.visits` takes each request through.
"""

import asyncio
import time
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager
from dataclasses import dataclass

from django.conf import settings

from downtick.senders import Sender


@dataclass(frozen=True)
class Lane:
    name: str
    share: int  # Requests at once, with a pool of the usual size.
    for_one_sender: int
    wait_seconds: float

    @property
    def places(self) -> int:
        return max(1, self.share * min(settings.POOL_SIZE, USUAL_POOL) // USUAL_POOL)

    @property
    def for_one_auction(self) -> int:
        return max(1, self.places * 2 // 3)


BIDS = Lane("bids", share=6, for_one_sender=2, wait_seconds=60)  # But one at a time in each auction.
CONTROLS = Lane("controls", share=3, for_one_sender=2, wait_seconds=30)
OFFICIALS = Lane("officials", share=5, for_one_sender=2, wait_seconds=30)
PAGES = Lane("pages", share=5, for_one_sender=2, wait_seconds=30)
REFRESHES = Lane("refreshes", share=3, for_one_sender=1, wait_seconds=12)  # A page gives up after 15.
PUBLIC = Lane("public", share=3, for_one_sender=2, wait_seconds=30)
PROBES = Lane("probes", share=1, for_one_sender=1, wait_seconds=3)
USUAL_POOL = 30  # The shares, and four for heartbeats, sockets and metrics.


def lane_of(path: str, sender: Sender | None, *, posts_to_auction: bool, is_refresh: bool) -> Lane:
    if path == "/ready/":
        return PROBES
    if sender is None:
        return PUBLIC
    if posts_to_auction:
        return CONTROLS if sender.is_official and "/backup/" not in path else BIDS
    if sender.is_official:
        return OFFICIALS
    return REFRESHES if is_refresh else PAGES


class Places:
    """For each key, so many at once, in order of arrival."""

    def __init__(self) -> None:
        self.semaphores: dict[Hashable, asyncio.Semaphore] = {}
        self.asked: dict[Hashable, dict[object, float]] = {}  # Those inside and those waiting, oldest first.

    def count(self, key: Hashable) -> int:
        return len(self.asked.get(key, ()))

    def longest_wait(self, key: Hashable) -> float:
        return time.monotonic() - next(iter(self.asked[key].values())) if key in self.asked else 0.0

    @asynccontextmanager
    async def take(self, key: Hashable, most: int) -> AsyncIterator[None]:
        if key not in self.asked:
            self.semaphores[key], self.asked[key] = asyncio.Semaphore(most), {}
        ticket = object()
        self.asked[key][ticket] = time.monotonic()
        try:
            async with self.semaphores[key]:
                yield
        finally:
            del self.asked[key][ticket]
            if not self.asked[key]:
                del self.semaphores[key], self.asked[key]
