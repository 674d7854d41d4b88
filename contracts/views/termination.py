from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from accounts.actors import actor_of
from auction.access import Viewer
from backbone.forms import refusals_on
from contracts.forms.acts import ClaimsForm
from contracts.selectors.agreements import agreement_or_404
from contracts.selectors.termination import Claims, missed_days, notices_to_net, work_out
from contracts.services.acts import refusing_gaps
from contracts.services.termination import issue_notice
from contracts.terms import InForce
from contracts.views.frame import bind, for_supplier, for_utility, page, url


@for_utility
def notice(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    return _notice(request, viewer, agreement_id)


@for_supplier
def suppliers_notice(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    return _notice(request, viewer, agreement_id)


def _notice(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    """The form first shows the payment, and then has a button that issues that amount."""
    agreement, worked = agreement_or_404(viewer, agreement_id), None
    terms = InForce(agreement.auction)
    form = bind(request, ClaimsForm, missed=missed_days(agreement))
    if form.is_valid():
        claims = Claims(**form.cleaned_data)
        with refusals_on(form), refusing_gaps():
            worked = work_out(agreement, terms, claims, notices_to_net(agreement, viewer.user))
            if seen := request.POST.get("seen"):
                issued = issue_notice(actor=actor_of(request), agreement=agreement, claims=claims, seen=seen)
                messages.success(request, "The notice is issued, and the other side is told.")
                return redirect(url(viewer, "statement", issued.id))
    return page(request, viewer, "termination", agreement=agreement, terms=terms, form=form, worked=worked)
