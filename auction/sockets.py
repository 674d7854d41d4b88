"""The one socket of an auction's pages. It carries hints and the time; nothing is changed through it."""

import json
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from channels.consumer import get_handler_name
from channels.generic.websocket import AsyncWebsocketConsumer
from django.utils import timezone

from accounts import second_factor
from accounts.models import Session
from auction import feeds
from auction.access import participants_among
from backbone import push
from backbone.batching import Batcher

SHORTEST_PING_SECONDS = 1.0
TRUSTED_SECONDS = 90  # Longer than the minute between the pings of a hidden tab.
GATHER_PINGS_SECONDS = 0.2  # A ping that waits this long sets its page's countdown ahead by half of it.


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
    by_auction = defaultdict(list)
    for caller in callers:
        user = signed_in.get(caller.session_key)
        if user and user.pk == caller.user_id and not second_factor.is_missing(user):
            by_auction[caller.auction_id].append((caller, user))
    admitted: dict[Caller, Admission] = {}
    for auction_id, present in by_auction.items():
        viewers = [each for each in participants_among({user for _, user in present}, auction_id) if not each.must_sign]
        admissions = {
            viewer.user: (feeds.groups_of(viewer) | {push.person_group(viewer.user.pk)}, pulse)
            for viewer, pulse in zip(viewers, feeds.pulses(viewers), strict=True)
        }
        admitted |= {caller: admissions[user] for caller, user in present if user in admissions}
    return [admitted.get(caller, (set(), None)) for caller in callers]


_roll_call = Batcher(look_up, GATHER_PINGS_SECONDS)


class AuctionSocket(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        self.joined: set[str] = set()
        self.last_ping = 0.0
        if await self._admit() is not None:
            await self.accept()

    async def receive(self, text_data: str | None = None, bytes_data: bytes | None = None) -> None:
        """Whatever a page sends is a ping."""
        if time.monotonic() - self.last_ping >= SHORTEST_PING_SECONDS:
            self.last_ping = time.monotonic()
            await self.recheck({})

    async def disconnect(self, code: int) -> None:
        await self._join(set())

    async def dispatch(self, message: dict[str, Any]) -> None:
        # Channels would visit the database's thread before each message. Only the roll call needs a connection.
        await getattr(self, get_handler_name(message))(message)

    async def hint(self, message: dict[str, str]) -> None:
        heard = self.joined
        # The order to check again may have been lost with Redis, and a program need not ping.
        if heard and time.monotonic() - self.admitted_at > TRUSTED_SECONDS:
            await self._admit()
        if heard and heard <= self.joined:
            await self.send(message["text"])

    async def recheck(self, event: dict[str, str]) -> None:
        if (pulse := await self._admit()) is not None:
            await self.send(json.dumps({"pulse": pulse}))

    async def _admit(self) -> dict[str, Any] | None:
        groups, pulse = await self._look_up()
        self.admitted_at = time.monotonic()
        await self._join(groups)
        if pulse is None:
            await self.close()
        return pulse

    async def _look_up(self) -> Admission:
        if not self.scope["user"].is_authenticated:
            return set(), None
        auction_id = self.scope["url_route"]["kwargs"]["auction_id"]
        return await _roll_call.ask(Caller(auction_id, self.scope["user"].pk, self.scope["session"].session_key))

    async def _join(self, groups: set[str]) -> None:
        before, self.joined = self.joined, groups
        for group in before - groups:
            await self.channel_layer.group_discard(group, self.channel_name)
        for group in groups - before:
            await self.channel_layer.group_add(group, self.channel_name)


class UnknownSocket(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        await self.close()
