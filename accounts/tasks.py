from accounts.sessions import SessionStore
from backbone import jobs, ticker


def forget_expired_sessions() -> None:
    SessionStore.clear_expired()


def tidy_sessions() -> None:
    jobs.enqueue(forget_expired_sessions)


def register() -> None:
    jobs.add("forget-expired-sessions", forget_expired_sessions)
    ticker.add(tidy_sessions, seconds=24 * 3600)
