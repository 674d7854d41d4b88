from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.views.decorators.http import require_safe

from accounts.actors import actor_of
from accounts.models import User
from auction.access import OVERSEERS, Viewer, auction_view
from auction.commodities import TRANCHES
from auction.formats import COMMISSION
from auction.live import live
from auction.models import Auction, Role
from auction.selectors.results import awards_by_product
from backbone import clock
from backbone.forms import posted, refusals_on
from contracts.selectors import announcements as agreement_selectors
from reporting.commission import criteria, selectors
from reporting.commission.brief.contents import brief_of
from reporting.commission.brief.headline import Headline, headline_of
from reporting.commission.review import services
from reporting.commission.review.forms import DecisionForm, FindingsForm, ReleaseForm
from reporting.commission.review.navigation import has_notice
from reporting.commission.rules import rules_of


@auction_view(*OVERSEERS)
@require_safe
@live
def review(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    if not auction.closed_at:
        raise Http404
    brief = brief_of(auction, viewer.user)
    context = _standing(auction) | {
        "brief": brief,
        "headline": Headline(brief.outcome, criteria.checks(auction), brief.flags),
        "findings": selectors.findings_of(auction),
        "earlier_findings": selectors.findings_sent(auction)[1:],
        "agreements_wait": agreement_selectors.is_mail_waiting(auction),
        "agreements_mailed_at": agreement_selectors.mailed_at(auction),
        "ruling": selectors.ruling_of(auction),
        "bidders_told_at": selectors.bidders_told_at(auction),
        "told_on_clearing": auction.procedure.tells_on_clearing(auction),
        "may_release": selectors.may_release(viewer.appointment),
        "obstacle": selectors.why_not_release(auction),
        "result": awards_by_product(auction) if auction.uses(TRANCHES) else None,
    }
    return render(request, "commission/review/review.html", context)


@auction_view(Role.MANAGER, only=COMMISSION)
def send_report(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def send(data: dict[str, Any]) -> None:
        findings = data | {"competitive": data["competitive"] == "yes"}
        services.send_report(actor=actor_of(request), auction=viewer.auction, **findings)

    standing = selectors.findings_of(viewer.auction)
    form = FindingsForm(posted(request), standing=standing)
    waiting = agreement_selectors.is_mail_waiting(viewer.auction)
    done = "The report has gone to the commission."
    told_at = selectors.bidders_told_at(viewer.auction)
    return _act(request, viewer, "send", form, send, done, findings=standing, agreements_wait=waiting, told_at=told_at)


@auction_view(Role.COMMISSION, only=COMMISSION)
def decide(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not viewer.may_decide:
        raise Http404

    def record(data: dict[str, Any]) -> None:
        accept = data["decision"] == Auction.Decision.ACCEPTED
        services.decide(actor=actor_of(request), auction=viewer.auction, accept=accept, grounds=data["grounds"])

    form = DecisionForm(posted(request), offered=selectors.open_choices(viewer.auction, clock.now()))
    return _act(request, viewer, "decide", form, record, "The decision is recorded, and the notices are sent.")


@auction_view(*OVERSEERS)
def release(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    if not selectors.may_release(viewer.appointment):
        raise Http404
    obstacle = selectors.why_not_release(auction)
    return _act(
        request,
        viewer,
        "release",
        ReleaseForm(posted(request)),
        lambda data: services.release(actor=actor_of(request), auction=auction),
        "The result is released.",
        obstacle=obstacle,
        is_open=not obstacle,
        result=selectors.releasable_result(auction),
        totals=auction.procedure.public_totals(auction),
    )


@auction_view(Role.UTILITY)
@require_safe
@live
def notice(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    auction = viewer.auction
    if not has_notice(viewer):
        raise Http404
    context: dict[str, Any] = {"window_end": selectors.window_end(auction)}
    if not selectors.is_rejected(auction):
        people = User.objects.filter(company__in=auction.awards.values("seat__company"), is_active=True)
        context["contacts"] = people.select_related("company").order_by("company__name", "name")
        context["result"] = awards_by_product(auction) if auction.uses(TRANCHES) else None
    return render(request, "commission/review/notice.html", context)


def _act(
    request: HttpRequest,
    viewer: Viewer,
    template: str,
    form: forms.Form,
    action: Callable[[dict[str, Any]], None],
    done: str,
    **context: Any,
) -> HttpResponse:
    auction = viewer.auction
    if not selectors.is_reviewed(auction):
        raise Http404
    if form.is_valid():
        with refusals_on(form):
            action(form.cleaned_data)
            messages.success(request, done)
            return redirect("commission:review", auction.id)
    standing = _standing(auction)
    context = standing | {"form": form, "is_open": bool(standing["choices"])} | context
    return render(request, f"commission/review/{template}.html", context)


def _standing(auction: Auction) -> dict[str, Any]:
    return {
        "rules": rules_of(auction),
        "headline": SimpleLazyObject(lambda: headline_of(auction)),  # Worked out only by a page that shows it.
        "report_due": selectors.report_due(auction),
        "window_end": selectors.window_end(auction),
        "choices": selectors.open_choices(auction, clock.now()),
    }
