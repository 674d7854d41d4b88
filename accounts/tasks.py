from accounts.sessions import SessionStore
from backbone import jobs, ticker


@jobs.job("forget-expired-sessions")
def forget_expired_sessions() -> None:
    SessionStore.clear_expired()


@ticker.every(24 * 3600)
def tidy_sessions() -> None:
    jobs.enqueue(forget_expired_sessions)
