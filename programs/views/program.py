"""Starting a program, naming it, and its auctions."""

from datetime import date
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of, person_of
from auction import navigation, rulebook
from auction.formats import RFP_WINDOWS, format_named
from auction.library.selectors import rulebooks_of
from auction.models import PlannedProduct, Role
from auction.program_access import Sight, program_view
from auction.rulebook.copying import adopt
from auction.views.creation import for_creators
from backbone.forms import posted, refusals_on
from programs.forms import NextAuctionForm, ProgramForm, SettingsForm
from programs.services import next_auction, plan
from programs.views.pages import act_page
from reporting import ladder

ENTRIES_SHOWN = 200


@for_creators
def start(request: HttpRequest) -> HttpResponse:
    form = ProgramForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect("programs:plan", plan.start(actor=actor_of(request), **form.cleaned_data).id)
    return render(request, "programs/start.html", {"form": form})


@program_view()
def home(request: HttpRequest, sight: Sight) -> HttpResponse:
    return redirect(navigation.program_tabs_for(sight)[0].route, sight.program.id)


@program_view()
def auctions(request: HttpRequest, sight: Sight) -> HttpResponse:
    rows = [{"auction": each, "appointment": sight.appointments.get(each.id)} for each in reversed(sight.auctions)]
    entries = sight.program.entries.all()[:ENTRIES_SHOWN] if sight.role != Role.MONITOR else []
    return render(request, "programs/auctions.html", {"rows": rows, "entries": entries})


@program_view(Role.MANAGER)
def settings(request: HttpRequest, sight: Sight) -> HttpResponse:
    program = sight.program
    initial = {"name": program.name, "utility": program.utility.name}
    form = SettingsForm(posted(request), request.FILES or None, initial=initial)
    if sight.all_auctions:
        del form.fields["utility"]
    if not program.logo:
        del form.fields["remove_logo"]

    def save(*, logo: bytes | None, remove_logo: bool = False, **values: Any) -> None:
        plan.rename(logo=logo or (b"" if remove_logo else None), **values)

    return act_page(request, sight, form, save, heading="Name and logo", button="Save", done="Saved.", back="plan")


@program_view(Role.MANAGER)
def create_next(request: HttpRequest, sight: Sight, is_pipp: bool = False) -> HttpResponse:
    if not person_of(request).may_create_auctions:
        raise Http404
    plans = {} if is_pipp else _plans(sight)
    chosen = request.GET.get("on") if request.GET.get("on") in plans else next(iter(plans), "")
    initial: dict[str, Any] = {"planned": chosen}
    if chosen:
        planned_on = date.fromisoformat(chosen)
        initial |= {"auction_on": planned_on, "name": f"{sight.program.utility}, {planned_on:%B %Y}"[-200:]}
    form = NextAuctionForm(posted(request), rulebooks=_rulebooks(sight, is_pipp), plans=plans, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            values = form.arguments()
            if form.cleaned_data["rulebook"] in rulebook.builtin_names():
                values["rulebook_text"] = adopt(values["rulebook_text"], sight.program.utility.name)
            auction = next_auction.create_next(actor=actor_of(request), sight=sight, **values)
            messages.success(request, "The auction is created. Check its products and starting prices, and publish it.")
            return redirect("auction:setup", auction.id)
    return render(request, "programs/next.html", {"form": form, "is_pipp": is_pipp})


def _plans(sight: Sight) -> dict[str, list[PlannedProduct]]:
    by_day = groupby(ladder.still_planned(sight), key=lambda line: line.auction_on)
    return {auction_on.isoformat(): list(lines) for auction_on, lines in by_day}


def _rulebooks(sight: Sight, is_pipp: bool) -> dict[str, tuple[str, str]]:
    """The likeliest comes first."""

    def suits(text: str) -> bool:
        return format_named(rulebook.load(text).format).uses(RFP_WINDOWS) == is_pipp

    last = next((each for each in next_auction.managed(sight) if each.uses(RFP_WINDOWS) == is_pipp), None)
    choices = {str(last.id): (f"As in {last}", last.rulebook_text)} if last else {}
    choices |= {f"library:{label}": (label, text) for label, text in rulebooks_of(sight.program)}
    for name in rulebook.builtin_names():
        choices[name] = (f"Built in: {rulebook.builtin(name).title}", rulebook.builtin_text(name))
    return {key: choice for key, choice in choices.items() if suits(choice[1])}
