"""A person's own account and sessions."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts import sessions
from accounts.actors import person_of
from accounts.forms import ProfileForm
from accounts.models import MOST_PEOPLE, MOST_VIEWERS, User
from backbone import clock
from backbone.forms import posted


@login_required
def account(request: HttpRequest) -> HttpResponse:
    person = person_of(request)
    form = ProfileForm(posted(request), initial={"name": person.name, "phone": person.phone})
    if form.is_valid():
        User.objects.filter(pk=person.pk).update(**form.cleaned_data)
        messages.success(request, "Your details are saved.")
        return redirect("accounts:account")
    context = {
        "form": form,
        "sign_ins": sessions.sign_ins(person),
        "most_people": MOST_PEOPLE,
        "most_viewers": MOST_VIEWERS,
    }
    if person.company:
        context["people"] = person.company.people.order_by("name")
        context["invitations"] = person.company.invitations.filter(expires_at__gt=clock.now()).order_by("name")
    return render(request, "accounts/account.html", context)


@login_required
def end_sessions(request: HttpRequest) -> HttpResponse:
    person, chosen = person_of(request), request.POST.get("session")
    if chosen:
        others = [each for each in sessions.sign_ins(person) if each.key != request.session.session_key]
        person.sessions.filter(pk__in=[each.key for each in others if chosen in (each.handle, "others")]).delete()
        messages.success(request, "You are signed out there, and its open pages have stopped updating.")
    return redirect("accounts:account")
