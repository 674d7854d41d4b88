"""The manager's controls."""

from datetime import timedelta
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Role
from backbone import clock
from backbone.formatting import counted
from backbone.forms import posted
from bidding.capacity import boards, selectors
from bidding.capacity.forms import AffiliatesForm, PackageForm
from bidding.capacity.models import Package
from bidding.capacity.rules import rules_of
from bidding.capacity.services import results, rulings, window
from bidding.capacity.views.pages import capacity_view, form_page
from bidding.window_pages import OpeningForm, WindowControls

CONTROLS = WindowControls(window.KEEPER)
extend, call_timeout, resume, close_early, cancel = map(
    capacity_view(Role.MANAGER),
    (CONTROLS.extend, CONTROLS.call_timeout, CONTROLS.resume, CONTROLS.close_early, CONTROLS.cancel),
)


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
