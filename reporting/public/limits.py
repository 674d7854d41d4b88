"""Limits on the forms that anyone may use. They are counted in the database, so all processes share them."""

import ipaddress
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from django.utils.crypto import salted_hmac

from backbone import clock, locks
from reporting.public.models import Attempt

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    within: timedelta

    def admit(self, subject: object) -> bool:
        """Count one use by `subject`, unless it has had its share. Needs a transaction."""
        key = UUID(bytes=salted_hmac(self.name, str(subject), algorithm="sha256").digest()[:16])
        locks.alone(key)
        now = clock.now()
        if Attempt.objects.filter(key=key, at__gt=now - self.within).count() >= self.most:
            return False
        Attempt.objects.create(key=key, at=now)
        return True


QUESTIONS_A_SENDER = Limit("questions-sender", 10, HOUR)
VISITOR_QUESTIONS_AN_AUCTION = Limit("questions-auction", 200, DAY)
SUBSCRIPTIONS_A_NETWORK = Limit("subscriptions-network", 10, HOUR)
SUBSCRIPTIONS_AN_AUCTION = Limit("subscriptions-auction", 300, HOUR)
CONFIRMATIONS_A_MAILBOX = Limit("confirmations-mailbox", 5, DAY)


def network_of(address: str) -> str:
    """One IPv6 customer holds a whole /64."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or int(parsed) >> 64)


def forget_old_attempts() -> None:
    Attempt.objects.filter(at__lt=clock.now() - DAY).delete()
