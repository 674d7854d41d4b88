import json
import logging
import threading
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client

from backbone import clock, jobs, mail
from backbone.models import Job
from downtick.logs import JsonFormatter
from downtick.operations import database, preflight, sightings
from downtick.operations.models import Sighting
from harness.services import free_port
from tests.support.world import signed_in


def levels():
    return {finding.name: finding.level for finding in preflight.findings()}


def test_the_preflight_page_notices_each_fault(world, settings, mailoutbox):
    manager, url = signed_in(world.manager), world.url("operations:preflight")
    assert "never been seen" in manager.get(url).text
    manager.post(url)
    jobs.run_waiting()
    assert mailoutbox[-1].to == [world.manager.email]

    settings.EMBEDDED, settings.REDIS_URL = False, f"redis://127.0.0.1:{free_port()}"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    for part in (sightings.TICKER, sightings.BACKUP, sightings.worker("live")):
        sightings.note(part)
    good = {"Ticker", "Worker for rounds", "Jobs", "Clocks", "Last backup", "Signing key"}
    assert {levels()[name] for name in good} == {"good"}
    assert {levels()[name] for name in ("Worker for mail and reports", "Redis", "Mail")} == {"bad"}

    Sighting.objects.filter(part=sightings.TICKER).update(drift=-5)
    assert levels()["Clocks"] == "warn"
    mail.send(to=["a@example.com"], subject="Stuck", body="")
    with clock.shifted(timedelta(hours=25)):
        assert {name for name in good if levels()[name] == "good"} == {"Signing key"}


def test_readiness_needs_the_latest_migrations(client, db):
    assert client.get("/ready/").status_code == 200
    MigrationRecorder.Migration.objects.filter(app="operations").delete()
    assert (client.get("/ready/").status_code, client.get("/health/").status_code) == (503, 200)


def test_metrics_need_their_token_and_name_nobody(world, client, settings):
    assert client.get("/metrics/", headers={"Authorization": "Bearer "}).status_code == 404
    settings.METRICS_TOKEN = "token"
    assert client.get("/metrics/", headers={"Authorization": "Bearer other"}).status_code == 404
    signed_in(world.bidder).get(world.url("auction:pulse"))
    sightings.note(sightings.TICKER)
    text = client.get("/metrics/", headers={"Authorization": "Bearer token"}).text
    for expected in ('route="auction:pulse",status="2xx"', "downtick_database_up 1.0", 'part="ticker"'):
        assert expected in text
    assert str(world.auction.id) not in text and str(world.bidder.company_id) not in text


def test_metrics_answer_while_the_database_hangs_and_ask_it_only_once(db, client, settings, monkeypatch):
    settings.METRICS_TOKEN, thawed, asked = "token", threading.Event(), []
    monkeypatch.setattr(database, "PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(database, "_ask", lambda: (asked.append(1), thawed.wait(60)))
    try:
        scrapes = [client.get("/metrics/", headers={"Authorization": "Bearer token"}).text for _ in range(3)]
    finally:
        thawed.set()
    assert all("downtick_database_up 0.0" in each for each in scrapes) and len(asked) == 1


@pytest.mark.parametrize(("error", "status"), [(ValueError, 500), (OperationalError, 503)])
def test_a_fault_is_logged_without_its_path_or_its_text(world, monkeypatch, caplog, error, status):
    def fail(*arguments, **options):
        raise error("74.20")

    monkeypatch.setattr("bidding.api.base.viewer_or_404", fail)
    browser = Client(raise_request_exception=False)
    browser.force_login(world.bidder)
    reply = browser.get(world.url("api:state"))
    assert reply.status_code == status and "safe to repeat" in reply.json()["sentence"]
    (line,) = map(JsonFormatter().format, caplog.records)
    assert "74.20" not in line and str(world.auction.id) not in line
    told = json.loads(line)
    assert told["route"] == "api/v1/auctions/<uuid:auction_id>/" and told["error"].endswith(error.__name__)
    assert told["frames"][-1].endswith(" fail")


@pytest.mark.parametrize(
    ("name", "message", "arguments"),
    [
        ("django.security.csrf", "Forbidden (%s): %s", ("no cookie", "/account/invitation/SECRET/")),
        ("library", "GET /accounts/password/reset/key/SECRET/ failed", None),
        ("library", "token dt_SECRET0123456789abcdef is bad", None),
        ("asyncio", "Task exception\nfuture: <Task exception=ValueError(SECRET)>", None),
        ("celery", "Task %(name)s raised %(exc)r", ({"name": "x", "exc": "SECRET"},)),
        ("backbone.jobs", "Job failed (%s)", (KeyError("SECRET"),)),
        ("library", ValueError("SECRET"), None),
    ],
)
def test_no_logger_writes_what_it_was_handed(name, message, arguments):
    line = JsonFormatter().format(logging.LogRecord(name, logging.ERROR, "", 0, message, arguments, None))
    assert "SECRET" not in line and json.loads(line)["message"]


def test_no_backlog_and_no_unknown_job_holds_up_a_round(db, monkeypatch, django_capture_on_commit_callbacks):
    sent, now = [], clock.now()
    monkeypatch.setattr(jobs, "_send", lambda row: sent.append(row.name))
    names = ["from-another-release", *["mail"] * 100, "clear-round"]
    Job.objects.bulk_create(
        Job(name=name, created_at=now, lease_until=now - timedelta(seconds=200 - n)) for n, name in enumerate(names)
    )
    with django_capture_on_commit_callbacks(execute=True):
        jobs.resend_expired()
    assert sent[0] == "clear-round"
