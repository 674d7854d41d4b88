"""Celery carries job ids and nothing else: what a job is, and whether it is done, is in the database."""

from celery import Celery
from django.conf import settings

from backbone import jobs

app = Celery("downtick", broker=settings.REDIS_URL)
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,  # An expired lease is the retry.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_timeout": 5, "socket_connect_timeout": 2, "health_check_interval": 5},
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    worker_enable_remote_control=False,
)


@app.task(name="downtick.run_job")
def run_job(job_id: str) -> None:
    jobs.run_and_release(job_id)


def send(job_id: str, queue: str) -> None:
    run_job.apply_async([job_id], queue=queue)
