"""Work that must happen even if a process dies or Redis forgets it.

A job is a row, written in the transaction that needs it. It is sent to a worker after the commit, and again
whenever its lease runs out, until the job's own transaction marks it done. So every job may run twice.
"""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any, Literal, TypeVar

from django.conf import settings
from django.db import connections, transaction
from django.db.models import Case, Q, When
from django.utils.module_loading import import_string

from backbone import clock
from backbone.models import Job

Queue = Literal["live", "background"]
Function = TypeVar("Function", bound=Callable[..., None])

logger = logging.getLogger(__name__)
LONGEST_BACKOFF = {"live": 2, "background": 30}  # In leases.


@dataclass(frozen=True)
class Handler:
    function: Callable[..., None]
    queue: Queue
    lease: timedelta
    atomic: bool


_handlers: dict[str, Handler] = {}
_names: dict[Callable[..., None], str] = {}
_threads = {queue: ThreadPoolExecutor(2, thread_name_prefix=queue) for queue in ("live", "background")}
_sender_threads = {queue: ThreadPoolExecutor(1, thread_name_prefix="job-sender") for queue in _threads}


def add(
    name: str,
    function: Callable[..., None],
    *,
    queue: Queue = "background",
    lease_seconds: int = 60,
    atomic: bool = True,
) -> None:
    """Register a job under a name that stored rows keep. Slow work passes `atomic=False`, so as to hold no lock."""
    _handlers[name] = Handler(function, queue, timedelta(seconds=lease_seconds), atomic)
    _names[function] = name


def job(
    name: str, *, queue: Queue = "background", lease_seconds: int = 60, atomic: bool = True
) -> Callable[[Function], Function]:
    """`add` as a decorator, for programs outside Downtick."""

    def register(function: Function) -> Function:
        add(name, function, queue=queue, lease_seconds=lease_seconds, atomic=atomic)
        return function

    return register


def enqueue(function: Callable[..., None], **arguments: Any) -> None:
    name = _names[function]
    now = clock.now()
    row = Job.objects.create(name=name, arguments=arguments, created_at=now, lease_until=now + _handlers[name].lease)
    transaction.on_commit(partial(_send, row))


def run(job_id: str) -> None:
    waiting = Job.objects.filter(pk=job_id, done_at=None)
    with transaction.atomic():
        row = waiting.select_for_update(skip_locked=True).first()
        if row is None:
            return
        handler = _handlers[row.name]
        if handler.atomic:
            handler.function(**row.arguments)
            waiting.update(done_at=clock.now(), arguments={})
            return
        # The lease counts from here, or a job that waited long in the queue would be sent again as it runs.
        waiting.update(lease_until=max(row.lease_until, clock.now() + handler.lease))
    handler.function(**row.arguments)
    waiting.update(done_at=clock.now(), arguments={})


def run_and_release(job_id: str) -> None:
    try:
        run(job_id)
    except Exception:
        logger.exception("Job %s failed; it is sent again when its lease runs out", job_id)
    finally:
        connections.close_all()


def run_waiting() -> None:
    """Run every unfinished job here and now, those that they enqueue included."""
    while row := Job.objects.filter(done_at=None).order_by("created_at").first():
        run(str(row.pk))


def resend_expired() -> None:
    now = clock.now()
    # A job that this release does not know is left alone, and no backlog of mail gets ahead of a round.
    expired = Job.objects.filter(done_at=None, lease_until__lte=now, name__in=_handlers)
    urgent = Q(name__in=[name for name, handler in _handlers.items() if handler.queue == "live"])
    for row in expired.order_by(Case(When(urgent, then=0), default=1), "lease_until")[:100]:
        handler = _handlers[row.name]
        until = now + handler.lease * min(row.attempts + 1, LONGEST_BACKOFF[handler.queue])
        with transaction.atomic():
            # A running job holds its row, and the ticker must not wait for it.
            same = Job.objects.filter(pk=row.pk, attempts=row.attempts, done_at=None)
            if same.select_for_update(skip_locked=True).first():
                same.update(lease_until=until, attempts=row.attempts + 1)
                transaction.on_commit(partial(_send, row))


def send_to_thread(job_id: str, queue: str) -> None:
    _threads[queue].submit(run_and_release, job_id)


def _send(row: Job) -> None:
    if settings.JOB_SENDER:
        # Off this thread, so that an unreachable Redis holds up no request.
        queue = _handlers[row.name].queue
        _sender_threads[queue].submit(_deliver, import_string(settings.JOB_SENDER), str(row.pk), queue)


def _deliver(sender: Callable[[str, str], None], job_id: str, queue: str) -> None:
    try:
        sender(job_id, queue)
    except Exception as error:
        logger.warning("Job %s was not sent (%s); it is sent again when its lease runs out", job_id, error)
