from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest

from accounts.models import Access, User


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


class AccessForm(forms.Form):
    access = forms.ChoiceField(
        label="Role",
        widget=forms.RadioSelect,
        choices=[
            (Access.ADMINISTRATOR, "Administrator: as a trader, and also sets limits and manages people"),
            (Access.TRADER, "Trader: applies, bids, approves colleagues’ bids and signs"),
            (Access.VIEWER, "Viewer: sees everything of the company’s, and changes nothing"),
        ],
    )


class InviteForm(forms.Form):
    name = LineField(label="Person’s full name")
    email = forms.EmailField(label="Their email address", max_length=254)


class ColleagueForm(AccessForm, InviteForm):
    def __init__(self, data: Any = None) -> None:
        super().__init__(data, initial={"access": Access.TRADER})
        self.fields["access"].required = False

    def clean_access(self) -> str:
        """A program that names no role invites a colleague with every right."""
        return str(self.cleaned_data["access"] or Access.ADMINISTRATOR)


def undertaking_field() -> forms.Field:
    return forms.BooleanField(
        label="I give the confidentiality undertaking",
        help_text="I am bound by my company’s certifications of confidentiality, as those who bid for it are. I will "
        "tell nobody outside it of its applications, its bids or what an auction reports to it.",
        error_messages={"required": "A viewer must give this undertaking."},
    )


class NewcomerForm(OwnNameForm):
    password = forms.CharField(
        label="Choose a password",
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 12 characters.",
    )
