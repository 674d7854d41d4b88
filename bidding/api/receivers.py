from typing import Any

from allauth.account.signals import password_reset
from django.dispatch import receiver

from accounts import events
from accounts.models import User
from bidding.api import tokens


@receiver(events.person_left)
def end_with_membership(person: User, **unused: Any) -> None:
    tokens.revoke_all(person=person)


@receiver(password_reset)
def end_with_a_lost_password(user: User, **unused: Any) -> None:
    """A reset is how an account is taken back, and whoever had it may have made a token."""
    tokens.revoke_all(person=user)
