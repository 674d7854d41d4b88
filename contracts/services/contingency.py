"""The steps of the ladder: a later auction, the current suppliers in an order drawn by lot, and the market."""

from decimal import Decimal

from django.db import transaction
from django.db.models import Max
from django.urls import reverse

from accounts.actors import SYSTEM, Actor
from auction import holdings, record
from auction.models import Auction, Carryover, Product
from auction.services.locking import lock
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, day
from clearing.lottery import draw_order
from contracts.arithmetic import ladder
from contracts.arithmetic.figures import ZERO
from contracts.models import Lot, Offer, Placement, Vacancy
from contracts.rules import AUCTION_STEPS, LAST_STEPS
from contracts.selectors import contingency
from contracts.services import acts, agreements, offers
from contracts.terms import InForce

State = Offer.State


@transaction.atomic
def carry_to_auction(*, actor: Actor, vacancy: Vacancy, auction: Auction) -> None:
    terms = _lock(actor, vacancy, *AUCTION_STEPS)
    lock(auction, Auction.Status.SETUP)
    assert actor.user is not None
    place = next(
        (each for each in contingency.destinations(vacancy, actor.user, terms) if each.auction == auction), None
    )
    if place is None or place.obstacle:
        raise DomainError(f"That auction cannot take the tranches. {place.obstacle if place else ''}".strip())
    product = place.product or _new_product(vacancy, place)
    carried = holdings.carry_forward(
        actor=actor, source=vacancy.product, destination=product, tranches=int(vacancy.remaining)
    )
    note = f"Added to {product.name} in {auction.name}, for {day(place.period.first)} to {day(place.period.last)}."
    _place(actor, vacancy, terms, vacancy.remaining, note, carried)


@transaction.atomic
def pass_over(*, actor: Actor, vacancy: Vacancy, step: str, reason: str) -> None:
    """`step` is the one that the person saw, so that a second click passes over nothing more."""
    terms = _lock(actor, vacancy, step)
    if step in LAST_STEPS or (step == "current-suppliers" and vacancy.drawn_at):
        raise DomainError("This step cannot be passed over.")
    _place(actor, vacancy, terms, ZERO, f"Passed over: {require_reason(reason)}")
    offers.step_down(vacancy)


@transaction.atomic
def buy_in_market(*, actor: Actor, vacancy: Vacancy, note: str = "") -> None:
    terms = _lock(actor, vacancy, *LAST_STEPS)
    _place(
        actor,
        vacancy,
        terms,
        vacancy.remaining,
        note.strip() or "Bought outside the auctions for the rest of the period.",
    )


@transaction.atomic
def draw_suppliers(*, actor: Actor, vacancy: Vacancy) -> None:
    terms = _lock(actor, vacancy, "current-suppliers")
    if vacancy.drawn_at:
        raise DomainError("The order has already been drawn.")
    product = vacancy.product
    clearing = product.awards.aggregate(highest=Max("price"))["highest"]
    vacancy.offer_price = ladder.offer_price(clearing, product.starting_price, product.reservation_price)
    if vacancy.offer_price is None:
        raise DomainError("The auction left no price at which to offer these tranches.")
    vacancy.drawn_at = terms.now
    vacancy.save()
    suppliers = contingency.current_suppliers(vacancy, terms)
    order = draw_order(vacancy.seed, "contingency", suppliers)
    Offer.objects.bulk_create(
        Offer(vacancy=vacancy, seat=suppliers[key], position=place) for place, key in enumerate(order, 1)
    )
    body = {"vacancy": vacancy.id, "seed": vacancy.seed, "order": order, "price": vacancy.offer_price}
    record.append(vacancy.auction, "suppliers-drawn", body, actor=actor)
    offers.offer_next(vacancy, terms)


@transaction.atomic
def answer_offer(*, actor: Actor, offer: Offer, tranches: int) -> None:
    """Take some or all of the tranches under an agreement of their own. Zero declines."""
    terms, vacancy = offers.lock_offer(offer), offer.vacancy
    if actor.user is None or actor.user.company_id != offer.seat.company_id:
        raise DomainError("Only the supplier may answer its offer.")
    if offer.state != State.OPEN or (offer.answer_by and terms.today > offer.answer_by):
        raise DomainError("This offer is no longer open.")
    if offer.seat.company_id in contingency.companies_in_default(terms):
        raise DomainError("A supplier in default cannot take tranches. The offer passes on.")
    most = min(offer.tranches, contingency.room_under_caps(vacancy, offer.seat))
    if not 0 <= tranches <= most:
        raise DomainError(f"You may take up to {counted(most, 'tranche')}.", field="tranches")
    offer.state, offer.taken = State.ACCEPTED if tranches else State.DECLINED, tranches
    offer.save()
    offers.log_offer(offer, "tranche-offer-answered", actor)
    if tranches:
        left = vacancy.period.since(terms.today)
        if not left.days or vacancy.offer_price is None:
            raise DomainError("The delivery period of these tranches is over.")
        lot = Lot(
            product=vacancy.product,
            quantity=tranches,
            price=vacancy.offer_price,
            starts_on=left.first,
            ends_on=left.last,
        )
        agreements.draw_up(terms, offer.seat, [lot], terms.today, is_takeover=True)
        _place(actor, vacancy, terms, Decimal(tranches), f"Taken by {offer.seat.company.name}.")
    # One that declines may come from an auction in which some of these officers have no role.
    said = f"{offer.seat} took {counted(tranches, 'tranche')}." if tranches else "The supplier declined."
    acts.tell_utility(
        vacancy.auction,
        "an offer of tranches was answered",
        said,
        reverse("contracts:contingency", args=[vacancy.auction_id]),
    )
    offers.offer_next(vacancy, terms)


@transaction.atomic
def lapse_offer(*, offer: Offer) -> None:
    """Move on to the next supplier, if this one's time is up."""
    terms = offers.lock_offer(offer)
    if offer.state == State.OPEN and offer.answer_by and terms.today > offer.answer_by:
        offer.state = State.LAPSED
        offer.save()
        offers.log_offer(offer, "tranche-offer-lapsed", SYSTEM)
        offers.offer_next(offer.vacancy, terms)


def _new_product(vacancy: Vacancy, place: contingency.Destination) -> Product:
    source, code = vacancy.product, f"carried-{vacancy.id.hex[:6]}"
    name = f"{place.period.first:%b %Y} to {place.period.last:%b %Y}"
    return Product(
        auction=place.auction,
        code=code,
        name=f"{name} ({code})" if place.auction.products.filter(name__iexact=name).exists() else name,
        delivery_start=place.period.first,
        delivery_end=place.period.last,
        tranche_percent=source.tranche_percent,
        min_starting_price=source.min_starting_price,
        max_starting_price=source.max_starting_price,
    )


def _lock(actor: Actor, vacancy: Vacancy, *steps: str) -> InForce:
    terms = acts.lock_as_utility(actor, vacancy.auction)
    vacancy.refresh_from_db()
    if not vacancy.remaining:
        raise DomainError("All of this has already been placed.")
    if vacancy.step not in steps:
        raise DomainError(f"The plan is now at another step: {vacancy.step_name.lower()}.")
    return terms


def _place(
    actor: Actor, vacancy: Vacancy, terms: InForce, quantity: Decimal, note: str, carryover: Carryover | None = None
) -> None:
    Placement.objects.create(
        vacancy=vacancy, step=vacancy.step, quantity=quantity, note=note, at=terms.now, carryover=carryover
    )
    body = {"vacancy": vacancy.id, "step": vacancy.step, "quantity": quantity, "note": note}
    record.append(terms.auction, "contingency-step-taken", body, actor=actor)
