"""Celery carries job ids and nothing else: what a job is, and whether it is done, is in the database."""

import ssl
import time
from contextlib import suppress
from functools import cache

import redis
from celery import Celery, Task, signals
from django.conf import settings
from django.db import connections

from backbone import jobs
from downtick.operations import sightings

SOCKET_LIMITS = {"socket_timeout": 5, "socket_connect_timeout": 2}
# The background jobs that wait in Redis, by when they were sent. If Redis loses them, it loses this list too.
QUEUED = "downtick:queued"
LONGEST_TRUSTED_SECONDS = 600  # A worker that dies takes along the jobs that it had fetched.
# Left alone, Celery accepts any certificate. Options in the URL, such as `ssl_ca_certs`, replace these.
VERIFIED = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}

app = Celery("downtick", broker=settings.REDIS_URL)
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,  # An expired lease is the retry.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={**SOCKET_LIMITS, "health_check_interval": 5},
    broker_use_ssl=VERIFIED if settings.REDIS_URL.startswith("rediss:") else None,
    worker_prefetch_multiplier=1,
    worker_enable_remote_control=False,
)


@signals.setup_logging.connect
def keep_our_logging(**arguments: object) -> None:
    """With this connected, Celery adds no handler of its own."""


@signals.worker_ready.connect
def forget_queued(**arguments: object) -> None:
    """The worker before this one may have died with jobs in hand."""
    with suppress(redis.RedisError):
        _redis().delete(QUEUED)


@app.task(name="downtick.run_job", bind=True)
def run_job(task: Task, job_id: str) -> None:
    if (task.request.delivery_info or {}).get("routing_key") == "background":
        with suppress(redis.RedisError):
            _redis().zrem(QUEUED, job_id)
    jobs.run_and_release(job_id)


def send(job_id: str, queue: str) -> None:
    """A background job that still waits in Redis is not queued twice. A round never waits on that guess."""
    if queue == "live":
        run_job.apply_async([job_id], queue=queue)
        return
    _redis().zremrangebyscore(QUEUED, 0, time.time() - LONGEST_TRUSTED_SECONDS)
    if _redis().zadd(QUEUED, {job_id: time.time()}, nx=True):
        try:
            run_job.apply_async([job_id], queue=queue)
        except Exception:
            _redis().zrem(QUEUED, job_id)
            raise


@cache
def _redis() -> redis.Redis:
    return redis.Redis.from_url(settings.REDIS_URL, **SOCKET_LIMITS)


@app.task(name="downtick.probe")
def probe(queue: str) -> None:
    """A worker sends this to itself through Redis, which shows that it still hears its queue."""
    try:
        sightings.report(sightings.worker(queue))
    finally:
        connections.close_all()
