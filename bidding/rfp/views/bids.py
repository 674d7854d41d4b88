"""The three steps of a bid: enter, review, confirm. The manager takes the same ones on a backup call."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from accounts.actors import actor_of
from accounts.models import User
from accounts.services.companies import who_may_bid
from auction.access import Viewer
from auction.live import live
from auction.models import Role, Seat
from auction.selectors.results import seats_by_name
from backbone.errors import DomainError
from backbone.files import download
from bidding.authority.guard import AwaitsApproval
from bidding.confirming import read_review
from bidding.rfp import backup_form, selectors
from bidding.rfp.forms import BidForm
from bidding.rfp.models import SealedBid, Window
from bidding.rfp.services import bids
from bidding.rfp.views.home import page, rfp_view


@rfp_view(Role.BIDDER)
@live
def enter(request: HttpRequest, viewer: Viewer, number: int) -> HttpResponse:
    return _steps(request, viewer, viewer.own_seat, number)


@rfp_view(Role.BIDDER)
@live
def receipt(request: HttpRequest, viewer: Viewer, confirmation: str) -> HttpResponse:
    bid = get_object_or_404(viewer.own_seat.sealed_bids, confirmation=confirmation)
    return _receipt(request, viewer, bid, lines=selectors.lines_of(viewer.auction, bid.offers))


@rfp_view(Role.MANAGER)
@live
def callers(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    _require_backup(viewer)
    people = list(User.objects.filter(company__seats__auction=viewer.auction, is_active=True).order_by("name"))
    rows = [
        (seat, [p for p in people if p.company_id == seat.company_id and p.may_bid])
        for seat in seats_by_name(viewer.auction)
    ]
    return page(request, viewer, "callers", rows=rows)


@rfp_view(Role.MANAGER)
@live
def backup(request: HttpRequest, viewer: Viewer, number: int, seat_id: UUID, caller_id: UUID) -> HttpResponse:
    _require_backup(viewer)
    seat = get_object_or_404(viewer.auction.seats, pk=seat_id)
    caller = get_object_or_404(who_may_bid(seat.company), pk=caller_id)
    return _steps(request, viewer, seat, number, caller)


@rfp_view(Role.MANAGER)
@live
def backup_receipt(request: HttpRequest, viewer: Viewer, confirmation: str) -> HttpResponse:
    """The ID to read out. The offers are not shown again."""
    taken = SealedBid.objects.filter(seat__auction=viewer.auction, caller__isnull=False)
    return _receipt(request, viewer, get_object_or_404(taken, confirmation=confirmation))


@rfp_view(Role.MANAGER, Role.BIDDER)
def printable_form(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    _require_backup(viewer)
    return download(backup_form.render(viewer.auction, viewer.seat), "backup-bid-form.pdf")


def _require_backup(viewer: Viewer) -> None:
    if not selectors.rules_of(viewer.auction).backup_bids:
        raise Http404


def _receipt(request: HttpRequest, viewer: Viewer, bid: SealedBid, **context: Any) -> HttpResponse:
    last = selectors.standing_bid(bid.seat, bid.window)
    return page(request, viewer, "receipt", bid=bid, later=last if last != bid else None, **context)


def _steps(request: HttpRequest, viewer: Viewer, seat: Seat, number: int, caller: User | None = None) -> HttpResponse:
    """Every step posts to the window's own address, so a bid cannot slip into the next window."""
    window = get_object_or_404(viewer.auction.rfp_windows.defer("ranked"), number=number)
    actor, step = actor_of(request, via="backup" if caller else "web"), request.POST.get("step")
    context = {"meant": window, "seat": seat, "caller": caller, "allowed": window.eligibility[seat.code]}
    # The manager starts from an empty form: the bid that stands is sealed.
    standing = None if caller else selectors.standing_bid(seat, window)
    form = _form(viewer, seat, window, request.POST if step == "review" else None, standing.offers if standing else ())
    try:
        if step in ("change", "confirm"):
            token = request.POST.get("token", "")
            if offers := read_review(seat, bids.REVIEW_KIND, token)["offers"]:
                form = _form(viewer, seat, window, None, offers)
        if step == "confirm":
            bid = bids.confirm(actor=actor, seat=seat, token=token)
            return redirect("rfp:backup-receipt" if caller else "rfp:receipt", viewer.auction.id, bid.confirmation)
        if step == "withdraw" or form.is_valid():
            review = bids.review(actor=actor, seat=seat, window=number, offers=form.offers, caller=caller)
            return page(request, viewer, "review", review=review, **context)
    except AwaitsApproval as held:
        return redirect("authority:waiting", viewer.auction.id, held.waiting.id)
    except DomainError as refusal:
        if form.is_bound:
            form.refuse(refusal)
        else:
            messages.error(request, refusal.sentence)
    won = selectors.own_awards(viewer) if number > 1 and not caller else []  # The cost sheet's first steps.
    tables = [
        (lot, lines, sum(each.tranches for each in won if each.product == lot.product)) for lot, lines in form.tables()
    ]
    return page(request, viewer, "enter", form=form, tables=tables, **context)


def _form(viewer: Viewer, seat: Seat, window: Window, data: Any, offers: Any) -> BidForm:
    most = min(selectors.rules_of(viewer.auction).most_offers, max(window.eligibility[seat.code], 1))
    return BidForm(data, lots=selectors.lots_of(window), most_lines=most, offers=offers)
