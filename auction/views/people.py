"""The manager's list of who takes part, and its changes."""

from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts.forms import InviteForm
from auction.access import Viewer, auction_view
from auction.commodities import TRANCHES
from auction.forms.people import NewBidderForm, OfficialForm, PermissionsForm, RatedSeatForm, SeatForm, UtilitySeatsForm
from auction.models import Auction, Role
from auction.services import officials, seating
from auction.views.changing import change_page
from backbone import clock
from backbone.forms import posted

seat_page = partial(change_page, back="auction:people", ask_reason=True)
any_stage_page = partial(change_page, back="auction:people", any_stage=True)


@auction_view(Role.MANAGER)
def people(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    seats = auction.seats.select_related("company").prefetch_related("company__people", "company__invitations")
    context = {
        "editable": auction.status == Auction.Status.SETUP,
        "seats": seats.order_by("company__name"),
        "appointments": auction.appointments.select_related("user").order_by("role", "user__name"),
        "nominations": auction.nominations.select_related("invitation").order_by("invitation__email"),
        "now": clock.now(),
    }
    return render(request, "auction/people.html", context)


@auction_view(Role.MANAGER)
def seat_company(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return seat_page(
        request,
        viewer,
        SeatForm(posted(request), auction=viewer.auction),
        seating.seat_company,
        heading="Register a company",
        intro="For a bidder that qualified outside Downtick. An applicant is registered from its application.",
        done="The bidder is registered.",
    )


@auction_view(Role.MANAGER)
def seat_new_company(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return seat_page(
        request,
        viewer,
        NewBidderForm(posted(request), auction=viewer.auction),
        seating.seat_new_company,
        heading="Register a new company",
        intro="For a bidder that has no account yet. Name its first person, who gets an invitation.",
        done="The bidder is registered, and its first person is invited.",
    )


@auction_view(Role.MANAGER, only=TRANCHES)
def eligibility(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    seat = get_object_or_404(viewer.auction.seats, pk=seat_id)
    initial = {"eligibility": seat.initial_eligibility, "ratings": seating.ratings_given(viewer.auction, seat.company)}
    return seat_page(
        request,
        viewer,
        RatedSeatForm(posted(request), auction=viewer.auction, initial=initial),
        partial(seating.change_eligibility, seat=seat),
        heading=f"Change the eligibility of {seat}",
        done="The eligibility is changed.",
    )


@auction_view(Role.MANAGER, only=TRANCHES)
def utility_seats(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return change_page(
        request,
        viewer,
        UtilitySeatsForm(posted(request), auction=viewer.auction),
        seating.flag_utility_seats,
        heading="The utility’s own bidders",
        intro="One of the commission’s criteria counts what others than the utility bid.",
        done="The utility’s own bidders are recorded.",
    )


@auction_view(Role.MANAGER)
def invite_to_seat(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    seat = get_object_or_404(viewer.auction.seats, pk=seat_id)
    return any_stage_page(
        request,
        viewer,
        InviteForm(posted(request)),
        partial(seating.invite_first_person, company=seat.company),
        heading=f"Invite the first person of {seat}",
        intro="This replaces the earlier invitation.",
        done="The invitation is sent.",
    )


@auction_view(Role.MANAGER)
def unseat(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    seat = get_object_or_404(viewer.auction.seats, pk=seat_id)
    form, service = forms.Form(posted(request)), partial(seating.unseat, seat=seat)
    return seat_page(
        request,
        viewer,
        form,
        service,
        heading=f"Revoke the registration of {seat}",
        done="The registration is revoked.",
    )


@auction_view(Role.MANAGER)
def invite_official(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return any_stage_page(
        request,
        viewer,
        OfficialForm(posted(request)),
        officials.invite_official,
        heading="Invite an official",
        intro="Managers and the commission see every bid. Each official signs the undertaking before seeing anything.",
        button="Send the invitation",
        done="The invitation is sent.",
    )


@auction_view(Role.MANAGER)
def withdraw_invitation(request: HttpRequest, viewer: Viewer, nomination_id: UUID) -> HttpResponse:
    nomination = get_object_or_404(viewer.auction.nominations.select_related("invitation"), pk=nomination_id)
    return any_stage_page(
        request,
        viewer,
        forms.Form(posted(request)),
        partial(officials.withdraw_invitation, nomination=nomination),
        heading=f"Withdraw the invitation to {nomination.invitation.name}",
        done="The invitation is withdrawn.",
    )


@auction_view(Role.MANAGER)
def permissions(request: HttpRequest, viewer: Viewer, appointment_id: UUID) -> HttpResponse:
    appointment = get_object_or_404(viewer.auction.appointments, pk=appointment_id)
    return any_stage_page(
        request,
        viewer,
        PermissionsForm(posted(request), viewer=viewer, appointment=appointment),
        partial(officials.set_permissions, appointment=appointment),
        heading=f"What {appointment.user} may do",
        done="The permissions are changed.",
        ask_reason=True,
    )


@auction_view(Role.MANAGER)
def remove_official(request: HttpRequest, viewer: Viewer, appointment_id: UUID) -> HttpResponse:
    appointment = get_object_or_404(viewer.auction.appointments, pk=appointment_id)
    return any_stage_page(
        request,
        viewer,
        forms.Form(posted(request)),
        partial(officials.remove_official, appointment=appointment),
        heading=f"Remove {appointment.user}",
        done=f"{appointment.user} is removed.",
        ask_reason=True,
        then="auction:home" if appointment.user == viewer.user else None,
    )
