"""Work that must happen even if a process dies or Redis forgets it.

A job is a row, written in the transaction that needs it. It is sent to a worker after the commit, and again
whenever its lease runs out, until the job's own transaction marks it done. So every job may run twice.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
SHORTEST_CLAIM = timedelta(minutes=2)  # Longer than a slow mail server can take over one message.


@dataclass(frozen=True)
class Handler:
    function: Callable[..., None]
    queue: Queue
    lease: timedelta
    atomic: bool
    apart: bool = False


_handlers: dict[str, Handler] = {}
_names: dict[Callable[..., None], str] = {}
_threads = {name: ThreadPoolExecutor(2, thread_name_prefix=name) for name in ("live", "background", "apart")}
_in_hand: set[tuple[str, str]] = set()  # What those threads are running, or have still to run.
_in_hand_lock = threading.Lock()
_sender_threads = {queue: ThreadPoolExecutor(1, thread_name_prefix="job-sender") for queue in LONGEST_BACKOFF}


def add(
    name: str,
    function: Callable[..., None],
    *,
    queue: Queue = "background",
    lease_seconds: int = 60,
    atomic: bool = True,
    apart: bool = False,
) -> None:
    """Register a job under a name that stored rows keep.

    Slow work passes `atomic=False`, so as to hold no lock. Work that waits for another's server passes `apart=True`,
    and runs on separate threads, so that it holds up no other job when that server hangs.
    """
    _handlers[name] = Handler(function, queue, timedelta(seconds=lease_seconds), atomic, apart)
    _names[function] = name


def job(
    name: str, *, queue: Queue = "background", lease_seconds: int = 60, atomic: bool = True
) -> Callable[[Function], Function]:
    """`add` as a decorator, for programs outside Downtick."""

    def register(function: Function) -> Function:
        add(name, function, queue=queue, lease_seconds=lease_seconds, atomic=atomic)
        return function

    return register


def names_in(queue: Queue) -> list[str]:
    return [name for name, handler in _handlers.items() if handler.queue == queue]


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
        now = clock.now()
        if row.running_until and row.running_until > now:
            return
        # The lease counts from here, or a job that waited long in the queue would be sent again as it runs.
        claim = max(handler.lease, SHORTEST_CLAIM)
        waiting.update(lease_until=max(row.lease_until, now + handler.lease), running_until=now + claim)
    try:
        handler.function(**row.arguments)
    except Exception:
        waiting.update(running_until=None)
        raise
    waiting.update(done_at=clock.now(), arguments={})


def run_and_release(job_id: str) -> None:
    """What a worker does with an id."""
    with _releasing(job_id):
        apart = [name for name, handler in _handlers.items() if handler.apart]
        if Job.objects.filter(pk=job_id, name__in=apart).exists():
            _hand_to("apart", _run_apart, job_id)
        else:
            run(job_id)


def _run_apart(job_id: str) -> None:
    with _releasing(job_id):
        run(job_id)


@contextmanager
def _releasing(job_id: str) -> Iterator[None]:
    try:
        yield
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
    urgent = Q(name__in=names_in("live"))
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
    _hand_to(queue, run_and_release, job_id)


def _hand_to(threads: str, work: Callable[[str], None], job_id: str) -> None:
    """A lease may run out while its job waits its turn. The job then keeps its place, and gets no second one."""
    key = (threads, job_id)
    with _in_hand_lock:
        if key in _in_hand:
            return
        _in_hand.add(key)
    _threads[threads].submit(work, job_id).add_done_callback(lambda _: _in_hand.discard(key))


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
