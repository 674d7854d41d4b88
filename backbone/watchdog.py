"""A web process's own heartbeat: what it has answered, what still waits in it, and when it stalled."""

import asyncio
import logging
import time
import uuid
from datetime import datetime, timedelta

from django.db import connection, transaction

from backbone import arrivals, clock, heartbeat
from backbone.models import Fault, WebProcess

logger = logging.getLogger(__name__)

STALL_SECONDS = 2.0  # Between two beats. Nothing is lost in a shorter one, since requests are stamped by the system.
QUIET_SECONDS = 0.02
DATABASE_SILENT_SECONDS = 3.0
MISSED_A_BEAT = timedelta(seconds=2 * heartbeat.BEAT_SECONDS)

_asking_since: float | None = None


def database_is_silent() -> bool:
    """Whether the heartbeat has been waiting for the database, so that a page need not wait too."""
    since = _asking_since
    return since is not None and time.monotonic() - since > DATABASE_SILENT_SECONDS


class Watchdog:
    """Runs in a thread that keeps its own connection, so that a full pool cannot starve it."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self.loop, self.id = loop, uuid.uuid4()
        self.last_beat: float | None = None

    def beat(self) -> None:
        global _asking_since
        began = time.monotonic()
        # A stuck event loop answers nobody.
        asyncio.run_coroutine_threadsafe(_catch_up(began), self.loop).result(heartbeat.LONGEST_GAP.total_seconds())
        waiting = arrivals.earliest_waiting()
        if connection.vendor == "postgresql":  # SQLite is slow to write only while it is busy, and can still be read.
            _asking_since = _asking_since or time.monotonic()
        heartbeat.beat()
        # Faults first: the row below may let a verdict go ahead.
        self._store_faults(began)
        state = {
            "last_beat": clock.at(began),
            "waiting": {auction_id: clock.at(at).isoformat() for auction_id, at in waiting.items()},
            "backend_pid": connection.connection.info.backend_pid if connection.vendor == "postgresql" else None,
        }
        if not WebProcess.objects.filter(pk=self.id).update(**state):
            WebProcess.objects.create(id=self.id, **state)
        self.last_beat, _asking_since = began, None
        self._bury_the_dead(clock.at(began))

    def stop(self) -> None:
        """A planned stop is no fault while another process serves."""
        global _asking_since
        _asking_since = None
        others = WebProcess.objects.exclude(pk=self.id).filter(last_beat__gte=clock.now() - heartbeat.SILENT_AFTER)
        if not arrivals.earliest_waiting() and not arrivals.failed and others.exists():
            WebProcess.objects.filter(pk=self.id).delete()

    def _store_faults(self, now: float) -> None:
        if self.last_beat is not None and now - self.last_beat > STALL_SECONDS:
            _store(Fault.Cause.STALLED, clock.at(self.last_beat), clock.at(now))
        while arrivals.failed:
            arrival, failed_at = arrivals.failed[0]
            _store(Fault.Cause.UNANSWERED, clock.at(arrival.at), clock.at(failed_at), arrival.auction_id)
            arrivals.failed.popleft()

    def _bury_the_dead(self, now: datetime) -> None:
        """No bid can be waiting in a process that has lost its connection, so no verdict need wait for it."""
        for process in WebProcess.objects.filter(last_beat__lt=now - MISSED_A_BEAT):
            if not _is_connected(process):
                with transaction.atomic():
                    _store(Fault.Cause.STOPPED, process.last_beat, now)
                    WebProcess.objects.filter(pk=process.pk, last_beat=process.last_beat).delete()


async def _catch_up(until: float) -> None:
    """Return once the server has read everything that the system had received by then."""
    while True:
        arrivals.take_oldest_read()
        await asyncio.sleep(QUIET_SECONDS)
        for _ in range(3):  # The turns of the loop in which what was read reaches the gate.
            await asyncio.sleep(0)
        if arrivals.take_oldest_read() >= until:
            return


def _store(cause: Fault.Cause, began: datetime, ended: datetime, auction_id: str | None = None) -> None:
    Fault.objects.create(began=began, ended=ended, cause=cause, auction_id=auction_id)
    logger.warning("For %.1f s, %s", (ended - began).total_seconds(), cause.label)


def _is_connected(process: WebProcess) -> bool:
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        # A process id can be used again, but not by a connection that is older than the beat.
        sql = "SELECT 1 FROM pg_stat_activity WHERE pid = %s AND backend_start < %s"
        cursor.execute(sql, [process.backend_pid, process.last_beat + timedelta(minutes=1)])
        return bool(cursor.rowcount)
