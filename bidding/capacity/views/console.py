"""The manager's controls."""

from datetime import datetime, timedelta
from uuid import UUID

from django import forms
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Role
from auction.services import lifecycle
from backbone import clock
from backbone.formatting import counted, moment
from backbone.forms import ReasonForm
from backbone.requests import posted
from bidding.capacity import boards, outages, selectors
from bidding.capacity.forms import AffiliatesForm, DeadlineForm, OpeningForm, PackageForm
from bidding.capacity.models import Package, Window
from bidding.capacity.rules import rules_of
from bidding.capacity.services import results, rulings, window
from bidding.capacity.views.pages import capacity_view, form_page


@capacity_view(Role.MANAGER)
def open_window(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    usual_close = clock.now() + timedelta(hours=rules_of(auction).window_hours)
    return form_page(
        request,
        viewer,
        OpeningForm(posted(request), initial={"closes_at": usual_close}),
        lambda data: window.open_window(actor=actor_of(request), auction=auction, **data),
        heading="Open the offer window",
        effects=[
            f"{counted(auction.seats.count(), 'seller')} can offer at once. Others can still qualify and join.",
            "The rules, each year's requirement and Net CONE, and the approved resources are fixed.",
            "You can extend the window later, but not shorten it.",
        ],
        button="Open the window",
        done="The window is open.",
    )


@capacity_view(Role.MANAGER)
def extend(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    current = selectors.window_of(viewer.auction)
    suggested = _full_length(current) if current else None
    effects = ["Every seller is told the new time."]
    if outages.not_made_good(current):
        effects.append(f"A close at {moment(suggested)} or later makes up for the outages so far.")
    return form_page(
        request,
        viewer,
        DeadlineForm(posted(request), initial={"closes_at": suggested}),
        lambda data: window.extend(actor=actor_of(request), auction=viewer.auction, **data),
        heading="Extend the window",
        effects=effects,
        button="Extend the window",
        done="The window is extended.",
    )


@capacity_view(Role.MANAGER)
def call_timeout(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        ReasonForm(posted(request)),
        lambda data: window.call_timeout(actor=actor_of(request), auction=viewer.auction, **data),
        heading="Call a time-out",
        effects=["No offer is taken, and the window does not close, until you reopen it.", "Confirmed offers stand."],
        button="Call the time-out",
        done="The time-out has begun.",
    )


@capacity_view(Role.MANAGER)
def resume(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    current, in_an_hour = selectors.window_of(viewer.auction), clock.now() + timedelta(hours=1)
    suggested = max(in_an_hour, _full_length(current)) if current else in_an_hour
    return form_page(
        request,
        viewer,
        DeadlineForm(posted(request), initial={"closes_at": suggested}),
        lambda data: window.resume(actor=actor_of(request), auction=viewer.auction, **data),
        heading="Reopen the window",
        effects=["Sellers can offer again until the time that you give. Confirmed offers stand."],
        button="Reopen the window",
        done="The window is open again.",
    )


@capacity_view(Role.MANAGER)
def close_early(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    return form_page(
        request,
        viewer,
        forms.Form(posted(request)),
        lambda data: window.close_early(actor=actor_of(request), auction=viewer.auction),
        heading="Close the window now",
        effects=["No more offers are taken. Only the demo allows this: a real window runs to its deadline."],
        button="Close the window",
        done="The window has closed.",
    )


@capacity_view(Role.MANAGER)
def cancel(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        ReasonForm(posted(request)),
        lambda data: lifecycle.cancel(actor=actor_of(request), auction=viewer.auction, **data),
        heading="Cancel the auction",
        effects=["The auction ends for good, and nothing is awarded. Everyone is told.", "Sealed offers stay sealed."],
        button="Cancel the auction",
        danger=True,
        done="The auction is cancelled.",
    )


@capacity_view(Role.MANAGER)
def judge(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    seat = get_object_or_404(viewer.auction.seats, pk=seat_id)
    package = Package.objects.filter(seat=seat).first() or Package()
    return form_page(
        request,
        viewer,
        PackageForm(posted(request)),
        lambda data: rulings.judge_package(
            actor=actor_of(request), seat=seat, accept=data["verdict"] == "accept", reason=data["reason"]
        ),
        heading=f"The package of {seat}",
        facts=[
            ("Faults at the close", "\n".join(package.problems) or "None"),
            ("Faults now", "\n".join(selectors.faults_now(seat)) or "None"),
            ("Verdict", package.get_verdict_display()),
        ],
        effects=["A rejected package's offers are left out of every year.", "The seller reads your reason."],
        button="Record the verdict",
        done=f"Your verdict on {seat} is recorded.",
    )


@capacity_view(Role.MANAGER, Role.MONITOR)
def affiliates(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = AffiliatesForm(posted(request), seats=boards.seats(viewer.auction))
    return form_page(
        request,
        viewer,
        form,
        lambda data: rulings.set_affiliates(
            actor=actor_of(request), auction=viewer.auction, groups=form.groups(), reason=data["reason"]
        ),
        heading="Affiliates",
        intro="Give affiliated sellers the same group name, such as their parent's. "
        "The pivotal supplier test counts a group as one seller. Leave the others empty.",
        button="Save the groups",
        done="The groups are saved.",
    )


@capacity_view(Role.MANAGER)
def clear(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return form_page(
        request,
        viewer,
        forms.Form(posted(request)),
        lambda data: results.start_clearing(actor=actor_of(request), auction=viewer.auction),
        heading="Clear the offers",
        effects=[
            "Packages, affiliates and rulings can no longer change.",
            "Each year is tested for market power and cleared at one price.",
            "Sellers and the utility learn the result only once the market monitor certifies it.",
        ],
        button="Clear the offers",
        done="The offers are being cleared.",
    )


def _full_length(current: Window) -> datetime:
    """The close that gives back the time lost to outages. It is rounded up, since the field drops seconds."""
    close = current.closes_at + outages.time_lost(current)
    minute = close.replace(second=0, microsecond=0)
    return close if close == minute else minute + timedelta(minutes=1)
