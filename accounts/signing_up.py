"""Whose password a confirmed address gets.

Anyone can start a sign-up with somebody else's address, and the owner cannot tell whose link is in the mail. So
confirming keeps only a password that was typed in the confirming browser. Without one, the owner chooses it then.
"""

from typing import Any

from allauth.account import forms
from allauth.account.utils import user_pk_to_url_str
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest
from django.urls import reverse

from accounts.models import User

TYPED = "typed-at-sign-up"


class RememberingSignupForm(forms.SignupForm):
    def try_save(self, request: HttpRequest) -> Any:
        person, response = super().try_save(request)
        if person is None:  # The address has an account, which a second sign-up must leave as it is.
            typed = self.cleaned_data
            remember(
                request, User(email=typed["email"], name=typed["name"], password=make_password(typed["password1"]))
            )
        return person, response


def remember(request: HttpRequest, person: User) -> None:
    request.session[TYPED] = {"email": person.email.lower(), "name": person.name, "hash": person.password}


def settle_password(request: HttpRequest, person: User) -> None:
    typed = request.session.pop(TYPED, {})
    if typed.get("email") == person.email:
        person.name, person.password = typed["name"], typed["hash"]
    else:
        person.set_unusable_password()
    person.save(update_fields=["name", "password"])


def password_path(person: User) -> str:
    """The page at which this person sets their password, once."""
    key = {"uidb36": user_pk_to_url_str(person), "key": forms.default_token_generator.make_token(person)}
    return reverse("account_reset_password_from_key", kwargs=key)
