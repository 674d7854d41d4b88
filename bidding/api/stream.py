"""A token's live stream: a WebSocket that says when the state should be read again. It serves every format."""

import asyncio
import json
import logging
from contextlib import suppress
from uuid import UUID

from django.db import Error
from django.db.models import F

from auction import feeds
from auction.access import participants_among
from auction.sockets import GATHER_PINGS_SECONDS, Admission, AuctionSocket
from backbone.batching import Batcher
from bidding.api import tokens
from bidding.api.models import Token

HEARTBEAT_SECONDS = 10

logger = logging.getLogger(__name__)


def look_up(callers: list[tuple[UUID, str]]) -> list[Admission | None]:
    """Each caller is an auction and a token's digest. None means that the database did not answer."""
    try:
        usable = Token.objects.filter(user__is_active=True, user__company=F("company")).select_related("user")
        found = [each for each in usable.filter(digest__in=[digest for _, digest in callers]) if not each.has_expired]
        admitted: dict[tuple[UUID, str], Admission] = {}
        for auction_id in {auction_id for auction_id, _ in callers}:
            present = [each for each in found if (auction_id, each.digest) in callers and each.reaches(auction_id)]
            viewers = participants_among({each.user for each in present}, auction_id)
            pulses = zip(viewers, feeds.pulses(viewers), strict=True)
            by_person = {viewer.user: (feeds.groups_of(viewer), pulse) for viewer, pulse in pulses}
            admitted |= {(auction_id, each.digest): by_person[each.user] for each in present if each.user in by_person}
        return [admitted.get(caller, (set(), None)) for caller in callers]
    except Error as error:
        logger.warning("%s streams could not be checked: %s", len(callers), error)
        return [None] * len(callers)


_batcher = Batcher(look_up, GATHER_PINGS_SECONDS)


class Stream(AuctionSocket):
    """The token is checked before every message, and a hint that was lost is made good by the next heartbeat."""

    async def connect(self) -> None:
        self.woken = asyncio.Event()
        await super().connect()
        if self.joined:
            self.checking = asyncio.create_task(self._follow())

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        """Nothing is changed through it."""

    async def hint(self, message: dict[str, str]) -> None:
        self.woken.set()

    async def recheck(self, event: dict[str, str]) -> None:
        self.woken.set()

    async def _follow(self) -> bool:
        told = None
        while self.joined:
            event, told = "heartbeat" if self.pulse["version"] == told else "change", self.pulse["version"]
            await self.send(json.dumps({"event": event, **self.pulse}))
            with suppress(TimeoutError):
                await asyncio.wait_for(self.woken.wait(), HEARTBEAT_SECONDS)
            self.woken.clear()
            while not await self._admit():
                await asyncio.sleep(1)
        await self.close()
        return True

    async def _look_up(self) -> Admission | None:
        scheme, _, secret = dict(self.scope["headers"]).get(b"authorization", b"").decode("latin-1").partition(" ")
        if scheme.lower() != "bearer":
            return set(), None
        return await _batcher.ask((self.scope["url_route"]["kwargs"]["auction_id"], tokens.digest(secret.strip())))
