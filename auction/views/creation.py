from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from accounts.actors import actor_of, person_of
from auction import rulebook
from auction.access import View, Viewer, auction_view
from auction.delivery_years import brought_forward
from auction.forms.people import TrialForm
from auction.forms.rulebooks import BuiltinForm, NameForm, OwnRulebookForm
from auction.models import Role
from auction.rulebook.copying import adopt
from auction.services.creation import create_auction
from auction.services.trials import create_trial
from backbone import clock
from backbone.files import download
from backbone.forms import posted, refusals_on


def for_creators(view: View) -> View:
    @login_required
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if not person_of(request).may_create_auctions:
            raise Http404
        return view(request, **arguments)

    return guarded


@for_creators
def from_builtin(request: HttpRequest) -> HttpResponse:
    form = BuiltinForm(posted(request))
    return _create(request, form, lambda: rulebook.builtin_text(form.cleaned_data["rulebook"]))


@for_creators
def from_own_rulebook(request: HttpRequest) -> HttpResponse:
    start = request.GET.get("from", "")
    text = rulebook.builtin_text(start) if start in rulebook.builtin_names() else ""
    form = OwnRulebookForm(posted(request), request.FILES or None, initial={"text": text})
    return _create(request, form, lambda: form.cleaned_data["text"])


@for_creators
def builtin_file(request: HttpRequest, name: str) -> HttpResponse:
    if name not in rulebook.builtin_names():
        raise Http404
    return download(rulebook.builtin_text(name).encode(), f"{name}.toml")


@auction_view(Role.MANAGER)
def trial(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    total = sum(product.target for product in auction.products.all())
    initial = {"name": f"Trial of {auction.name}"[:200], "eligibility": total}
    form = TrialForm(posted(request), auction=auction, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            created = create_trial(actor=actor_of(request), auction=auction, **form.cleaned_data)
            return redirect("auction:setup", created.id)
    effects = [
        "The trial gets this auction’s rulebook, products, officials and registered bidders. They all see it at once.",
        "It is marked on every page, is never published, binds nobody, and draws its own seed.",
    ]
    if rules := auction.rules.clock:
        effects += [
            "Secret values and round 1 prices are not copied. Choose different ones: bidding would give them away.",
            "Every bidder gets the same eligibility. The supply reported can still hint at how many bidders there are.",
        ]
        if not rules.decrements.published:
            effects.append("The table of decrements is copied. Edit the trial’s rulebook if it should stay unknown.")
    context = {"heading": "Create a trial auction", "button": "Create the trial", "effects": effects, "form": form}
    return render(request, "auction/form_page.html", {**context, "back": reverse("auction:setup", args=[auction.id])})


def _create(request: HttpRequest, form: NameForm, text: Callable[[], str]) -> HttpResponse:
    if form.is_valid():
        with refusals_on(form):
            rules = rulebook.load(text())
            is_builtin = (
                rules.name in rulebook.builtin_names() and rules.products == rulebook.builtin(rules.name).products
            )
            auction = create_auction(
                actor=actor_of(request),
                name=form.cleaned_data["name"],
                rulebook_text=adopt(rules.text, rules.utility),
                holds_closing_round=True,
                products=brought_forward(rules.products, clock.now().date()) if is_builtin else (),
            )
            return redirect("auction:setup", auction.id)
    builtins = [rulebook.builtin(name) for name in rulebook.builtin_names()]
    return render(request, "auction/create.html", {"form": form, "builtins": builtins})
