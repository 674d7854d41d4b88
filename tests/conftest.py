import inspect
import os
import shutil
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.db import connection
from django.utils import timezone
from hypothesis import settings as hypothesis_settings

from backbone import clock
from backbone.models import Uptime, WebProcess
from bidding.portal import history, turns
from harness.services import chromium_path, postgres_bin
from tests.support import snapshots
from tests.support.leaps import LEAPING
from tests.support.world import World

pytest_plugins = [
    "tests.support.browser",
    "tests.support.database",
    "tests.support.scheduling",
    "tests.support.servers",
    "tests.support.smtp",
    "tests.support.verifiers",
]
hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


def pytest_runtest_setup(item):
    on_postgres = connection.vendor == "postgresql"
    needs = {
        "postgres": (on_postgres, "PostgreSQL"),
        "stack": (on_postgres and postgres_bin() and shutil.which("redis-server"), "PostgreSQL and Redis"),
        "browser": (chromium_path(), "Chromium"),
    }
    for marker, (present, what) in needs.items():
        if item.get_closest_marker(marker) and not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


@pytest.fixture(autouse=True)
def clean_process(request, monkeypatch):
    is_patched = "settings" in request.fixturenames or "monkeypatch" in inspect.signature(request.function).parameters
    monkeypatch.setattr(snapshots, "is_allowed", not is_patched)
    for by_id in (turns._past, history._price_chart):  # Copies of one snapshot share their ids.
        by_id.cache_clear()
    monkeypatch.setattr(clock, "_offset", timedelta())
    timezone.deactivate()
    cache.clear()


@pytest.fixture
def travel(db):
    """`travel(minutes=5)` or `travel(to=moment)` moves the clock. The web stays up meanwhile, unless `outage=True`."""

    def move(to=None, outage=False, **span):
        now = clock.now()
        step = to - now if to else timedelta(**span)
        # Cover the leap first, or a running ticker could catch the gap.
        Uptime.objects.create(started_at=now - timedelta(days=1), last_beat=now if outage else now + step)
        with LEAPING:
            if not outage:
                WebProcess.objects.all().delete()
            clock._offset += step
        if not outage:
            Uptime.objects.create(started_at=now, last_beat=clock.now() + timedelta(seconds=5))

    return move


@pytest.fixture
def make_world(db):
    return World


@pytest.fixture
def world(db):
    return World()
