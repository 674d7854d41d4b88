from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.actors import actor_of
from auction.program_access import Sight
from backbone.forms import refusals_on


def act_page(
    request: HttpRequest,
    sight: Sight,
    form: forms.Form,
    service: Callable[..., object],
    *,
    done: str,
    back: str,
    template: str = "programs/form_page.html",
    **context: Any,
) -> HttpResponse:
    """Call `service` with the form's values, and return to the program's page `back`."""
    url = reverse(f"programs:{back}", args=[sight.program.id])
    if form.is_valid():
        with refusals_on(form):
            service(actor=actor_of(request), sight=sight, **form.cleaned_data)
            messages.success(request, done)
            return redirect(url)
    return render(request, template, {"form": form, "back": url, **context})
