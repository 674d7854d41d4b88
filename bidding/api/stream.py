"""A token's live stream: a WebSocket that says when the state should be read again. It serves every format."""

import asyncio
import json
from contextlib import suppress
from uuid import UUID

from django.db.models import F

from accounts.models import User
from auction.sockets import Admission, AuctionSocket, admissions, in_batches
from bidding.api import tokens
from bidding.api.models import Token

HEARTBEAT_SECONDS = 10


def look_up(callers: list[tuple[UUID, str]]) -> list[Admission]:
    """Each caller is an auction and a token's digest."""
    usable = Token.objects.filter(user__is_active=True, user__company=F("company")).select_related("user")
    found = {each.digest: each for each in usable.filter(digest__in=[digest for _, digest in callers])}

    def person(auction_id: UUID, digest: str) -> User | None:
        token = found.get(digest)
        return token.user if token and not token.has_expired and token.reaches(auction_id) else None

    return admissions([(auction_id, person(auction_id, digest)) for auction_id, digest in callers])


_batcher = in_batches(look_up)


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
