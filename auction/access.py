"""The only way from a request to an auction. What a person may not see is a 404."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from accounts.models import User
from auction.formats import CLOCK, Trait
from auction.models import Appointment, Auction, Role, Seat
from backbone.queries import select

OFFICIALS = (Role.MANAGER, Role.COMMISSION, Role.MONITOR, Role.UTILITY)
OVERSEERS = (Role.MANAGER, Role.COMMISSION)
PARTICIPANTS = (*OFFICIALS, Role.BIDDER)
EVERYONE = (*PARTICIPANTS, Role.APPLICANT)

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class Viewer:
    """One person's place in one auction."""

    auction: Auction
    user: User
    role: Role
    seat: Seat | None = None
    appointment: Appointment | None = None

    @property
    def own_seat(self) -> Seat:
        if self.seat is None:
            raise Http404
        return self.seat

    @property
    def must_sign(self) -> bool:
        return self.appointment is not None and self.appointment.undertaking_signed_at is None

    @property
    def may_decide(self) -> bool:
        return self.appointment is not None and self.appointment.may_decide

    @property
    def follows_bidding(self) -> bool:
        """Whether prices, the range and general messages still reach this person."""
        return self.role in OFFICIALS or (self.seat is not None and self.seat.view_lost_at is None)


def find_viewer(user: User, auction_id: UUID | str) -> Viewer | None:
    auction_id = UUID(str(auction_id))
    if user.company_id is None:
        held = select(Appointment, "WHERE user_id = %s AND auction_id = %s", user.pk, auction_id, related="auction")
        return _official(held[0], user) if held else None
    for seat in select(
        Seat, "WHERE company_id = %s AND auction_id = %s", user.company_id, auction_id, related="auction"
    ):
        return Viewer(seat.auction, user, Role.BIDDER, seat=seat)
    published = select(Auction, "WHERE id = %s AND is_published", auction_id)
    return Viewer(published[0], user, Role.APPLICANT) if published else None


def participants_among(users: Collection[User], auction_id: UUID) -> list[Viewer]:
    """As `find_viewer` for each, without the applicants, in the same few queries however many there are."""
    auction = Auction.objects.filter(pk=auction_id).first()
    if auction is None:
        return []
    officials = {user.pk: user for user in users if user.company_id is None}
    appointments = auction.appointments.filter(user__in=officials) if officials else []
    seats = auction.seats.filter(company_id__in={user.company_id for user in users})
    by_company: dict[UUID | None, Seat] = {seat.company_id: seat for seat in seats}
    viewers = [_official(appointment, officials[appointment.user_id]) for appointment in appointments]
    for user in users:
        if seat := by_company.get(user.company_id):
            viewers.append(Viewer(auction, user, Role.BIDDER, seat=seat))
    return viewers


def viewer_or_404(user: User, auction_id: UUID | str, *roles: Role, unsigned: bool = False) -> Viewer:
    viewer = find_viewer(user, auction_id)
    if viewer is None or viewer.role not in roles or (viewer.must_sign and not unsigned):
        raise Http404
    timezone.activate(viewer.auction.zone)
    return viewer


def viewers_of(user: User) -> list[Viewer]:
    """The person's place in every auction that they can open, newest first."""
    if user.company_id is None:
        viewers = [_official(each, user) for each in user.appointments.select_related("auction")]
    else:
        seats = Seat.objects.select_related("auction").filter(company_id=user.company_id)
        others = Auction.objects.filter(is_published=True).exclude(seats__company_id=user.company_id)
        viewers = [Viewer(seat.auction, user, Role.BIDDER, seat=seat) for seat in seats]
        viewers += [Viewer(auction, user, Role.APPLICANT) for auction in others]
    return sorted(viewers, key=lambda viewer: viewer.auction.created_at, reverse=True)


def suits(auction: Auction, only: Trait | None, clock: bool | None) -> bool:
    return (only is None or auction.uses(only)) and (clock is None or auction.uses(CLOCK) == clock)


def auction_view(
    *roles: Role,
    only: Trait | None = None,
    clock: bool | None = None,
    unsigned: bool = False,
    viewers_post: bool = False,
) -> Callable[[View], View]:
    """Turn `view(request, viewer, ...)` into a view of a route with an `auction_id`, open to these roles.

    `only` limits it to the formats with that commodity, approver or procedure, and `clock` to those with rounds
    or without. `unsigned` admits officials before their undertaking. A company's viewers may only read, unless
    `viewers_post`.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, auction_id: UUID, **arguments: Any) -> HttpResponse:
            if not isinstance(request.user, User):
                return redirect_to_login(request.get_full_path())
            viewer = viewer_or_404(request.user, auction_id, *roles, unsigned=True)
            if not suits(viewer.auction, only, clock):
                raise Http404
            if viewer.must_sign and not unsigned:
                return redirect("auction:undertaking", auction_id)
            request.viewer = viewer  # type: ignore[attr-defined]
            if request.method not in ("GET", "HEAD") and request.user.only_views and not viewers_post:
                return render(request, "auction/only_views.html", status=403)
            return view(request, viewer, **arguments)

        return guarded

    return decorate


def _official(appointment: Appointment, user: User) -> Viewer:
    return Viewer(appointment.auction, user, Role(appointment.role), appointment=appointment)
