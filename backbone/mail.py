"""Plain-text mail, one recipient a message. A job tries it until it goes, is refused for good, or is too old."""

import logging
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from email.utils import format_datetime
from smtplib import SMTPRecipientsRefused, SMTPResponseException, SMTPSenderRefused
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.message import sanitize_address
from django.db import transaction
from django.db.models import QuerySet

import aliases
from backbone import clock, jobs
from backbone.models import Job, UndeliveredMail

logger = logging.getLogger(__name__)
# RFC 3463 and 7505. Of the other codes for addresses, 5.1.7 and 5.1.8 concern the sender, and 5.1.0 may.
ADDRESS_FAULT = re.compile(r"5\.(1\.(1|2|3|4|6|10)|2\.[12])\b")
TRIED_FOR = timedelta(days=4)
FEWEST_TRIES = 10  # A mail is also old if the installation was switched off, or restored from a backup.
KEPT_FOR = timedelta(days=30)
PROBE_SECONDS = 3


@dataclass(frozen=True)
class Refusal:
    cause: str
    is_address_fault: bool = False


def send(*, to: Iterable[str], subject: str, body: str, headers: dict[str, str] | None = None) -> None:
    for address in to:
        jobs.enqueue(deliver, to=address, subject=" ".join(subject.split()), body=body, headers=headers or {})


def link(path: str) -> str:
    return settings.SITE_URL + path


def deliver(*, to: str, subject: str, body: str, headers: dict[str, str]) -> None:
    try:
        EmailMessage(subject=subject, body=body, to=[to], headers=headers).send()
    except (OSError, ValueError) as error:
        refusal = refusal_in(error)
        if refusal is None:
            raise
        _give_up(refusal, to=to, subject=subject, body=body, headers=headers)


def refusal_in(error: Exception) -> Refusal | None:
    """None if another try may succeed."""
    if isinstance(error, SMTPRecipientsRefused):
        [(code, answer)] = error.recipients.values()
    elif isinstance(error, SMTPResponseException):
        code, answer = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        # A certificate that does not verify is both an OSError and a ValueError.
        return None if isinstance(error, OSError) else Refusal("The sender’s or the recipient’s address is malformed.")
    if code < 500:
        return None
    text = answer.decode(errors="replace") if isinstance(answer, bytes) else answer
    words = " ".join("".join(each if each.isprintable() else " " for each in text).split())
    # Some servers check the sender only once they have a recipient, and answer with a recipient's code.
    is_theirs = isinstance(error, SMTPRecipientsRefused) and "sender" not in words.lower()
    return Refusal(f"{code} {words}"[:300], is_theirs and bool(ADDRESS_FAULT.match(words)))


def try_envelope(recipient: str) -> None:
    """Go as far as a real mail would before its text, and raise what it would. Nothing is sent."""
    sender, to = (sanitize_address(each, "utf-8") for each in (settings.DEFAULT_FROM_EMAIL, recipient))
    with get_connection(timeout=PROBE_SECONDS) as backend:
        server = backend.connection
        server.ehlo_or_helo_if_needed()
        code, answer = server.mail(sender)
        if code != 250:
            raise SMTPSenderRefused(code, answer, sender)
        code, answer = server.rcpt(to)
        if code not in (250, 251):
            raise SMTPRecipientsRefused({to: (code, answer)})


def waiting() -> QuerySet[Job]:
    return Job.objects.filter(name="mail", done_at=None)


@transaction.atomic
def send_again(mails: QuerySet[UndeliveredMail]) -> int:
    """Each goes once, however many people ask. Its date says that it is not new."""
    found = list(mails.select_for_update().order_by("failed_at"))
    for each in found:
        headers = {"Date": format_datetime(each.failed_at), **each.headers}
        send(to=[each.to], subject=each.subject, body=each.body, headers=headers)
        each.delete()
    return len(found)


@transaction.atomic
def give_up_old() -> None:
    now = clock.now()
    refusal = Refusal(f"The mail server did not take it in {TRIED_FOR.days} days.")
    old = waiting().filter(created_at__lt=now - TRIED_FOR, attempts__gte=FEWEST_TRIES).exclude(running_until__gt=now)
    for job in old.select_for_update(skip_locked=True)[:50]:
        _give_up(refusal, **job.arguments)
        job.delete()
    UndeliveredMail.objects.filter(failed_at__lt=now - KEPT_FOR).delete()  # A text may hold a secret link.


def _give_up(refusal: Refusal, **message: Any) -> None:
    UndeliveredMail.objects.create(
        **message, cause=refusal.cause, is_address_fault=refusal.is_address_fault, failed_at=clock.now()
    )
    logger.warning("A mail was given up, and is listed for the manager under Pre-flight")


aliases.keep(__name__)
