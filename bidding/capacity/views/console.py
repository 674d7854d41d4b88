"""The manager's controls."""

from datetime import timedelta
from uuid import UUID

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from accounts.actors import actor_of
from auction.access import Viewer
from auction.models import Role
from auction.services.omissions import steps_not_done
from backbone import clock
from backbone.formatting import counted, stamp
from backbone.forms import ReasonForm, posted
from bidding.capacity import boards, history, selectors
from bidding.capacity.forms import AffiliatesForm, EarlyClearingForm, PackageForm, ScheduleForm
from bidding.capacity.models import Package
from bidding.capacity.rules import rules_of
from bidding.capacity.services import cancelling, results, rulings, schedule, window
from bidding.capacity.views.pages import capacity_view, form_page
from bidding.window_pages import OpeningForm, WindowControls

CONTROLS = WindowControls(window.KEEPER)
extend, call_timeout, resume, close_early = map(
    capacity_view(Role.MANAGER),
    (CONTROLS.extend, CONTROLS.call_timeout, CONTROLS.resume, CONTROLS.close_early),
)


@capacity_view(Role.MANAGER)
def open_window(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    usual_close = clock.now() + timedelta(hours=rules_of(auction).window_hours)
    return form_page(
        request,
        viewer,
        OpeningForm(posted(request), initial={"closes_at": usual_close}).asking_about(*steps_not_done(auction)),
        lambda data: window.open_window(actor=actor_of(request), auction=auction, ask_for_omissions=True, **data),
        heading="Open the offer window",
        effects=[
            f"{counted(auction.seats.count(), 'seller')} can offer at once. Others can still qualify and join.",
            "The rules, each year's requirement and Net CONE, and the approved resources are fixed.",
            "You can extend the window later, but not shorten it.",
            *(["The utility can no longer cancel."] if rules_of(auction).utility_may_cancel else []),
        ],
        button="Open the window",
        done="The window is open.",
    )


@capacity_view(Role.MANAGER)
def deadlines(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    return form_page(
        request,
        viewer,
        ScheduleForm(posted(request), initial=selectors.deadlines(auction)),
        lambda data: schedule.set_deadlines(actor=actor_of(request), auction=auction, times=data),
        heading="Deadlines",
        intro=f"Times are in {auction.time_zone}. What you leave empty is taken until the window closes. "
        "The deadlines of the forms and the security are in the calendar of applications.",
        effects=["Every participant is told what changes, and the public calendar shows it."],
        versions=history.of_deadlines(auction),
        button="Save the deadlines",
        done="The deadlines are saved.",
    )


@capacity_view(Role.MANAGER, Role.UTILITY)
def cancel(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction, actor, form = viewer.auction, actor_of(request), ReasonForm(posted(request))
    if viewer.role == Role.UTILITY and not rules_of(auction).utility_may_cancel:
        raise Http404
    if viewer.role == Role.MANAGER and cancelling.needs_consent(auction):
        return form_page(
            request,
            viewer,
            form,
            lambda data: cancelling.ask_for_consent(actor=actor, auction=auction, **data),
            heading="Ask to cancel the auction",
            intro="The offers are unsealed, so a cancellation needs the market monitor's consent.",
            effects=["If the monitor consents, the auction ends for good, and nothing is awarded."],
            versions=history.of_cancellation(auction),
            button="Ask the market monitor",
            danger=True,
            done="Your request is with the market monitor.",
        )
    return form_page(
        request,
        viewer,
        form,
        lambda data: cancelling.cancel(actor=actor, auction=auction, role=viewer.role, **data),
        heading="Cancel the auction",
        intro=cancelling.why_utility_cannot(auction) if viewer.role == Role.UTILITY else "",
        effects=["The auction ends for good, and nothing is awarded. Everyone is told.", "Sealed offers stay sealed."],
        button="Cancel the auction",
        danger=True,
        done="The auction is canceled.",
    )


@capacity_view(Role.MANAGER)
def judge(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    seat = get_object_or_404(viewer.auction.seats, pk=seat_id)
    package = Package.objects.filter(seat=seat).first() or Package()
    return form_page(
        request,
        viewer,
        PackageForm(posted(request), initial={"verdict": package.verdict.removesuffix("ed"), "reason": package.reason}),
        lambda data: rulings.judge_package(
            actor=actor_of(request), seat=seat, accept=data["verdict"] == "accept", reason=data["reason"]
        ),
        heading=f"The package of {seat}",
        facts=[
            ("Faults at the close", "\n".join(package.problems) or "None"),
            ("Faults now", "\n".join(selectors.faults_now(seat)) or "None"),
            ("Cannot be waived", "\n".join(selectors.unwaivable(seat))),
            ("Verdict", package.get_verdict_display()),
        ],
        versions=history.of_package(seat),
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
        versions=history.of_affiliates(viewer.auction),
        button="Save the groups",
        done="The groups are saved.",
    )


@capacity_view(Role.MANAGER)
def clear(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    cut_short = [
        f"{each.resource.seat} could correct its revision of {each.resource} until {stamp(each.revise_until)}. "
        "That ends now, and the seller is told."
        for each in selectors.open_corrections(auction)
    ]
    return form_page(
        request,
        viewer,
        (EarlyClearingForm if cut_short else forms.Form)(posted(request)),
        lambda data: results.start_clearing(actor=actor_of(request), auction=auction, ask_for_reason=True, **data),
        heading="Clear the offers",
        effects=[
            "Packages, affiliates and rulings can no longer change.",
            "Each year is tested for market power and cleared at one price.",
            "Sellers and the utility learn the result at once, marked as not yet final."
            if rules_of(auction).tell_on_clearing
            else "Sellers and the utility learn the result only once the market monitor certifies it.",
            *cut_short,
            *(["Your request to cancel lapses."] if cancelling.open_request(auction) else []),
        ],
        button="Clear the offers",
        done="The offers are being cleared.",
    )
