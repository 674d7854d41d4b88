from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from accounts.actors import actor_of
from auction.access import OVERSEERS, PARTICIPANTS, Viewer, auction_view
from auction.forms.messages import MessageForm
from auction.live import live
from auction.models import Role, Seat
from auction.selectors import messages as selectors
from auction.services.messaging import mark_read, send_message
from backbone.forms import posted, refusals_on

PAGE_SIZE = 100


@auction_view(*PARTICIPANTS)
@live
def general(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """The messages to all. A bidder finds its private thread among them, and writes to that."""
    return _page(request, viewer, viewer.seat)


@auction_view(*OVERSEERS)
@live
def thread(request: HttpRequest, viewer: Viewer, seat_id: UUID) -> HttpResponse:
    return _page(request, viewer, get_object_or_404(viewer.auction.seats.select_related("company"), pk=seat_id))


def _page(request: HttpRequest, viewer: Viewer, seat: Seat | None) -> HttpResponse:
    form = None
    if viewer.role in (Role.MANAGER, Role.BIDDER):
        form = MessageForm(posted(request), viewer=viewer, seat=seat)
        if form.is_valid():
            with refusals_on(form):
                send_message(actor=actor_of(request), auction=viewer.auction, body=form.cleaned_data["body"], seat=seat)
                return redirect(request.path)
    messages = selectors.visible(viewer) if viewer.seat else selectors.visible(viewer).filter(seat=seat)
    page = Paginator(messages, PAGE_SIZE).get_page(request.GET.get("page"))
    mark_read(user=viewer.user, messages=[message for message in page if message.unread])  # type: ignore[attr-defined]
    context: dict[str, object] = {"form": form, "page": page, "thread": None if viewer.seat else seat}
    if viewer.role in OVERSEERS:
        context["threads"] = selectors.threads(viewer)
    return render(request, "auction/messages.html", context)
