from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse

from applications.selectors.credit import affiliate_ids, credit_profile
from auction.access import Viewer
from backbone.formatting import day, money
from contracts.arithmetic.credit import collateral_due
from contracts.forms.acts import AssessmentForm, DemandForm, PostingForm, ReleaseForm, RenewForm
from contracts.models import Agreement, Demand, Posting, Release
from contracts.selectors import doubts
from contracts.selectors.agreements import COLLATERAL, agreement_or_404, home_of, owned_or_404, suppliers_known_to
from contracts.selectors.cash import interest_owed
from contracts.selectors.collateral import Position, expiring
from contracts.selectors.suppliers import Suppliers, assessment_of
from contracts.services import collateral
from contracts.terms import InForce
from contracts.views.accounts import entered_before
from contracts.views.frame import act, bind, for_both, for_supplier, for_utility, page, url


@for_both
def overview(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    prefetch_related_objects([agreement], *COLLATERAL, "postings__paper", "interest_payments")
    terms = InForce(agreement.auction)
    context: dict[str, Any] = {"assessment": assessment_of(agreement), "expiring": expiring(agreement, terms)}
    context["interest"] = interest_owed(agreement, terms)
    context["versions"] = agreement.earlier_versions.all()
    if terms.credit and agreement.runs_on(terms.today):
        position = context["position"] = Position(agreement, terms)
        context["netted"] = [(other, home_of(other, viewer.user)) for other in position.others]
    return page(request, viewer, "collateral", agreement=agreement, terms=terms, **context)


@for_utility
def assess(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    running = {each.seat.company_id for each in Suppliers(InForce(viewer.auction)).running}
    others = (running & suppliers_known_to(viewer.user)) - {agreement.seat.company_id}
    # Ties that the form does not show are not this person's to undo.
    before = assessment_of(agreement)
    unseen = list(before.affiliates.exclude(pk__in=others)) if before else []
    return act(
        request,
        bind(request, AssessmentForm, companies=others, initial=_known_credit(agreement)),
        partial(collateral.assess, agreement=agreement),
        arguments=lambda form: {**form.cleaned_data, "affiliates": [*form.cleaned_data.get("affiliates", ()), *unseen]},
        heading=f"Assess credit: {agreement}",
        intro="Leave a rating empty if that agency gives none.",
        button="Save assessment",
        done="The assessment is saved.",
        back=url(viewer, "collateral", agreement.id),
    )


def _known_credit(agreement: Agreement) -> dict[str, Any]:
    if assessment := assessment_of(agreement):
        return {**vars(assessment), "affiliates": list(assessment.affiliates.all())}
    seat = agreement.seat
    if profile := credit_profile(seat.auction, seat.company):
        rated = {str(agency): rating.spelled(agency) for agency, rating in profile.ratings.items() if rating}
        known = {"guarantor": profile.guarantor, "net_worth": profile.tangible_net_worth}
        return {**rated, **known, "affiliates": list(affiliate_ids(seat.auction, seat.company))}
    return {}


@for_utility
def post(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    return act(
        request,
        bind(
            request,
            PostingForm,
            initial={"received_on": InForce(viewer.auction).today} | entered_before(request, viewer),
        ),
        partial(collateral.post, agreement=agreement),
        doubts=lambda form: doubts.about_posting(
            agreement, form.cleaned_data["reference"], form.cleaned_data["received_on"]
        ),
        heading=f"Record collateral from {agreement}",
        button="Record collateral",
        done="The collateral is recorded.",
        back=url(viewer, "collateral", agreement.id),
    )


@for_utility
def renew(request: HttpRequest, viewer: Viewer, posting_id: UUID) -> HttpResponse:
    posting = owned_or_404(viewer, Posting, posting_id)
    return act(
        request,
        bind(request, RenewForm, initial={"expires_on": posting.expires_on}),
        partial(collateral.renew, posting=posting),
        heading=f"Change the expiry of {posting.reference}",
        intro="When the bank renews the letter, or gives notice that it will cancel it.",
        button="Save expiry",
        done="The expiry is changed.",
        back=url(viewer, "collateral", posting.agreement_id),
    )


@for_utility
def release(request: HttpRequest, viewer: Viewer, posting_id: UUID) -> HttpResponse:
    posting = owned_or_404(viewer, Posting, posting_id)
    kinds = [kind for kind in Release.Kind if posting.form == Posting.Form.LETTER or kind != Release.Kind.CASHED]
    return act(
        request,
        bind(
            request,
            ReleaseForm,
            kinds=kinds,
            initial={"kind": kinds[0], "seen_balance": posting.balance} | entered_before(request, viewer),
        ),
        partial(collateral.release, posting=posting),
        doubts=lambda form: (
            doubts.about_return(posting, viewer.user) if form.cleaned_data["kind"] == Release.Kind.RETURNED else ()
        ),
        heading=f"Return or draw on {posting.reference}",
        intro=f"You hold {money(posting.balance)} of it.",
        button="Record it",
        done="It is recorded.",
        back=url(viewer, "collateral", posting.agreement_id),
    )


@for_utility
def call(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement, terms, effects = agreement_or_404(viewer, agreement_id), InForce(viewer.auction), []
    if terms.credit and (position := Position(agreement, terms)).may_call:
        due = collateral_due(terms.now, terms.credit, terms.ahead)
        effects = [
            f"{agreement} is told to post {position.callable.shown}.",
            f"Cash is due by {day(due.cash)}, and a letter of credit by {day(due.letter)}.",
        ]
        if all(terms.today < supply.period.first for supply in agreement.supplies):
            effects.append("Delivery has not started. Check that the signed agreement allows a call before it does.")
    return act(
        request,
        bind(request, forms.Form),
        partial(collateral.call_margin, agreement=agreement),
        heading=f"Call for margin: {agreement}",
        effects=effects,
        button="Make the call",
        done="The margin call is made.",
        back=url(viewer, "collateral", agreement.id),
    )


@for_supplier
def request_return(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    return act(
        request,
        bind(request, forms.Form),
        partial(collateral.request_return, agreement=agreement),
        heading="Ask for your excess collateral",
        effects=["The utility is asked to return the margin that you have posted beyond what is needed today."],
        button="Send the request",
        done="Your request is sent.",
        back=url(viewer, "collateral", agreement.id),
    )


@for_both
def change_demand(request: HttpRequest, viewer: Viewer, demand_id: UUID) -> HttpResponse:
    demand = owned_or_404(viewer, Demand, demand_id)
    return act(
        request,
        bind(request, DemandForm, initial={"extend_to": demand.cash_due}),
        partial(collateral.change_demand, demand=demand),
        heading="Give more time, or withdraw",
        intro=f"{demand.get_kind_display()} for {demand.figure.shown}, with cash due by {day(demand.cash_due)}.",
        button="Save",
        done="The change is recorded, and the other side is told.",
        back=url(viewer, "collateral", demand.agreement_id),
    )


@for_utility
def pay_interest(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    owed = interest_owed(agreement, InForce(viewer.auction)).figure
    amount = f", {owed.shown}," if owed else ""
    return act(
        request,
        bind(request, forms.Form),
        partial(collateral.pay_interest, agreement=agreement),
        heading=f"Record interest paid to {agreement}",
        effects=[f"The interest on its cash through the end of last month{amount} is recorded as paid today."],
        button="Record as paid",
        done="The interest is recorded as paid.",
        back=url(viewer, "collateral", agreement.id),
    )
