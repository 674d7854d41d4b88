"""Hints to open pages, sent after the commit. One that is lost costs a delay and nothing else."""

import asyncio
import json
import logging
import threading
from collections.abc import Callable, Coroutine, Iterable
from functools import cache
from typing import Any

from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction

Event = dict[str, str]

GATHER_SECONDS = 0.2
LONGEST_SEND_SECONDS = 10

logger = logging.getLogger(__name__)
_gathering: dict[tuple[asyncio.AbstractEventLoop, str], Event] = {}
_server_loop: asyncio.AbstractEventLoop | None = None


def use_loop(loop: asyncio.AbstractEventLoop | None) -> None:
    """A web process sends through its own event loop, since the in-memory layer is not thread-safe."""
    global _server_loop
    _server_loop = loop


def send(messages: Iterable[tuple[str, dict[str, Any]]]) -> None:
    """Send each (group, payload) to the group's sockets."""
    _after_commit(_deliver, [(group, _hint(payload)) for group, payload in messages])


def send_gathered(group: str, payload: dict[str, Any]) -> None:
    """For a group that hears of every bid: of the hints that come close together, only the last goes out."""
    _after_commit(_deliver_last, group, _hint(payload))


def recheck(groups: Iterable[str]) -> None:
    """Have the groups' sockets check again that they may be open."""
    _after_commit(_deliver, [(group, {"type": "recheck"}) for group in groups])


def person_group(user_id: object) -> str:
    return f"person.{user_id}"


def _hint(payload: dict[str, Any]) -> Event:
    return {"type": "hint", "text": json.dumps(payload)}


def _after_commit(deliver: Callable[..., Coroutine[Any, Any, None]], *arguments: Any) -> None:
    def start() -> None:
        loop = _server_loop or (None if settings.EMBEDDED else own_loop())
        if loop is not None:
            asyncio.run_coroutine_threadsafe(deliver(*arguments), loop)

    transaction.on_commit(start, robust=True)


@cache
def own_loop() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="push", daemon=True).start()
    return loop


async def _deliver(events: list[tuple[str, Event]]) -> None:
    layer = get_channel_layer()
    try:
        for group, event in events:
            # Sends take turns on one connection, so the socket's own limit does not bound this wait.
            async with asyncio.timeout(LONGEST_SEND_SECONDS):
                await layer.group_send(group, event)
    except Exception as error:
        logger.warning("A push was lost (%s); pages catch up by themselves", error)


async def _deliver_last(group: str, event: Event) -> None:
    key = (asyncio.get_running_loop(), group)
    is_first, _gathering[key] = key not in _gathering, event
    if is_first:
        await asyncio.sleep(GATHER_SECONDS)
        await _deliver([(group, _gathering.pop(key))])
