"""Asking whether the database or Redis answers, without waiting as long as a query would."""

import threading
from concurrent.futures import Future

import redis
from django.conf import settings
from django.db import connection

PATIENCE_SECONDS = 3

_lock = threading.Lock()
_answer: Future[bool] | None = None


def database_answers() -> bool:
    """Callers share the question that is under way, so a frozen database ties up one thread and one connection."""
    global _answer
    with _lock:
        if _answer is None or _answer.done():
            _answer = Future()
            threading.Thread(target=_find_out, args=[_answer], name="database-probe", daemon=True).start()
        answer = _answer
    try:
        return answer.result(PATIENCE_SECONDS)
    except TimeoutError:
        return False


def _find_out(answer: Future[bool]) -> None:
    try:
        _ask()
    except Exception:
        answer.set_result(False)
    else:
        answer.set_result(True)


def _ask() -> None:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    finally:
        connection.close()


def redis_answers(seconds: float) -> bool:
    try:
        with redis.Redis.from_url(settings.REDIS_URL, socket_timeout=seconds, socket_connect_timeout=seconds) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False
