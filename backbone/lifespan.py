"""What runs beside a web process: its heartbeat and, when embedded, the ticker."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from typing import Any

from django.conf import settings

from backbone import heartbeat, push, ticker
from backbone.watchdog import Watchdog


async def lifespan(
    scope: dict[str, Any], receive: Callable[[], Awaitable[Any]], send: Callable[[dict[str, str]], Awaitable[None]]
) -> None:
    await receive()
    loop = asyncio.get_running_loop()
    push.use_loop(loop)
    stop, watchdog = threading.Event(), Watchdog(loop)
    chores: list[tuple[Callable[[], None], float]] = [(watchdog.beat, heartbeat.BEAT_SECONDS)]
    if settings.EMBEDDED:
        chores.append((ticker.tick, ticker.TICK_SECONDS))
    threads = [threading.Thread(target=ticker.repeat, args=(*chore, stop), daemon=True) for chore in chores]
    for thread in threads:
        thread.start()
    await send({"type": "lifespan.startup.complete"})

    await receive()
    stop.set()
    for thread in threads:
        await asyncio.to_thread(thread.join, 5)
    leaving = threading.Thread(target=ticker.once, args=[watchdog.stop], daemon=True)
    leaving.start()
    await asyncio.to_thread(leaving.join, 2)
    push.use_loop(None)
    await send({"type": "lifespan.shutdown.complete"})
