"""The API's pages for people: their tokens, and the reference."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.actors import actor_of, person_of
from accounts.models import User
from auction.models import Auction
from backbone.forms import posted, refusals_on
from bidding.api import tokens
from bidding.api.models import Token


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="Which program it is for. Your company sees this.")
    rights = forms.ChoiceField(
        label="It may", required=False, initial="read", choices=[("read", "Only read"), ("bid", "Read and bid")]
    )
    auction = forms.ModelChoiceField(Auction.objects.none(), label="In", required=False, empty_label="Every auction")
    days = forms.TypedChoiceField(
        label="It expires",
        required=False,
        initial=90,
        coerce=int,
        empty_value=None,
        choices=[(1, "After a day"), *((days, f"After {days} days") for days in (7, 30, 90, 365)), ("", "Never")],
    )

    def __init__(self, *arguments: Any, person: User | None = None, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if person is None:
            return
        held_to: Any = self.fields["auction"]
        held_to.queryset = Auction.objects.filter(seats__company__people=person).order_by("-created_at")
        if not person.may_bid:
            del self.fields["rights"]

    def terms(self) -> dict[str, Any]:
        """A program that sends only a name gets a token with all of its person's rights."""
        given = dict(self.cleaned_data)
        return {"may_bid": given.pop("rights", "read") != "read", **given}


@login_required
def token_list(request: HttpRequest) -> HttpResponse:
    person = person_of(request)
    form, secret = TokenForm(posted(request), person=person), None
    if form.is_valid():
        with refusals_on(form):
            # Shown in this reply and not after a redirect, which would have to store it on the way.
            secret = tokens.issue(actor=actor_of(request), **form.terms())
    context = {
        "form": TokenForm(person=person) if secret else form,
        "secret": secret,
        "tokens": _overseen(person),
    }
    return render(request, "api/tokens.html", context)


@login_required
def revoke(request: HttpRequest, token_id: UUID) -> HttpResponse:
    token = get_object_or_404(_overseen(person_of(request)), pk=token_id)
    if request.method == "POST":
        tokens.revoke(token=token, actor=actor_of(request))
        messages.success(request, f"The token “{token.name}” is revoked. The bids that it confirmed still stand.")
    return redirect("api:tokens")


def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html")


def _overseen(person: User) -> QuerySet[Token]:
    """An administrator sees and revokes colleagues' tokens too."""
    found = Token.objects.filter(company__people=person) if person.is_administrator else person.api_tokens.all()
    return found.select_related("user", "auction")
