"""A throwaway production installation, of which this process becomes a part."""

import os
import resource
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

from harness.services import Postgres, Redis
from harness.stack import Stack


@dataclass(frozen=True)
class Size:
    webs: int
    crowd: int  # Bidders, each with a page open. A tenth confirm during the message, and half in the rush.
    clients: int
    message_seconds: int
    closes: int
    few: int  # Bidders, and rounds, of the short auction.
    many: int  # Bidders of the long one.
    rounds: int
    rounds_compared: int


FULL = Size(
    webs=2, crowd=1_000, clients=50, message_seconds=15, closes=3, few=10, many=100, rounds=100, rounds_compared=2
)
TINY = Size(webs=1, crowd=4, clients=2, message_seconds=3, closes=1, few=2, many=3, rounds=3, rounds_compared=1)


@dataclass(frozen=True)
class Site:
    stack: Stack
    size: Size
    exits: ExitStack  # Closed before the stack stops.
    kept: dict[str, Any] = field(default_factory=dict)  # What is slow to set up, for the next benchmark to use.

    def web_cpu_seconds(self) -> float:
        return sum(sum(psutil.Process(web.child.pid).cpu_times()[:2]) for web in self.stack.webs if web.child)


@contextmanager
def running(size: Size) -> Iterator[Site]:
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 65_536), most_files))  # As in docker-compose.yml.
    with tempfile.TemporaryDirectory(prefix="downtick-bench-") as folder, Postgres() as postgres, Redis() as redis:
        stack = Stack(
            folder=Path(folder),
            database_url=postgres.url,
            redis_url=redis.url,
            webs=size.webs,
            DJANGO_SETTINGS_MODULE="benchmarks.settings",
        )
        os.environ.update(stack.settings)
        from django.core.management import call_command
        from django.db import connection

        from downtick.boot import start_service

        start_service()
        call_command("migrate", run_syncdb=True, verbosity=0)
        try:
            with stack, ExitStack() as exits:
                yield Site(stack, size, exits)
        finally:
            connection.close()
            connection.close_pool()  # type: ignore[attr-defined]
