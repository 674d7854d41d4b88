from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest

from accounts.models import User


class LineField(forms.CharField):
    """A name: one line, with single spaces."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"max_length": 200, **options})

    def to_python(self, value: Any) -> str:
        return " ".join((super().to_python(value) or "").split())


class OwnNameForm(forms.Form):
    name = LineField(label="Your full name", widget=forms.TextInput({"autocomplete": "name"}))


class SignupForm(OwnNameForm):
    """allauth adds the address and the password to this."""

    field_order = ["name"]

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name = self.cleaned_data["name"]
        user.save(update_fields=["name"])


class ProfileForm(OwnNameForm):
    phone = LineField(max_length=40, required=False, help_text="Where the auction manager can reach you on the day.")


class CompanyForm(forms.Form):
    name = LineField(label="Company’s legal name")


class InviteForm(forms.Form):
    name = LineField(label="Person’s full name")
    email = forms.EmailField(label="Their email address", max_length=254)


class NewcomerForm(OwnNameForm):
    password = forms.CharField(
        label="Choose a password",
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 12 characters.",
    )
