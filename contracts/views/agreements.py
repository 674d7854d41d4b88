from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from auction.access import Viewer
from backbone.files import download
from contracts import papers
from contracts.forms.acts import DefaultForm, SignForm, TerminationForm
from contracts.models import Agreement, Offer, Paper, Side
from contracts.selectors import doubts
from contracts.selectors.accounts import Balances, automatic_corrections
from contracts.selectors.agreements import STATEMENTS, agreement_or_404, owned_or_404, side_of, tranche_fee, visible
from contracts.selectors.collateral import positions
from contracts.selectors.defaults import continuing, open_notices, termination_effects
from contracts.selectors.security import has_cash_to_carry
from contracts.services import agreements
from contracts.terms import InForce
from contracts.views.frame import act, bind, for_both, for_supplier, for_utility, page, url


@for_both
def index(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    terms = InForce(viewer.auction)
    listed = list(visible(viewer).prefetch_related(*STATEMENTS, "demands", "default_notices", "entries"))
    held = positions(listed)
    rows = [(each, held.get(each), each.is_live and open_notices(each, InForce(each.auction))) for each in listed]
    offers = (
        viewer.seat.tranche_offers.filter(state=Offer.State.OPEN).select_related("vacancy__product")
        if viewer.seat
        else []
    )
    balances = Balances.of(entry for each in listed for entry in each.entries.all())
    return page(request, viewer, "index", rows=rows, terms=terms, offers=offers, balances=balances)


@for_both
def schedule(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return download(papers.schedule_pdf(viewer.auction.name, list(visible(viewer))), "schedule-of-awards.pdf")


@for_both
def detail(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    terms = InForce(agreement.auction)
    signed = {each.side: each for each in agreement.signatures.select_related("paper")}
    return page(
        request,
        viewer,
        "agreement",
        agreement=agreement,
        terms=terms,
        balances=Balances.of(agreement.entries.all()),
        notice=agreement.termination_notice,
        corrections=automatic_corrections(agreement),
        fee=tranche_fee(agreement, terms),
        signatures=[
            (side.label, signed.get(side), side in signed and terms.day_of(signed[side].at) > agreement.sign_by)
            for side in Side
        ],
        may_sign=agreement.status == Agreement.Status.PENDING and side_of(viewer) not in signed,
    )


@for_both
def sign(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    agreement = agreement_or_404(viewer, agreement_id)
    terms = InForce(agreement.auction)
    offers_carry_over = viewer.seat is not None and has_cash_to_carry(agreement, terms)
    return act(
        request,
        bind(request, SignForm, offers_carry_over=offers_carry_over, initial={"name": viewer.user.name}),
        partial(agreements.sign, agreement=agreement),
        heading="Record your signature",
        intro=f"{terms.rules.agreement} between {agreement.auction.utility} and {agreement}, for {agreement.amount}.",
        button="Record signature",
        done="Your signature is recorded.",
        back=url(viewer, "agreement", agreement.id),
    )


@for_utility
def default(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    return _declare_default(request, viewer, agreement_id, DefaultForm)


@for_supplier
def terminate(request: HttpRequest, viewer: Viewer, agreement_id: UUID) -> HttpResponse:
    return _declare_default(request, viewer, agreement_id, TerminationForm)


def _declare_default(request: HttpRequest, viewer: Viewer, agreement_id: UUID, form: type[DefaultForm]) -> HttpResponse:
    agreement, party = agreement_or_404(viewer, agreement_id), side_of(viewer).other
    terms = InForce(agreement.auction)
    grounds = "\n".join(f"{each}: {each.grounds}" for each in continuing(agreement, party, terms))
    return act(
        request,
        bind(request, form, initial={"terminated_on": terms.today, "grounds": grounds}),
        partial(agreements.declare_default, agreement=agreement),
        doubts=lambda _: doubts.about_termination(agreement, party, terms),
        heading=f"Declare a default: {agreement.auction.utility if viewer.seat else agreement}",
        effects=termination_effects(agreement, party),
        button="Declare default",
        danger=True,
        done="The default is declared.",
        back=url(viewer, "agreement", agreement.id),
    )


@for_both
def paper(request: HttpRequest, viewer: Viewer, paper_id: UUID) -> HttpResponse:
    kept = owned_or_404(viewer, Paper, paper_id)
    with kept.file.open("rb") as stored:
        return download(stored.read(), kept.name)
