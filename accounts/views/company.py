"""A supplier's own people."""

from typing import Any
from uuid import UUID

from allauth.core import ratelimit
from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from accounts.actors import actor_of, person_of
from accounts.forms import AccessForm, ColleagueForm, CompanyForm
from accounts.models import Company
from accounts.services import companies, invitations
from backbone.errors import DomainError
from backbone.forms import posted, refusals_on


@login_required
def create(request: HttpRequest) -> HttpResponse:
    person = person_of(request)
    if person.is_official:
        raise Http404
    if person.company_id:
        return redirect("accounts:account")
    form = CompanyForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            companies.create_company(actor=actor_of(request), **form.cleaned_data)
            messages.success(request, "Your company is added. You can invite colleagues from your account page.")
            return redirect("auction:home")
    intro = "If a colleague has already added it, ask them for an invitation instead: you can belong to one only."
    return _page(request, form, heading="Add your company", intro=intro, button="Add the company")


@login_required
def invite(request: HttpRequest) -> HttpResponse:
    company = _administered(request)
    form = ColleagueForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            if not ratelimit.consume(request, action="invite"):
                raise DomainError("You have sent many invitations. Try again in an hour.")
            sent = invitations.invite_to_company(actor=actor_of(request), company=company, **form.cleaned_data)
            messages.success(request, f"An invitation is on its way to {sent.email}.")
            return redirect("accounts:account")
    intro = f"Their role decides what they can do for {company}. An administrator can change it later."
    return _page(request, form, heading="Invite a colleague", intro=intro, button="Send the invitation")


@login_required
def withdraw(request: HttpRequest, invitation_id: UUID) -> HttpResponse:
    invitation = get_object_or_404(_administered(request).invitations, pk=invitation_id)
    if request.method == "POST":
        invitation.delete()
        messages.success(request, f"The invitation to {invitation.email} is withdrawn.")
    return redirect("accounts:account")


@login_required
def remove(request: HttpRequest, person_id: UUID) -> HttpResponse:
    company = _administered(request)
    person = get_object_or_404(company.people, pk=person_id)
    form = forms.Form(posted(request))
    if form.is_valid():
        with refusals_on(form):
            companies.remove_person(actor=actor_of(request), company=company, person=person)
            messages.success(request, f"{person} no longer acts for {company}.")
            if person == request.user:
                request.session.flush()
            return redirect("accounts:account")
    intro = "They are signed out everywhere at once, and invitations that they sent stop working. Their bids stand."
    effects = companies.effects_of_leaving(company, person)
    button = f"Remove from {company}"
    return _page(request, form, heading=f"Remove {person}", intro=intro, effects=effects, button=button, danger=True)


@login_required
def change_access(request: HttpRequest, person_id: UUID) -> HttpResponse:
    company = _administered(request)
    person = get_object_or_404(company.people, pk=person_id)
    form = AccessForm(posted(request), initial={"access": person.access})
    if form.is_valid():
        with refusals_on(form):
            companies.change_access(actor=actor_of(request), company=company, person=person, **form.cleaned_data)
            messages.success(request, f"{person} is {companies.WITH_ARTICLE[person.access]}.")
            return redirect("accounts:account")
    intro = "It holds at once, for their API tokens too. Their bids stand, and invitations that they sent stop working."
    return _page(request, form, heading=f"The role of {person}", intro=intro, button="Save the role")


@login_required
def rename(request: HttpRequest) -> HttpResponse:
    company = _administered(request)
    form = CompanyForm(posted(request), initial={"name": company.name})
    if form.is_valid():
        with refusals_on(form):
            companies.rename(actor=actor_of(request), company=company, **form.cleaned_data)
            messages.success(request, f"Your company's name is {company}.")
            return redirect("accounts:account")
        company.refresh_from_db()
    intro = "Your colleagues are told, and so is the manager of each auction that you take part in. Signed forms stay."
    return _page(request, form, heading="Correct your company's name", intro=intro, button="Save the name")


@login_required
def leave(request: HttpRequest) -> HttpResponse:
    company, form, onward = _own_company(request), forms.Form(posted(request)), request.GET.get("next", "")
    if form.is_valid():
        with refusals_on(form):
            companies.leave(actor=actor_of(request), company=company)
            messages.success(request, f"You have left {company}.")
            return redirect(onward if url_has_allowed_host_and_scheme(onward, None) else "accounts:account")
    intro = "You keep your account, and can then accept another company's invitation or add a company."
    effects = companies.effects_of_leaving(company, person_of(request))
    if company.people.count() == 1:
        effects.insert(0, f"You are the last person of {company}, so nobody can act for it again.")
    return _page(request, form, heading=f"Leave {company}", intro=intro, effects=effects, button="Leave", danger=True)


def _own_company(request: HttpRequest) -> Company:
    if company := person_of(request).company:
        return company
    raise Http404


def _administered(request: HttpRequest) -> Company:
    if not person_of(request).is_administrator:
        raise Http404
    return _own_company(request)


def _page(request: HttpRequest, form: forms.Form, **context: Any) -> HttpResponse:
    return render(request, "accounts/form_page.html", {"form": form, **context})
