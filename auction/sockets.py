"""The one socket of an auction's pages. It carries hints and the time; nothing is changed through it."""

import json
import time
from importlib import import_module
from typing import Any

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings

from accounts import second_factor
from accounts.models import User
from auction import feeds
from auction.access import PARTICIPANTS, find_viewer
from backbone import push

SHORTEST_PING_SECONDS = 1.0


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

    async def hint(self, event: dict[str, str]) -> None:
        if self.joined:
            await self.send(event["text"])

    async def recheck(self, event: dict[str, str]) -> None:
        if (pulse := await self._admit()) is not None:
            await self.send(json.dumps({"pulse": pulse}))

    async def _admit(self) -> dict[str, Any] | None:
        groups, pulse = await database_sync_to_async(self._look_up)()
        await self._join(groups)
        if pulse is None:
            await self.close()
        return pulse

    def _look_up(self) -> tuple[set[str], dict[str, Any] | None]:
        sessions = import_module(settings.SESSION_ENGINE).SessionStore()
        user = User.objects.filter(pk=self.scope["user"].pk, is_active=True).first()
        if user is None or second_factor.is_missing(user) or not sessions.exists(self.scope["session"].session_key):
            return set(), None
        viewer = find_viewer(user, self.scope["url_route"]["kwargs"]["auction_id"])
        if viewer is None or viewer.role not in PARTICIPANTS or viewer.must_sign:
            return set(), None
        return feeds.groups_of(viewer) | {push.person_group(user.pk)}, feeds.pulse(viewer)

    async def _join(self, groups: set[str]) -> None:
        before, self.joined = self.joined, groups
        for group in before - groups:
            await self.channel_layer.group_discard(group, self.channel_name)
        for group in groups - before:
            await self.channel_layer.group_add(group, self.channel_name)


class UnknownSocket(AsyncWebsocketConsumer):
    async def connect(self) -> None:
        await self.close()
