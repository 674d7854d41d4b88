"""The demo's landing page and its seats without a password. These routes exist only in the demo."""

import ipaddress
from dataclasses import dataclass
from functools import wraps
from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from auction.access import View
from auction.formats import MONITOR
from auction.models import Auction, Role
from auction.program_access import Sight
from backbone.errors import DomainError
from documents.charts import to_svg
from downtick.demo import cast, players, tour
from downtick.demo.script import Script
from programs.selectors.plan import months
from programs.views.plan import ladder_chart
from reporting import ladder


@dataclass(frozen=True)
class DemoSeat:
    key: str
    label: str
    does: str
    person: str
    in_auction: bool = True


SEATS = (
    DemoSeat("bidder", "Bidder", f"Bid for {cast.SUPPLIERS[cast.VISITOR]} against five robots.", cast.VISITOR),
    DemoSeat("manager", "Auction manager", "Run the auction from the console, and review applications.", "manager"),
    DemoSeat("commission", "Commission", "Watch every bid, verify the record, and decide.", "commission"),
    DemoSeat("monitor", "Market monitor", "Rule on offers, and certify the result.", "monitor"),
    DemoSeat("utility", "Utility", "Follow the prices, and administer running contracts.", "utility", False),
    DemoSeat("applicant", "Applicant", "Apply for the next auction as a new supplier.", "applicant", False),
)


def seats_for(auction: Auction) -> list[DemoSeat]:
    return [seat for seat in SEATS if seat.key != "monitor" or auction.uses(MONITOR)]


def on_loopback(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        # A forwarding header means that a proxy on this machine passed on somebody else's request.
        relayed = "X-Forwarded-For" in request.headers or "Forwarded" in request.headers
        address = request.META.get("REMOTE_ADDR")
        script = Script.load() if settings.DEMO else None
        if script is None or relayed or not address or not ipaddress.ip_address(address).is_loopback:
            raise Http404
        return view(request, script, **arguments)

    return guarded


@on_loopback
def landing(request: HttpRequest, script: Script) -> HttpResponse:
    auction = Auction.objects.get(pk=script.auction_id)
    context = {"shown": auction, "seats": seats_for(auction), "script": script, "port": request.get_port()}
    context["tour"] = tour.stops(script)
    if auction.program:
        sight = Sight(auction.program, cast.person("manager"))
        context["chart"] = to_svg(ladder_chart(months(ladder.rungs(sight), sight.today)))
    return render(request, "demo/landing.html", context)


@on_loopback
def take_seat(request: HttpRequest, script: Script, key: str) -> HttpResponse:
    seat = next((seat for seat in SEATS if seat.key == key), None)
    if seat is None:
        raise Http404
    _sign_in(request, seat.person)
    return redirect("auction:overview", script.auction_id) if seat.in_auction else redirect("auction:home")


@on_loopback
def show_feature(request: HttpRequest, script: Script, key: str) -> HttpResponse:
    stop = next((stop for stops in tour.stops(script).values() for stop in stops if stop.key == key), None)
    if stop is None or stop.auction is None:
        raise Http404
    if stop.person:
        _sign_in(request, stop.person)
    try:
        return redirect(stop.address(stop.auction))
    except DomainError as error:
        messages.error(request, error.sentence)
        return redirect("demo:landing")


def _sign_in(request: HttpRequest, person: str) -> None:
    login(request, cast.person(person), backend=settings.AUTHENTICATION_BACKENDS[0])


@on_loopback
@require_POST
def autopilot(request: HttpRequest, script: Script) -> HttpResponse:
    script.autopilot = request.POST.get("autopilot") == "on"
    script.save()
    return redirect("demo:landing")


@on_loopback
@require_POST
def advance(request: HttpRequest, script: Script, auction_id: UUID) -> HttpResponse:
    auction = get_object_or_404(Auction, pk=auction_id)
    watchers = auction.appointments.filter(role__in=(Role.COMMISSION, Role.UTILITY), user__pk__in=[request.user.pk])
    if "landing" not in request.POST and watchers.exists():
        raise Http404
    try:
        if "start" in request.POST:
            players.start(auction, script)
        elif "finish" in request.POST:
            players.finish(auction, script)
        else:
            players.end_phase(auction, script)
    except DomainError as error:
        messages.error(request, error.sentence)
    if not request.user.is_authenticated or "landing" in request.POST:
        return redirect("demo:landing")
    return redirect("auction:overview", auction.id)
