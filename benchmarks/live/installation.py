"""A throwaway production installation, of which this process becomes a part."""

import os
import resource
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness.services import Postgres, Redis
from harness.stack import Stack


@dataclass(frozen=True)
class Size:
    webs: int
    crowd: int  # The bidders that confirm, rush and wait for their results.
    clients: int
    rush_seconds: int
    closes: int
    few: int  # Bidders, and rounds, early in the long auction.
    many: int


FULL = Size(webs=2, crowd=1_000, clients=50, rush_seconds=15, closes=5, few=10, many=100)
TINY = Size(webs=1, crowd=4, clients=2, rush_seconds=2, closes=1, few=2, many=3)


@dataclass(frozen=True)
class Site:
    stack: Stack
    size: Size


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
            with stack:
                yield Site(stack, size)
        finally:
            connection.close()
            connection.close_pool()  # type: ignore[attr-defined]
