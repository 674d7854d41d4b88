"""What the pages of contracts share."""

import hashlib
from collections.abc import Callable, Iterable
from datetime import date
from functools import wraps
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.actors import actor_of
from auction.access import View, Viewer, auction_view
from auction.formats import Trait
from auction.models import Role
from backbone.errors import DomainError
from backbone.forms import refusals_on
from contracts.selectors.agreements import has_contracts, side_of

Form = TypeVar("Form", bound=forms.BaseForm)

UTILITY_PAGES = {
    "index": "Agreements",
    "billing": "Billing",
    "accounts": "Accounts",
    "market": "Market data",
    "contingency": "Contingency",
    "terms": "Terms",
}
AGREEMENT_PAGES = {
    "agreement": "Agreement",
    "collateral": "Collateral",
    "statements": "Statements",
    "account": "Account",
    "defaults": "Defaults",
    "agreement-terms": "Terms",
}
SUPPLIER_PAGES = {"index": "Agreements", "accounts": "Accounts", "terms": "Terms"}


class MonthConverter:
    regex = "2[01][0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(f"{value}-01")

    def to_url(self, value: date) -> str:
        return f"{value:%Y-%m}"


def contract_view(*roles: Role, only: Trait | None = None, clock: bool | None = None) -> Callable[[View], View]:
    """`auction_view` for the utility once it may know the winners, and for a supplier that has an agreement."""

    def decorate(view: View) -> View:
        @auction_view(*roles, only=only, clock=clock)
        @wraps(view)
        def guarded(request: HttpRequest, viewer: Viewer, **arguments: Any) -> HttpResponse:
            if not has_contracts(viewer):
                raise Http404
            return view(request, viewer, **arguments)

        return guarded

    return decorate


for_utility = contract_view(Role.UTILITY)
for_supplier = contract_view(Role.BIDDER)
for_both = contract_view(Role.UTILITY, Role.BIDDER)


def url(viewer: Viewer, route: str, *arguments: object) -> str:
    return reverse(f"contracts:{route}", args=[viewer.auction.id, *arguments])


def page(request: HttpRequest, viewer: Viewer, name: str, **context: Any) -> HttpResponse:
    """Render `contracts/NAME.html` under the small tabs of the area or, given an `agreement`, of that."""
    if agreement := context.get("agreement"):
        pages, arguments = AGREEMENT_PAGES, [agreement.id]
    else:
        pages, arguments = SUPPLIER_PAGES if viewer.seat else UTILITY_PAGES, []
    current = (name, f"{name}s", f"agreement-{name}")
    links = [(label, url(viewer, route, *arguments), route in current) for route, label in pages.items()]
    shared = {"links": links, "is_utility": viewer.role == Role.UTILITY, "side": side_of(viewer)}
    return render(request, f"contracts/{name}.html", shared | context)


def bind(request: HttpRequest, kind: type[Form], **options: Any) -> Form:
    posted = request.method == "POST"
    return kind(request.POST if posted else None, request.FILES if posted else None, **options)


def act(
    request: HttpRequest,
    form: Form,
    service: Callable[..., Any],
    *,
    done: str,
    back: str,
    arguments: Callable[[Form], dict[str, Any]] = lambda form: form.cleaned_data,
    doubts: Callable[[Form], Iterable[str]] = lambda form: (),
    template: str = "auction/form_page.html",
    **context: Any,
) -> HttpResponse:
    """Show a form, and hand it to a service. An upload's service returns notes, which stand in for `done`.

    Any `doubts` about what was typed are shown first, and the service runs once the person has confirmed those.
    """
    if form.is_valid():
        with refusals_on(form):
            _ask_about(list(doubts(form)), request, form)
            result = service(actor=actor_of(request), **arguments(form))
            first, *warnings = [done] if done else result
            messages.success(request, first)
            for warning in warnings[:20]:
                messages.warning(request, warning)
            return redirect(back)
    return render(request, template, {"form": form, "back": back, "danger": False, **context})


def _ask_about(doubts: list[str], request: HttpRequest, form: forms.BaseForm) -> None:
    """A confirmation holds only for the doubts that were shown with it."""
    digest = hashlib.sha256("\n".join(doubts).encode()).hexdigest()
    if not doubts or request.POST.get("confirmed") == digest:
        return
    for doubt in doubts:
        form.add_error(None, doubt)
    form.fields["confirmed"] = forms.BooleanField(
        label="I have checked this, and it is right",
        required=False,
        widget=forms.CheckboxInput({"value": digest}, check_test=lambda _: False),
    )
    again = ", choose the file again" * bool(request.FILES)
    raise DomainError(f"Nothing is stored yet. Correct it, or check the box below{again} and send it once more.")
