"""The only way from a request to a program. What a person may not see is a 404.

A program's officials are those of its latest published auction and of any that has not closed, unless it is a draft
that a later auction has overtaken. Until it has an auction, its creator manages it. A place in a program shows
nothing of an auction in which the person has no role.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property, wraps
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.contrib.auth.views import redirect_to_login
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from accounts.models import User
from auction.access import OFFICIALS, View
from auction.models import Appointment, Auction, Program, Role
from backbone import clock

DEFAULT_ZONE = "America/New_York"
UNFINISHED = (Auction.Status.SETUP, Auction.Status.LIVE)


@dataclass(frozen=True)
class Sight:
    """A program as one person, or the public, may see it."""

    program: Program
    user: User | None = None

    @cached_property
    def all_auctions(self) -> list[Auction]:
        """Oldest first, and not for showing: some may be unknown to this person."""
        return list(self.program.auctions.order_by("created_at"))

    @cached_property
    def appointments(self) -> dict[UUID, Appointment]:
        own = Appointment.objects.filter(user=self.user, auction__program=self.program) if self.user else []
        return {each.auction_id: each for each in own}

    @cached_property
    def auctions(self) -> list[Auction]:
        """Those that are published, or in which the person has a role."""
        known = [each for each in self.all_auctions if each.is_published or each.id in self.appointments]
        return [each for each in known if not each.discarded_at]

    @cached_property
    def current(self) -> list[Auction]:
        """The auctions whose officials are the program's, oldest first."""
        standing = [each for each in self.all_auctions if each.status != Auction.Status.CANCELLED] or self.all_auctions
        latest = ([each for each in standing if each.is_published] or standing)[-1:]
        held = [each for each in standing if each.is_published and each.opened_at][-1:]

        def is_overtaken(auction: Auction) -> bool:
            """Else a forgotten draft would keep a former manager in the program, unseen by the present one."""
            is_draft = not (auction.is_published or auction.opened_at)
            return is_draft and any(auction.created_at < each.created_at for each in held)

        return [each for each in standing if each in latest or (each.status in UNFINISHED and not is_overtaken(each))]

    def role_in(self, auction: Auction) -> Role | None:
        """None too until the person has signed that auction's undertaking."""
        appointment = self.appointments.get(auction.id)
        return Role(appointment.role) if appointment and appointment.undertaking_signed_at else None

    @cached_property
    def role(self) -> Role | None:
        if not self.all_auctions:
            return Role.MANAGER if self.user and self.user.pk == self.program.created_by_id else None
        roles = [Role(self.appointments[each.id].role) for each in self.current if each.id in self.appointments]
        return roles[-1] if roles else None

    @property
    def manages(self) -> bool:
        return self.role == Role.MANAGER

    @property
    def must_sign(self) -> bool:
        return bool(self.appointments) and not any(each.undertaking_signed_at for each in self.appointments.values())

    @property
    def time_zone(self) -> str:
        return self.auctions[-1].time_zone if self.auctions else DEFAULT_ZONE

    @cached_property
    def today(self) -> date:
        return clock.now().astimezone(ZoneInfo(self.time_zone)).date()

    @property
    def has_site(self) -> bool:
        return any(each.is_published for each in self.auctions)


def programs_of(user: User) -> list[Sight]:
    """The programs in which the person has a role, newest first."""
    if user.company_id:
        return []
    near = Program.objects.filter(Q(created_by=user) | Q(pk__in=user.appointments.values("auction__program")))
    sights = [Sight(each, user) for each in near.select_related("utility").defer("logo").order_by("-created_at")]
    return [each for each in sights if each.role]


def program_view(*roles: Role) -> Callable[[View], View]:
    """Turn `view(request, sight, ...)` into a view of a route with a `program_id`, open to these roles or any."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, program_id: UUID, **arguments: Any) -> HttpResponse:
            if not isinstance(request.user, User):
                return redirect_to_login(request.get_full_path())
            program = Program.objects.select_related("utility").filter(pk=program_id).first()
            if program is None or (sight := Sight(program, request.user)).role not in (roles or OFFICIALS):
                raise Http404
            if sight.must_sign:
                return redirect("auction:undertaking", next(iter(sight.appointments)))
            timezone.activate(sight.time_zone)
            request.sight = sight  # type: ignore[attr-defined]
            return view(request, sight, **arguments)

        return guarded

    return decorate
