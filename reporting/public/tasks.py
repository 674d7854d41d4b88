from backbone import jobs, ticker
from reporting.public import limits, mailing
from reporting.public.services import data_room, subscriptions


def forget_visitors() -> None:
    limits.forget_old_attempts()
    subscriptions.forget_unconfirmed()


def register() -> None:
    jobs.add("public-news", mailing.send_news)
    jobs.add("public-workbook", data_room.write_workbook, lease_seconds=600, atomic=False)
    ticker.add(forget_visitors, seconds=3600)
