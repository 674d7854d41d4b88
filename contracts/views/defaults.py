from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse

from auction.access import Viewer
from contracts.forms.acts import CloseNoticeForm, NoticeForm
from contracts.models import DefaultNotice
from contracts.selectors import defaults as selectors
from contracts.selectors.agreements import agreement_or_404, owned_or_404, side_of
from contracts.services import defaults
from contracts.terms import InForce
from contracts.views.frame import act, bind, for_both, page, url


@for_both
def overview(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement, side = agreement_or_404(viewer, agreement_id), side_of(viewer)
    terms = InForce(agreement.auction)
    still_open = selectors.open_notices(agreement, terms)
    return page(
        request,
        viewer,
        "defaults",
        agreement=agreement,
        terms=terms,
        notices=[
            (each, each in still_open, each.is_past_cure(terms.today)) for each in agreement.default_notices.reverse()
        ],
        overdue=[
            text for find in selectors.OVERDUE.values() for text in find(agreement, side.other, terms, terms.today)
        ],
        other_in_default=selectors.is_in_default(agreement, side.other, terms),
        may_terminate=selectors.may_terminate(agreement, side, terms),
    )


@for_both
def give_notice(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement, party = agreement_or_404(viewer, agreement_id), side_of(viewer).other
    return act(
        request,
        bind(request, NoticeForm, events=selectors.events_by(party, InForce(agreement.auction))),
        partial(defaults.give_notice, agreement=agreement),
        heading=f"Give notice of a default by {agreement.auction.utility if viewer.seat else agreement}",
        intro=f"The {party} is told at once. The agreement goes on, and you can withdraw the notice.",
        button="Give notice",
        done="The notice is given.",
        back=url(viewer, "defaults", agreement.id),
    )


@for_both
def close(request: HttpRequest, viewer: Viewer, notice_id: UUID) -> HttpResponse:
    notice = owned_or_404(viewer, DefaultNotice, notice_id)
    return act(
        request,
        bind(request, CloseNoticeForm),
        partial(defaults.close_notice, notice=notice),
        heading="Close a notice of default",
        intro=f"{notice}. A new notice would start a new cure period.",
        button="Close the notice",
        done="The notice is closed, and the other side is told.",
        back=url(viewer, "defaults", notice.agreement_id),
    )


@for_both
def set_off(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement, party = agreement_or_404(viewer, agreement_id), side_of(viewer).other
    pairs = selectors.set_offs(agreement, party, viewer.user, InForce(agreement.auction).today)
    return act(
        request,
        bind(request, forms.Form),
        partial(defaults.set_off, agreement=agreement),
        heading=f"Set off: {agreement}",
        intro=f"What you owe the {party} pays what it owes you, under all the agreements between you that you see."
        + " There is no unpaid statement each way." * (not pairs),
        effects=[selectors.describe(each) for each in pairs],
        button="Set them off",
        done="The statements are set off.",
        back=url(viewer, "account", agreement.id),
    )
