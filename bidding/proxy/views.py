from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.actors import actor_of
from auction.access import Viewer, auction_view
from auction.models import Role
from backbone.forms import refusals_on
from bidding.proxy import services
from bidding.proxy.forms import PlanForm, typed_from


@auction_view(Role.BIDDER, clock=True)
def plan(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not services.allowed(viewer.auction):
        raise Http404
    seat, step, review = viewer.own_seat, request.POST.get("step"), None
    standing = seat.plans.last()
    typed = request.POST if step in ("review", "confirm") else None
    initial = request.POST.dict() if step == "change" else typed_from(standing.steps if standing else {})
    form = PlanForm(list(viewer.auction.products.all()), typed, initial=initial)
    if form.is_valid():
        with refusals_on(form):
            if step == "confirm":
                confirmed = services.confirm(actor=actor_of(request), seat=seat, token=request.POST.get("token", ""))
                messages.success(request, f"Your plan is confirmed, with ID {confirmed.confirmation}.")
                return redirect(request.path)
            review = services.review(seat=seat, steps=form.steps)
    in_force = services.describe(standing.steps if standing else {})
    context = {"form": form, "review": review, "standing": standing, "in_force": in_force}
    return render(request, "proxy/plan.html", context)
