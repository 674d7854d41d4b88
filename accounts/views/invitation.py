"""The page behind an invitation's link. Opening it changes nothing, since mail scanners open links too."""

from allauth.account.forms import LoginForm
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of
from accounts.forms import NewcomerForm, undertaking_field
from accounts.models import Access, Invitation
from accounts.services import invitations
from backbone.forms import posted, refusals_on


def invitation(request: HttpRequest, token: str) -> HttpResponse:
    found, actor = invitations.find(token), actor_of(request)
    if found is None:
        return render(request, "accounts/invitation.html", status=404)
    data = posted(request)
    form: forms.Form | None = None
    if actor.user and actor.user.email == found.email:
        form = _with_undertaking(forms.Form(data), found)
        if form.is_valid():
            with refusals_on(form):
                invitations.accept(actor=actor, invitation=found)
                messages.success(request, "You have accepted the invitation.")
                return redirect("auction:home")
    elif not actor.user and not invitations.holder(found.email):
        form = _with_undertaking(NewcomerForm(data, initial={"name": found.name}), found)
        if form.is_valid():
            with refusals_on(form):
                name, password = form.cleaned_data["name"], form.cleaned_data["password"]
                invitations.accept_as_newcomer(invitation=found, address=actor.address, name=name, password=password)
                return _sign_in(request, found, password)
    return render(request, "accounts/invitation.html", {"invitation": found, "form": form})


def _with_undertaking(form: forms.Form, found: Invitation) -> forms.Form:
    if found.access == Access.VIEWER:
        form.fields["undertaking"] = undertaking_field()
    return form


def _sign_in(request: HttpRequest, found: Invitation, password: str) -> HttpResponse:
    form = LoginForm({"login": found.email, "password": password}, request=request)
    return form.login(request) if form.is_valid() else redirect("account_login")
