"""Running servers on the test's own database."""

import threading

import pytest
from django.conf import settings as django_settings
from django.db import connection

from backbone import clock, jobs
from backbone.watchdog import Watchdog
from downtick.commands.serve import server as make_server
from harness.services import Redis, free_port, wait_until
from harness.stack import Stack
from tests.support.database import url_of_database
from tests.support.leaps import LEAPING


@pytest.fixture
def job_threads(transactional_db, settings, monkeypatch):
    """Jobs run on threads, as they do embedded. The threads end with the test."""
    pools = {name: jobs.ThreadPoolExecutor(2) for name in jobs._threads}
    monkeypatch.setattr(jobs, "_threads", pools)
    settings.JOB_SENDER = "backbone.jobs.send_to_thread"
    yield pools
    for pool in pools.values():
        pool.shutdown()


@pytest.fixture
def beats_between_leaps(monkeypatch):
    """A heartbeat that straddled a leap of the clock would read as an outage at the deadline."""
    beat, offsets = Watchdog.beat, {}

    def beat_between_leaps(watchdog):
        with LEAPING:
            if offsets.get(watchdog.id) != clock._offset:
                offsets[watchdog.id], watchdog.last_beat = clock._offset, None
            beat(watchdog)

    monkeypatch.setattr(Watchdog, "beat", beat_between_leaps)


@pytest.fixture
def server(job_threads, beats_between_leaps, settings):
    """The URL of an embedded Downtick in this process, with its ticker, jobs and sockets. `travel` moves its clock."""
    port = free_port()
    settings.SITE_URL = f"http://127.0.0.1:{port}"
    web = make_server("127.0.0.1", port)
    thread = threading.Thread(target=web.run, daemon=True)
    thread.start()
    wait_until(lambda: web.started, "the server")
    yield settings.SITE_URL
    web.should_exit = True
    thread.join(20)


@pytest.fixture
def stack(transactional_db):
    """A web process, a Celery worker and a ticker on PostgreSQL and Redis, in real time. Mark the test `stack`."""
    database_url = url_of_database(connection.settings_dict["NAME"])
    folder, patient = django_settings.DATA_DIR, {"DJANGO_SETTINGS_MODULE": "tests.support.patient_settings"}
    with Redis() as redis, Stack(folder=folder, database_url=database_url, redis_url=redis.url, **patient) as running:
        yield running
    for process in running.processes:
        print(process.log.read_text()[-3000:])  # Shown when the test fails.
