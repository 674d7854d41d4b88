"""The page behind an invitation's link. Opening it changes nothing, since mail scanners open links too."""

from allauth.account.forms import LoginForm
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of
from accounts.forms import NewcomerForm
from accounts.models import Invitation
from accounts.services import invitations
from backbone.forms import posted, refusals_on


def invitation(request: HttpRequest, token: str) -> HttpResponse:
    found, actor = invitations.find(token), actor_of(request)
    if found is None:
        return render(request, "accounts/invitation.html", status=404)
    data = posted(request)
    form: forms.Form | None = None
    if actor.user and actor.user.email == found.email:
        form = forms.Form(data)
        if form.is_valid():
            with refusals_on(form):
                invitations.accept(actor=actor, invitation=found)
                messages.success(request, "You have accepted the invitation.")
                return redirect("auction:home")
    elif not actor.user and not invitations.holder(found.email):
        form = NewcomerForm(data, initial={"name": found.name})
        if form.is_valid():
            with refusals_on(form):
                invitations.accept_as_newcomer(invitation=found, address=actor.address, **form.cleaned_data)
                return _sign_in(request, found, form.cleaned_data["password"])
    return render(request, "accounts/invitation.html", {"invitation": found, "form": form})


def _sign_in(request: HttpRequest, found: Invitation, password: str) -> HttpResponse:
    form = LoginForm({"login": found.email, "password": password}, request=request)
    return form.login(request) if form.is_valid() else redirect("account_login")
