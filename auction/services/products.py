"""Products and their round 1 prices, before the opening. Seats and announced prices are kept in step with them."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Max, ProtectedError

import aliases
from accounts.actors import Actor
from auction import events, feeds, record
from auction.commodities import TRANCHES
from auction.models import Auction, Product
from auction.selectors.checklist import why_delivery_is_early
from auction.services.changes import Change, Effects, assign, reason_entry, tell_bidders
from auction.services.locking import lock
from auction.services.messaging import send_message
from auction.services.people import seat_bidder
from backbone import clock, holidays, signals
from backbone.errors import DomainError, require_reason
from backbone.formatting import counted, day, figure, money

MOST_PRODUCTS = 50


ALL_FIELDS = frozenset(field.name for field in Product._meta.fields)


@transaction.atomic
def add_product(*, actor: Actor, auction: Auction, code: str, reason: str = "", **values: Any) -> Effects:
    lock(auction, Auction.Status.SETUP)
    most = min(auction.rules.max_products or MOST_PRODUCTS, MOST_PRODUCTS)
    if auction.products.count() >= most:
        raise DomainError(f"This rulebook allows {counted(most, 'product')}.")
    if auction.products.filter(code__iexact=code).exists():
        raise DomainError(f"Another product has the code {code}.", field="code")
    last = auction.products.aggregate(last=Max("position"))["last"]
    change, product = Change(auction), Product(auction=auction, code=code, position=last + 1, **values)
    _check(auction, product)
    _check_delivery(auction, product)
    product.save()
    record.append(auction, "product-added", {"product": code, **values, **reason_entry(auction, reason)}, actor=actor)
    return _update_dependents(actor, change, f"There is a new product. {_summary(auction, product)}", ALL_FIELDS)


@transaction.atomic
def change_product(*, actor: Actor, auction: Auction, product: Product, reason: str = "", **values: Any) -> Effects:
    lock(auction, Auction.Status.SETUP)
    product = _reloaded(auction, product)
    changes = assign(product, values)
    if not changes:
        return []
    _check(auction, product)
    if "delivery_start" in changes:
        _check_delivery(auction, product)
    change = Change(auction)
    product.save()
    body = {"product": product.code, "changes": changes, **reason_entry(auction, reason)}
    record.append(auction, "product-changed", body, actor=actor)
    if set(changes) == {"reservation_price"}:
        return []  # Bidders do not learn even that it changed.
    return _update_dependents(actor, change, f"A product has changed. {_summary(auction, product)}", frozenset(changes))


@transaction.atomic
def remove_product(*, actor: Actor, auction: Auction, product: Product, reason: str = "") -> Effects:
    lock(auction, Auction.Status.SETUP)
    product = _reloaded(auction, product)
    if auction.products.count() == 1:
        raise DomainError("An auction needs a product. Add the new one first.")
    change = Change(auction)
    try:
        product.delete()
    except ProtectedError as error:
        raise DomainError(f"{product} cannot be removed: offers or carried tranches refer to it.") from error
    record.append(auction, "product-removed", {"product": product.code, **reason_entry(auction, reason)}, actor=actor)
    return [
        f"{product} is removed.",
        *_update_dependents(actor, change, f"{product} is no longer on offer.", ALL_FIELDS),
    ]


@transaction.atomic
def announce_prices(*, actor: Actor, auction: Auction, prices: Mapping[str, Decimal], reason: str) -> Effects:
    """`prices` gives each product's round 1 price by its code. A refusal names the field `price-CODE`."""
    lock(auction, Auction.Status.SETUP)
    if not auction.rules.clock:
        raise DomainError("Only a clock auction has starting prices.")
    products = list(auction.products.all())
    if set(prices) != {product.code for product in products}:
        raise DomainError("The products have changed. Give a price for each of them.")
    if auction.prices_announced_at and all(product.starting_price == prices[product.code] for product in products):
        raise DomainError("These prices are already announced.")
    for product in products:
        product.starting_price, field = prices[product.code], f"price-{product.code}"
        if not _in_range(product):
            raise DomainError(f"The published range is {_range(product)}.", field=field)
        if product.reservation_price and prices[product.code] < product.reservation_price:
            raise DomainError(f"This is under the reservation price, {money(product.reservation_price)}.", field=field)
        product.save()
    body = {"prices": dict(prices), "reason": require_reason(reason)}
    auction.prices_announced_at = record.append(auction, "prices-announced", body, actor=actor).at
    auction.save()
    text = "Round 1 prices, per MWh: " + "; ".join(f"{each} {money(each.starting_price)}" for each in products) + "."
    effects = tell_bidders(actor=actor, auction=auction, subject="round 1 prices", text=text) or [text]
    notice = auction.rules.clock.schedule.prices_notice_days
    if not auction.is_trial and is_late(auction, notice):
        effects.append(f"This is late: the rulebook gives bidders {counted(notice, 'business day')} of notice.")
    return effects


def is_late(auction: Auction, notice_days: int) -> bool:
    """Whether news given today leaves bidders less than that many business days before the start."""
    if auction.starts_at is None:
        return False
    closed = {date.fromisoformat(day) for day in auction.holidays}
    last_day = holidays.add_business_days(auction.starts_at.astimezone(auction.zone).date(), -notice_days, closed)
    return clock.now().astimezone(auction.zone).date() > last_day


def _reloaded(auction: Auction, product: Product) -> Product:
    if current := auction.products.filter(pk=product.pk).first():
        return current
    raise DomainError("This product has already been removed.")


def _check(auction: Auction, product: Product) -> None:
    if product.delivery_end < product.delivery_start:
        raise DomainError(f"Delivery cannot end before it starts, {day(product.delivery_start)}.", field="delivery_end")
    if auction.products.filter(name__iexact=product.name).exclude(pk=product.pk).exists():
        raise DomainError("Another product has this name, and bidders must tell them apart.", field="name")
    if not auction.uses(TRANCHES):
        return
    carried = sum(each.tranches for each in product.carried_in.all())
    if product.target < carried:
        raise DomainError(f"This must cover the {counted(carried, 'tranche')} carried in.", field="target")
    share = product.target * (product.tranche_percent or 0)
    if share > 100:
        raise DomainError(f"{product.target} such tranches are {figure(share, 2)}% of the load.", field="target")
    low, high, reservation = product.min_starting_price, product.max_starting_price, product.reservation_price
    if low and high and low > high:
        raise DomainError(f"This cannot be above the highest, {money(high)}.", field="min_starting_price")
    if reservation and not (auction.rules.clock and auction.rules.clock.reservation_prices):
        raise DomainError("This rulebook has no reservation prices.", field="reservation_price")
    ceiling = product.starting_price if _in_range(product) else high
    if reservation and ceiling and reservation > ceiling:
        raise DomainError(
            f"Round 1 cannot start under the reservation price, and it starts at {money(ceiling)} at most.",
            field="reservation_price",
        )


def _check_delivery(auction: Auction, product: Product) -> None:
    if auction.starts_at and (refusal := why_delivery_is_early(auction, [product])):
        raise DomainError(refusal, field="delivery_start")


def _update_dependents(actor: Actor, change: Change, news: str, fields: frozenset[str]) -> Effects:
    auction = change.auction
    products = list(auction.products.all())
    effects, floor_was_told = [], auction.floor_is_told
    if assign(auction, {"format": auction.rules.format_for(len(products))}):
        effects.append(f"With {counted(len(products), 'product')}, the auction’s format is {auction.format}.")
    # A secret floor must not turn up on the rules page, and one that was shown there is no secret.
    if floor_was_told != auction.floor_is_told and assign(auction, {"reporting_floor": None}):
        effects.append("The reporting floor is secret only with one product, so set a new one.")
    if any(each.starting_price for each in products) and not all(_in_range(each) for each in products):
        auction.products.update(starting_price=None)
        auction.prices_announced_at = None
        record.append(auction, "prices-withdrawn", {}, actor=actor)
        effects.append("The round 1 prices are withdrawn, and you must announce them again.")
        news += " The round 1 prices will be announced again."
    auction.save()
    feeds.tell_all(auction)
    effects += signals.joined_answers(events.products_changed, Product, auction=auction, actor=actor, fields=fields)
    total = sum(product.target for product in products)
    for seat in auction.seats.filter(initial_eligibility__gt=total).select_related("company"):
        seat_bidder(actor=actor, auction=auction, company=seat.company, eligibility=total)
        text = f"Your initial eligibility is now {counted(total, 'tranche')}, which is all that is on offer."
        send_message(actor=actor, auction=auction, seat=seat, body=text)
        effects.append(f"The eligibility of {seat} falls from {seat.initial_eligibility} to {total}, and it is told.")
    return effects + change.tell_all(actor=actor, subject="the products have changed", text=news)


def _in_range(product: Product) -> bool:
    price = product.starting_price
    return price is not None and (product.min_starting_price or price) <= price <= (product.max_starting_price or price)


def _range(product: Product) -> str:
    return f"{money(product.min_starting_price)} to {money(product.max_starting_price)}"


def _summary(auction: Auction, product: Product) -> str:
    delivery = f"{product}, {day(product.delivery_start)} to {day(product.delivery_end)}"
    if not auction.uses(TRANCHES):
        return f"{delivery}: {figure(product.requirement_mw, 1)} MW, Net CONE {money(product.net_cone)}."
    terms = auction.procedure.product_terms(product)
    return f"{delivery}: {counted(product.target, 'tranche')} of {product.tranche_share}{terms}."


aliases.keep(__name__)
