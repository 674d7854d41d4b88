"""Plain-text mail, one recipient a message, sent by a job and tried until it goes."""

import logging
from collections.abc import Iterable
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage

from backbone import jobs

logger = logging.getLogger(__name__)
NO_SUCH_MAILBOX = b"5.1."


def send(*, to: Iterable[str], subject: str, body: str, headers: dict[str, str] | None = None) -> None:
    for address in to:
        jobs.enqueue(deliver, to=address, subject=" ".join(subject.split()), body=body, headers=headers or {})


def link(path: str) -> str:
    return settings.SITE_URL + path


def deliver(*, to: str, subject: str, body: str, headers: dict[str, str]) -> None:
    try:
        EmailMessage(subject=subject, body=body, to=[to], headers=headers).send()
    except SMTPRecipientsRefused as error:
        # Other refusals, such as "relaying denied", end when the mail server is set up properly.
        if not all(answer.startswith(NO_SUCH_MAILBOX) for _, answer in error.recipients.values()):
            raise
        logger.warning("A mail was dropped, because the mail server says that its address does not exist")
