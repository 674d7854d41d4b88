"""How an offer of open tranches passes from one current supplier to the next."""

from accounts.actors import SYSTEM, Actor
from auction import record
from auction.services.locking import lock
from backbone.formatting import counted, day, money
from contracts.models import Agreement, Offer, Vacancy
from contracts.selectors import contingency
from contracts.services import acts
from contracts.terms import InForce

State = Offer.State


def held_by(agreement: Agreement) -> list[Offer]:
    """This utility's open offers to the agreement's supplier."""
    offered = Offer.objects.filter(state=State.OPEN, seat__company=agreement.seat.company_id)
    return list(offered.filter(vacancy__auction__utility=agreement.auction.utility))


def pass_on_if_in_default(offer: Offer) -> None:
    terms = lock_offer(offer)
    if offer.state == State.OPEN and offer.seat.company_id in contingency.companies_in_default(terms):
        offer.state = State.DEFAULTED
        offer.save()
        log_offer(offer, "tranche-offer-lapsed", SYSTEM)
        acts.tell_supplier(
            offer.seat, "an offer of tranches has passed on", "A supplier in default cannot take tranches."
        )
        offer_next(offer.vacancy, terms)


def offer_next(vacancy: Vacancy, terms: InForce) -> None:
    current = contingency.current_suppliers(vacancy, terms)
    for offer in vacancy.offers.filter(state=State.WAITING).select_related("seat__company", "seat__auction"):
        if not vacancy.remaining or str(offer.seat.company_id) not in current:
            offer.state = State.UNUSED
        else:
            offer.tranches = contingency.room_under_caps(vacancy, offer.seat)
            offer.state = State.OPEN if offer.tranches else State.CAPPED
        if offer.state == State.OPEN:
            offer.answer_by = terms.ahead(terms.today, terms.rules.contingency.offer_days)
        offer.save()
        if offer.state == State.OPEN:
            log_offer(offer, "tranches-offered", SYSTEM)
            what = f"{counted(offer.tranches, 'tranche')} of {vacancy.product.name} at {money(vacancy.offer_price)}/MWh"
            acts.tell_supplier(
                offer.seat, "an offer of tranches", f"You are offered {what}. Answer by {day(offer.answer_by)}."
            )
            return
    if vacancy.remaining:
        step_down(vacancy)


def lock_offer(offer: Offer) -> InForce:
    auction = offer.vacancy.auction
    lock(auction)
    offer.refresh_from_db()
    offer.vacancy = Vacancy.objects.get(pk=offer.vacancy_id)
    return InForce(auction)


def step_down(vacancy: Vacancy) -> None:
    vacancy.rung += 1
    vacancy.save(update_fields=["rung"])


def log_offer(offer: Offer, kind: str, actor: Actor) -> None:
    body = {"offer": offer.id, "tranches": offer.tranches, "taken": offer.taken, "price": offer.vacancy.offer_price}
    record.append(offer.vacancy.auction, kind, body, actor=actor, company_id=offer.seat.company_id)
