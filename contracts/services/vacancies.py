"""How tranches come to be on the contingency ladder, and come back to it."""

import secrets
from decimal import Decimal

from django.db.models import Sum

from accounts.actors import SYSTEM
from auction import record
from auction.commodities import TRANCHES
from auction.models import Auction, Product
from contracts.arithmetic.periods import Period
from contracts.models import Agreement, Placement, Vacancy
from contracts.rules import AUCTION_STEPS
from contracts.terms import InForce


def open_vacancy(
    terms: InForce,
    product: Product,
    quantity: Decimal,
    period: Period,
    *,
    defaulter: Agreement | None = None,
    is_second_time: bool = False,
) -> None:
    rules = terms.rules.contingency
    steps = rules.defaulted if defaulter else rules.unfilled
    vacancy = Vacancy.objects.create(
        auction=terms.auction,
        product=product,
        defaulter=defaulter,
        is_second_time=is_second_time,
        quantity=quantity,
        starts_on=period.first,
        ends_on=period.last,
        created_at=terms.now,
        ladder=[step for step in steps if not (is_second_time and step in AUCTION_STEPS)],
        seed=secrets.token_hex(32),
    )
    body = {"vacancy": vacancy.id, "product": product.code, "quantity": quantity, "commitment": vacancy.commitment}
    record.append(terms.auction, "vacancy-opened", body, actor=SYSTEM)


def open_unfilled(auction: Auction) -> None:
    """Once the result is final. Tranches that were cut from the volume are unfilled too."""
    terms = InForce(auction)
    for product in auction.products.all():
        awarded = product.awards.aggregate(total=Sum("tranches"))["total"] or 0
        unfilled = Decimal(product.target - awarded) if auction.uses(TRANCHES) else product.unfilled or Decimal(0)
        again = min(unfilled, Decimal(product.carried_in.aggregate(total=Sum("tranches"))["total"] or 0))
        period = Period(product.delivery_start, product.delivery_end)
        for quantity, is_second_time in ((again, True), (unfilled - again, False)):
            if quantity > 0:
                open_vacancy(terms, product, quantity, period, is_second_time=is_second_time)


def send_back(auction: Auction) -> None:
    """An auction that awards nothing returns the tranches that were carried into it to their own ladders."""
    carried = Placement.objects.filter(carryover__destination__auction=auction, lapsed=False)
    if count := carried.update(lapsed=True):
        record.append(auction, "carried-tranches-sent-back", {"placements": count}, actor=SYSTEM)
