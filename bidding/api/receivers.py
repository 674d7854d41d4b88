from typing import Any

from allauth.account.signals import password_reset

from accounts import events
from accounts.models import User
from bidding.api import tokens


def end_with_membership(person: User, **unused: Any) -> None:
    tokens.revoke_all(person=person)


def end_with_a_lost_password(user: User, **unused: Any) -> None:
    """A reset is how an account is taken back, and whoever had it may have made a token."""
    tokens.revoke_all(person=user)


def register() -> None:
    events.person_left.connect(end_with_membership)
    password_reset.connect(end_with_a_lost_password)
