"""Prometheus metrics. No label names an auction, a company or a person."""

import time
from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from django.db import Error, connection
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from prometheus_client import CollectorRegistry, Gauge, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from auction.models import Auction
from backbone import clock, heartbeat
from backbone.middleware import View
from backbone.models import Job, WebProcess
from bidding.models import Round
from bidding.window import OUTAGE
from downtick import visits
from downtick.operations import stuck
from downtick.operations.database import database_answers
from downtick.operations.models import Sighting
from downtick.refusals import Application, Message, Receive, Send

registry = CollectorRegistry()
ProcessCollector(registry=registry)
requests = Histogram(
    "downtick_request_seconds",
    "Time to answer a request",
    ["route", "status"],
    buckets=(0.05, 0.1, 0.25, 0.5, 1, 2.5, 10),
    registry=registry,
)
sockets = Gauge("downtick_sockets", "Sockets open on this process", registry=registry)
registry.register(visits.shed)


def timing_requests(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        route = request.resolver_match.view_name if request.resolver_match else "other"
        requests.labels(route, f"{response.status_code // 100}xx").observe(time.monotonic() - started)
        return response

    return middleware


def counting_sockets(application: Application) -> Application:
    async def counted(scope: Message, receive: Receive, send: Send) -> None:
        with sockets.track_inprogress():
            await application(scope, receive, send)

    return counted


class Installation(Collector):
    """Read from the database at each scrape, so every web process gives the same."""

    def collect(self) -> Iterator[GaugeMetricFamily]:
        try:
            found = list(self._read()) if database_answers() else []
        except Error:
            found = []
        yield _gauge("database_up", "Whether the database answers", bool(found))
        yield from found
        if pool := getattr(connection, "pool", None):
            yield _gauge("pool_waiting", "Requests that wait for a connection", pool.get_stats()["requests_waiting"])

    def _read(self) -> Iterator[GaugeMetricFamily]:
        now = clock.now()

        def age(moment: datetime | None) -> float:
            return max(0.0, (now - moment).total_seconds()) if moment else 0.0

        jobs = Job.objects.filter(done_at=None).aggregate(count=Count("pk"), oldest=Min("created_at"))
        yield _gauge("jobs_waiting", "Jobs not yet done", jobs["count"])
        yield _gauge("oldest_job_seconds", "Age of the oldest job not yet done", age(jobs["oldest"]))
        waits = stuck.find()
        longest = waits[0].seconds if waits else 0
        yield _gauge("overdue_seconds", "How long a deadline has waited for its verdict, or bids for results", longest)
        causes = Counter(each.cause() for each in waits if each.is_long)
        by_cause = GaugeMetricFamily("downtick_stuck_auctions", "Auctions that should have moved on", labels=["cause"])
        for cause in stuck.CAUSES:
            by_cause.add_metric([cause.name], causes[cause])
        yield by_cause
        silent = WebProcess.objects.filter(last_beat__lt=now - heartbeat.SILENT_AFTER).count()
        yield _gauge("silent_web_processes", "Web processes that are connected and do not answer", silent)
        stopped = Round.objects.filter(is_current=True, pause=Round.Pause.OUTAGE).count()
        for model in stuck.window_models():
            stopped += model.objects.filter(auction__status=Auction.Status.LIVE, timeout_reason=OUTAGE).count()
        yield _gauge("outage_time_outs", "Auctions that wait for their manager after an outage", stopped)
        seen = GaugeMetricFamily("downtick_last_seen_seconds", "Time since a part last worked", labels=["part"])
        for sighting in Sighting.objects.all():
            seen.add_metric([sighting.part], age(sighting.at))
        yield seen


registry.register(Installation())


def exposition() -> bytes:
    return generate_latest(registry)


def _gauge(name: str, summary: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"downtick_{name}", summary, value=value)
