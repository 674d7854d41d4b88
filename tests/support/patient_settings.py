"""Production's settings for the `stack` fixture, whose processes do not take a busy machine for an outage."""

from datetime import timedelta

from django.apps import AppConfig

from downtick.settings import *  # noqa: F403
from downtick.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, f"{__name__}.Patience"]
PATIENCE = timedelta(minutes=2)


class Patience(AppConfig):
    """The real limits are held by tests/bidding/test_stalls.py, and by the drill, which stalls processes on purpose."""

    name = "tests.support"

    def ready(self):
        from backbone import arrivals, heartbeat, watchdog

        heartbeat.LONGEST_GAP = heartbeat.SILENT_AFTER = PATIENCE
        watchdog.STALL_SECONDS = watchdog.DATABASE_SILENT_SECONDS = arrivals.HELD_UP_SECONDS = PATIENCE.total_seconds()
