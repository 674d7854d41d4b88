"""Credit review: all that the utility sees of applications."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.actors import actor_of
from applications.forms.staff import AssessmentForm, DecisionForm, FormReviewForm
from applications.models import Instrument
from applications.navigation import utility_todos
from applications.selectors import earlier, visibility, windows
from applications.selectors.associations import notices_of_association
from applications.selectors.basics import last_version
from applications.selectors.credit import profile_of, rating_of
from applications.services import proposals, reviewing, security
from applications.views.pages import form_page, or_404, posted, url
from auction.access import Viewer, auction_view
from auction.models import Role


@auction_view(Role.UTILITY)
def desk(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    context = {
        "rules": visibility.rules_or_404(viewer),
        "files": [
            {"application": each, "rating": rating_of(each), "guarantor": profile_of(each).guarantor}
            for each in visibility.credit_files(viewer)
        ],
        "instruments": visibility.instruments_for_utility(viewer.auction),
        "proposals": visibility.proposals_of(viewer.auction),
        "association_notices": [each.at for each in notices_of_association(viewer.auction, Role.UTILITY)],
        "rosters": visibility.rosters_for(viewer),
        "todos": list(utility_todos(viewer)),
        "is_open": windows.is_taking_papers(viewer.auction),
    }
    return render(request, "applications/credit.html", context)


@auction_view(Role.UTILITY, Role.MANAGER)
def assess(request: HttpRequest, viewer: Viewer, application_id: UUID) -> HttpResponse:
    application = or_404(next((each for each in visibility.credit_files(viewer) if each.id == application_id), None))
    rules = visibility.rules_or_404(viewer)
    initial = {
        "version": or_404(last_version(application, rules.credit_part)).number,
        "internal_rating": application.internal_rating,
        "needs_guaranty": application.needs_guaranty,
        "needs_reference": application.needs_reference,
        "note": application.assessment,
    }
    return form_page(
        request,
        AssessmentForm(rules, *posted(request), initial=initial),
        lambda data: reviewing.assess_credit(actor=actor_of(request), application=application, **data),
        done=f"The credit of {application} is assessed.",
        back=url(viewer, "credit") if viewer.role == Role.UTILITY else url(viewer, "review", application.id),
        template="applications/assess.html",
        application=application,
        rating=rating_of(application),
        earlier=earlier.assessments(application),
        sections=visibility.credit_sections(application),
    )


@auction_view(Role.UTILITY)
def review_form(request: HttpRequest, viewer: Viewer, instrument_id: UUID) -> HttpResponse:
    visibility.rules_or_404(viewer)
    rows = visibility.instruments_for_utility(viewer.auction)
    row = or_404(next((each for each in rows if each["id"] == instrument_id), None))
    return form_page(
        request,
        FormReviewForm(*posted(request)),
        lambda data: security.review_form(
            actor=actor_of(request), instrument=Instrument.objects.get(pk=instrument_id), **data
        ),
        done="Your review is on the record.",
        back=url(viewer, "credit"),
        template="applications/paper_form.html",
        heading=f"Review the form: {str(row['kind']).lower()}",
        paper=row["paper"],
        button="Record the decision",
    )


@auction_view(Role.UTILITY)
def decide(request: HttpRequest, viewer: Viewer, proposal_id: UUID) -> HttpResponse:
    proposal = or_404(next((each for each in visibility.proposals_of(viewer.auction) if each.id == proposal_id), None))
    return form_page(
        request,
        DecisionForm(*posted(request), initial={"published_text": proposal.text}),
        lambda data: proposals.decide(actor=actor_of(request), proposal=proposal, **data),
        done="The decision has gone to every applicant.",
        back=url(viewer, "credit"),
        template="applications/paper_form.html",
        heading="Decide on a proposed change",
        text=proposal.text,
        paper=proposal.paper_id,
        button="Decide and publish",
    )
