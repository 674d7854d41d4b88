"""The ledger of security as the applicant and the manager see it, and proposed changes to the instruments."""

from decimal import Decimal
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.actors import actor_of
from applications.forms.applicant import InstrumentForm, ProposalForm
from applications.forms.staff import RedactedCopyForm
from applications.models import Instrument
from applications.selectors import drafts, visibility, windows
from applications.selectors.basics import filing_of
from applications.selectors.security import COLLATERAL, needs_form_review, requirement, shortfalls
from applications.services import proposals, security
from applications.views.pages import SUPPLIERS, form_page, or_404, posted, url
from auction.access import OVERSEERS, Viewer, auction_view
from auction.models import Role
from backbone.forms import ReasonForm


@auction_view(*SUPPLIERS)
def own_ledger(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    application, rules = visibility.own_application(viewer), visibility.rules_or_404(viewer)
    tranches = drafts.drafted_eligibility(application)
    return form_page(
        request,
        InstrumentForm(rules, *posted(request)),
        lambda data: security.post(actor=actor_of(request), application=application, **data),
        done="It is in the ledger. The manager confirms it when the original or the money arrives.",
        back=url(viewer, "security"),
        template="applications/security.html",
        rules=rules,
        application=application,
        tranches=tranches,
        needed=requirement(application, tranches),
        gaps=shortfalls(application, tranches, confirmed=False),
        remark=filing_of(application, 2).deficiencies.get("security"),
        instruments=application.instruments.all(),
        closed=windows.why_security_is_closed(application),
        is_open=windows.is_taking_papers(viewer.auction),
    )


@auction_view(*SUPPLIERS)
def take_back(request: HttpRequest, viewer: Viewer, instrument_id: UUID) -> HttpResponse:
    instrument = or_404(visibility.own_application(viewer).instruments.filter(pk=instrument_id).first())
    return form_page(
        request,
        forms.Form(*posted(request)),
        lambda data: security.withdraw(actor=actor_of(request), instrument=instrument),
        done="It no longer counts.",
        back=url(viewer, "security"),
        heading="Take back an entry",
        intro=security.describe(instrument),
        button="Take it back",
    )


@auction_view(*SUPPLIERS)
def changes(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    application = visibility.own_application(viewer)
    everyone = visibility.proposals_of(viewer.auction)
    return form_page(
        request,
        ProposalForm(*posted(request)),
        lambda data: proposals.propose(actor=actor_of(request), application=application, **data),
        done="The utility will decide, and every applicant will hear the outcome without your name.",
        back=url(viewer, "changes"),
        template="applications/changes.html",
        decided=[each for each in everyone if each.decided_at],
        waiting=[each for each in everyone if not each.decided_at and each.application_id == application.id],
        closed=windows.why_changes_are_closed(viewer.auction),
    )


@auction_view(*OVERSEERS)
def ledger(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    instruments = list(
        Instrument.objects.filter(application__auction=viewer.auction).select_related("application__company")
    )
    held = [each.amount for each in instruments if each.status == Instrument.Status.HELD and each.kind in COLLATERAL]
    context = {
        "rules": visibility.rules_or_404(viewer),
        "instruments": instruments,
        "held": sum(held, Decimal(0)),
        "proposals": visibility.proposals_of(viewer.auction),
        "may_act": viewer.role == Role.MANAGER and windows.is_taking_papers(viewer.auction),
    }
    return render(request, "applications/ledger.html", context)


@auction_view(Role.MANAGER)
def enter(request: HttpRequest, viewer: Viewer, application_id: UUID) -> HttpResponse:
    application = visibility.application_for_staff(viewer, application_id)
    return form_page(
        request,
        InstrumentForm(visibility.rules_or_404(viewer), *posted(request)),
        lambda data: security.post(actor=actor_of(request), application=application, **data),
        done="It is in the ledger. Confirm it to make it count.",
        back=url(viewer, "review", application.id),
        heading=f"Enter security for {application}",
        intro="For a letter or a wire that reached you directly.",
        button="Enter it",
    )


@auction_view(Role.MANAGER)
def confirm(request: HttpRequest, viewer: Viewer, instrument_id: UUID) -> HttpResponse:
    instrument = _instrument(viewer, instrument_id)
    reviewed = needs_form_review(viewer.auction, instrument)
    redacts = reviewed and visibility.rules_or_404(viewer).security.utility_sees == "redacted"
    return form_page(
        request,
        (RedactedCopyForm if redacts else forms.Form)(*posted(request)),
        lambda data: security.confirm(actor=actor_of(request), instrument=instrument, **data),
        done="The security is held.",
        back=url(viewer, "review", instrument.application_id),
        heading=f"Confirm security of {instrument.application}",
        intro=security.describe(instrument),
        effects=[
            "You state that the original or the money has arrived, and matches this entry.",
            *(["The utility then reviews its form."] if reviewed else []),
        ],
        button="Confirm",
    )


@auction_view(Role.MANAGER)
def send_back(request: HttpRequest, viewer: Viewer, instrument_id: UUID) -> HttpResponse:
    instrument = _instrument(viewer, instrument_id)
    verb, act = (
        ("Return", security.give_back) if instrument.status == Instrument.Status.HELD else ("Refuse", security.refuse)
    )
    return form_page(
        request,
        ReasonForm(*posted(request)),
        lambda data: act(actor=actor_of(request), instrument=instrument, **data),
        done="It no longer counts, and the applicant has been told.",
        back=url(viewer, "review", instrument.application_id),
        heading=f"{verb} security of {instrument.application}",
        intro=security.describe(instrument),
        button=verb,
        danger=True,
    )


def _instrument(viewer: Viewer, instrument_id: UUID) -> Instrument:
    return or_404(Instrument.objects.filter(pk=instrument_id, application__auction=viewer.auction).first())
