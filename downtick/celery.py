"""Celery carries job ids and nothing else: what a job is, and whether it is done, is in the database."""

from celery import Celery, signals
from django.conf import settings
from django.db import connections

from backbone import jobs
from downtick.operations import sightings

app = Celery("downtick", broker=settings.REDIS_URL)
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,  # An expired lease is the retry.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2, "health_check_interval": 5},
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
)


@signals.setup_logging.connect
def keep_our_logging(**arguments: object) -> None:
    """With this connected, Celery adds no handler of its own."""


@app.task(name="downtick.run_job")
def run_job(job_id: str) -> None:
    jobs.run_and_release(job_id)


def send(job_id: str, queue: str) -> None:
    run_job.apply_async([job_id], queue=queue)


@app.task(name="downtick.probe")
def probe(queue: str) -> None:
    """A worker sends this to itself through Redis, which shows that it still hears its queue."""
    try:
        sightings.report(sightings.worker(queue))
    finally:
        connections.close_all()
