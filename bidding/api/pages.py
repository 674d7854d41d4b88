"""The API's pages for people: their tokens, and the reference."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.actors import actor_of, person_of
from backbone.forms import posted, refusals_on
from bidding.api import tokens


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="Which program it is for. Only you see this.")


@login_required
def token_list(request: HttpRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        with refusals_on(form):
            # Shown in this reply and not after a redirect, which would have to store it on the way.
            secret = tokens.issue(actor=actor_of(request), name=form.cleaned_data["name"])
    context = {"form": TokenForm() if secret else form, "secret": secret, "tokens": person_of(request).api_tokens.all()}
    return render(request, "api/tokens.html", context)


@login_required
def revoke(request: HttpRequest, token_id: UUID) -> HttpResponse:
    token = get_object_or_404(person_of(request).api_tokens, pk=token_id)
    if request.method == "POST":
        tokens.revoke(token=token)
        messages.success(request, f"The token “{token.name}” is revoked. The bids that it confirmed still stand.")
    return redirect("api:tokens")


def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api/reference.html")
