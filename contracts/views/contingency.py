from functools import partial
from uuid import UUID

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from auction.access import Viewer
from backbone.formatting import counted, day, money
from contracts.arithmetic.figures import listed
from contracts.forms.acts import AnswerForm, MarketForm, PassForm
from contracts.models import Offer, Vacancy
from contracts.rules import AUCTION_STEPS
from contracts.selectors.agreements import suppliers_known_to
from contracts.selectors.contingency import destinations
from contracts.services import contingency
from contracts.terms import InForce
from contracts.views.frame import act, bind, for_supplier, for_utility, page, url


def _vacancy(viewer: Viewer, vacancy_id: UUID) -> Vacancy:
    return get_object_or_404(viewer.auction.vacancies, pk=vacancy_id)


@for_utility
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    terms = InForce(viewer.auction)
    vacancies = viewer.auction.vacancies.select_related("product", "defaulter__seat__company")
    rows = [
        (each, destinations(each, viewer.user, terms) if each.remaining and each.step in AUCTION_STEPS else None)
        for each in vacancies.prefetch_related("placements", "offers__seat__company")
    ]
    return page(request, viewer, "contingency", rows=rows, terms=terms, known=suppliers_known_to(viewer.user))


@for_utility
def carry(request: HttpRequest, viewer: Viewer, vacancy_id: UUID, later_id: UUID) -> HttpResponse:
    vacancy = _vacancy(viewer, vacancy_id)
    place = next(
        (each for each in destinations(vacancy, viewer.user, InForce(viewer.auction)) if each.auction.id == later_id),
        None,
    )
    if place is None:
        raise Http404
    unbought = listed(map(str, vacancy.period.outside(place.period)))
    where = f"The target of {place.product.name} grows by" if place.product else "That auction gets a new product of"
    return act(
        request,
        bind(request, forms.Form),
        partial(contingency.carry_to_auction, vacancy=vacancy, auction=place.auction),
        heading=f"Offer the tranches in {place.auction.name}",
        effects=[
            f"{where} {vacancy.amount_remaining}, from {day(place.period.first)} to {day(place.period.last)}.",
            f"They are not bought for {unbought}. That shows as uncovered, for you to buy on the spot market."
            if unbought
            else "That is all of their delivery.",
            "That auction's manager and bidders are told."
            + ("" if place.product else " Any round 1 prices are withdrawn, to be announced again."),
        ],
        button="Add to that auction",
        done=f"The tranches are now part of {place.auction.name}.",
        back=url(viewer, "contingency"),
    )


@for_utility
def pass_over(request: HttpRequest, viewer: Viewer, vacancy_id: UUID) -> HttpResponse:
    vacancy = _vacancy(viewer, vacancy_id)
    return act(
        request,
        bind(request, PassForm, initial={"step": vacancy.step}),
        partial(contingency.pass_over, vacancy=vacancy),
        heading=f"Pass over this step: {vacancy.step_name.lower()}",
        intro=f"For {vacancy}. Do this only if the step is not available, or the commission directs it. "
        "There is no way back up the ladder.",
        button="Go to the next step",
        done="The plan has moved to its next step.",
        back=url(viewer, "contingency"),
    )


@for_utility
def draw(request: HttpRequest, viewer: Viewer, vacancy_id: UUID) -> HttpResponse:
    return act(
        request,
        bind(request, forms.Form),
        partial(contingency.draw_suppliers, vacancy=_vacancy(viewer, vacancy_id)),
        heading="Offer the tranches to current suppliers",
        effects=[
            "The suppliers are put in order by a seed that was fixed when the tranches fell open.",
            "Each in turn is offered what remains, up to its caps. If it does not answer in time, the next is asked.",
        ],
        button="Draw the order",
        done="The order is drawn.",
        back=url(viewer, "contingency"),
    )


@for_utility
def buy(request: HttpRequest, viewer: Viewer, vacancy_id: UUID) -> HttpResponse:
    vacancy = _vacancy(viewer, vacancy_id)
    return act(
        request,
        bind(request, MarketForm),
        partial(contingency.buy_in_market, vacancy=vacancy),
        heading=f"{vacancy.step_name}: {vacancy.amount_remaining} of {vacancy.product.name}",
        intro="This ends the plan. The share stays uncovered in the portfolio, since no agreement here serves it.",
        button="Record it",
        done="It is recorded.",
        back=url(viewer, "contingency"),
    )


@for_supplier
def answer(request: HttpRequest, viewer: Viewer, offer_id: UUID) -> HttpResponse:
    offer = get_object_or_404(Offer, pk=offer_id, seat=viewer.own_seat, answer_by__isnull=False)
    vacancy = offer.vacancy
    starts = max(vacancy.starts_on, InForce(vacancy.auction).today)
    return act(
        request,
        bind(request, AnswerForm),
        partial(contingency.answer_offer, offer=offer),
        heading=f"An offer of up to {counted(offer.tranches, 'tranche')}",
        intro=f"{vacancy.product.name}, from {day(starts)} to {day(vacancy.ends_on)}, "
        f"at {money(vacancy.offer_price)}/MWh. Answer by {day(offer.answer_by)}.",
        effects=["Tranches that you take become a new agreement to sign. Your answer is final."],
        button="Send answer",
        done="Your answer is recorded.",
        back=url(viewer, "index"),
    )
