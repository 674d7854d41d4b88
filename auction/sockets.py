"""The one socket of an auction's pages. It carries hints and the time; nothing is changed through it."""

import asyncio
import json
import logging
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, TypeVar
from uuid import UUID

from channels.consumer import get_handler_name
from channels.generic.websocket import AsyncWebsocketConsumer
from django.db import Error
from django.utils import timezone

from accounts import second_factor
from accounts.models import Session, User
from auction import feeds
from auction.access import participants_among
from backbone import push
from backbone.batching import Batcher

SHORTEST_PING_SECONDS = 1.0
TRUSTED_SECONDS = 90  # Longer than the minute between the pings of a hidden tab.
GATHER_PINGS_SECONDS = 0.2  # A ping that waits this long sets its page's countdown ahead by half of it.
PONG_WITHIN_SECONDS = 0.5

logger = logging.getLogger(__name__)
Asking = TypeVar("Asking")


@dataclass(frozen=True)
class Caller:
    auction_id: UUID
    user_id: UUID
    session_key: str


Admission = tuple[set[str], dict[str, Any] | None]  # The groups that a socket hears, and its pulse if it may stay.


def look_up(callers: list[Caller]) -> list[Admission]:
    """The same few queries for any number of sockets on one auction."""
    sessions = Session.objects.filter(
        pk__in=[caller.session_key for caller in callers], expire_date__gt=timezone.now(), user__is_active=True
    )
    signed_in = {each.pk: each.user for each in sessions.select_related("user").defer("session_data")}

    def person(caller: Caller) -> User | None:
        user = signed_in.get(caller.session_key)
        return user if user and user.pk == caller.user_id and not second_factor.is_missing(user) else None

    return admissions([(caller.auction_id, person(caller)) for caller in callers])


def admissions(asking: list[tuple[UUID, User | None]]) -> list[Admission]:
    """For each socket's auction and person, who is None if its session or token does not hold."""
    by_auction = defaultdict(set)
    for auction_id, user in asking:
        if user:
            by_auction[auction_id].add(user)
    admitted: dict[tuple[UUID, User | None], Admission] = {}
    for auction_id, present in by_auction.items():
        viewers = [each for each in participants_among(present, auction_id) if not each.must_sign]
        for viewer, pulse in zip(viewers, feeds.pulses(viewers), strict=True):
            admitted[auction_id, viewer.user] = feeds.groups_of(viewer) | {push.person_group(viewer.user.pk)}, pulse
    return [admitted.get(each, (set(), None)) for each in asking]


def in_batches(check: Callable[[list[Asking]], list[Admission]]) -> Batcher[Asking, Admission | None]:
    """Its answer is None when the database gave none."""

    def check_or_log(callers: list[Asking]) -> list[Admission | None]:
        try:
            return [*check(callers)]
        except Error as error:
            logger.warning("%s sockets could not be checked: %s", len(callers), error)
            return [None] * len(callers)

    return Batcher(check_or_log, GATHER_PINGS_SECONDS)


_ping_batcher = in_batches(look_up)


class AuctionSocket(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        self.joined: set[str] = set()
        self.last_ping = 0.0
        self.checking: asyncio.Task[bool] | None = None
        self.must_check = False
        if await self._admit() and self.joined:
            await self.accept()
        else:
            await self.close()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        """Whatever a page sends is a ping. If the database is slow, the pong repeats the last version, unchecked."""
        if not self.joined or time.monotonic() - self.last_ping < SHORTEST_PING_SECONDS:
            return
        self.last_ping = time.monotonic()
        if self.checking is None or self.checking.done():
            self.checking = asyncio.create_task(self._check())
        await asyncio.wait([self.checking], timeout=PONG_WITHIN_SECONDS)
        if self.joined and not (self.checking.done() and self.checking.result()):
            now = datetime.fromisoformat(self.pulse["now"]) + timedelta(seconds=time.monotonic() - self.admitted_at)
            await self.send(json.dumps({"pulse": self.pulse | {"now": now.isoformat(), "unchecked": True}}))

    async def disconnect(self, code: int) -> None:
        if self.checking:
            self.checking.cancel()
        await self._join(set())

    async def send(self, *arguments: Any, **options: Any) -> None:
        with suppress(OSError):  # How ASGI says that the page has left. `disconnect` follows.
            await super().send(*arguments, **options)

    async def close(self, *arguments: Any, **options: Any) -> None:
        with suppress(OSError):
            await super().close(*arguments, **options)

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels would visit the database's thread before each message. Only `look_up` needs a connection.
        await getattr(self, get_handler_name(message))(message)

    async def hint(self, message: dict[str, str]) -> None:
        heard = self.joined
        # The order to check again may have been lost with Redis, and a program need not ping.
        if heard and (self.must_check or time.monotonic() - self.admitted_at > TRUSTED_SECONDS):
            if not await self._admit():
                return
            if not self.joined:
                await self.close()
        if heard and heard <= self.joined:
            await self.send(message["text"])

    async def recheck(self, event: dict[str, str]) -> None:
        self.must_check = not await self._check()

    async def _check(self) -> bool:
        """Send a fresh pulse, or close. False if the database did not answer, which is no reason to close."""
        if not await self._admit():
            return False
        await (self.send(json.dumps({"pulse": self.pulse})) if self.joined else self.close())
        return True

    async def _admit(self) -> bool:
        """Join the groups that the person may hear, which may be none. False if the database did not answer."""
        admission = await self._look_up()
        if admission is None:
            return False
        groups, pulse = admission
        self.pulse, self.admitted_at, self.must_check = pulse or {}, time.monotonic(), False
        await self._join(groups)
        return True

    async def _look_up(self) -> Admission | None:
        if not self.scope["user"].is_authenticated:
            return set(), None
        auction_id = self.scope["url_route"]["kwargs"]["auction_id"]
        return await _ping_batcher.ask(Caller(auction_id, self.scope["user"].pk, self.scope["session"].session_key))

    async def _join(self, groups: set[str]) -> None:
        before, self.joined = self.joined, groups
        for group in before - groups:
            await self.channel_layer.group_discard(group, self.channel_name)
        for group in groups - before:
            await self.channel_layer.group_add(group, self.channel_name)


class UnknownSocket(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        await self.close()
