"""Plain-text mail, one recipient a message, sent by a job and tried until it goes."""

from collections.abc import Iterable

from django.conf import settings
from django.core.mail import EmailMessage

from backbone import jobs


def send(*, to: Iterable[str], subject: str, body: str, headers: dict[str, str] | None = None) -> None:
    for address in to:
        jobs.enqueue(deliver, to=address, subject=" ".join(subject.split()), body=body, headers=headers or {})


def link(path: str) -> str:
    return settings.SITE_URL + path


@jobs.job("mail", lease_seconds=30, atomic=False)
def deliver(*, to: str, subject: str, body: str, headers: dict[str, str]) -> None:
    EmailMessage(subject=subject, body=body, to=[to], headers=headers).send()
