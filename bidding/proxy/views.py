from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.actors import actor_of
from auction.access import Viewer
from backbone.forms import refusals_on
from bidding.authority.guard import AwaitsApproval
from bidding.portal.views.pages import bidding_page, settled_desk, show
from bidding.proxy import services, wording
from bidding.proxy.forms import PlanForm, typed_from


@bidding_page
def plan(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not services.allowed(viewer.auction):
        raise Http404
    desk, step = settled_desk(viewer), request.POST.get("step")
    plans = list(desk.seat.plans.select_related("by"))
    standing = plans[-1] if plans else None
    in_force = standing.steps if standing else {}
    typed = request.POST if step in ("review", "confirm") else None
    initial = request.POST.dict() if step in ("change", "more") else typed_from(in_force)
    form = PlanForm(desk.products, typed, initial=initial, more_rows=step == "more")
    review = None
    if form.is_valid():
        with refusals_on(form):
            if step == "confirm":
                token = request.POST.get("token", "")
                try:
                    confirmed = services.confirm(actor=actor_of(request), seat=desk.seat, token=token)
                except AwaitsApproval as held:
                    return redirect("authority:waiting", viewer.auction.id, held.waiting.id)
                messages.success(request, f"Your plan is confirmed, with ID {confirmed.confirmation}.")
                return redirect(request.path)
            review = services.review(seat=desk.seat, steps=form.steps, actor=actor_of(request))
    return show(
        request,
        "proxy/plan.html",
        desk,
        form=form,
        obstacle=services.obstacle(desk.seat),
        standing=standing,
        in_force=wording.describe(in_force, desk),
        earlier=[(each, wording.describe(each.steps, desk)) for each in reversed(plans[:-1])],
        review=review,
        sentences=review and wording.describe(review.steps, desk),
        warnings=review and [*review.cautions, *wording.warnings(review.steps, desk)],
    )
