"""Setting the demo's auctions up, through the same services as a manager would."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from auction import rulebook
from auction.models import Auction, Role
from auction.services import creation, people, products, terms
from backbone import clock
from bidding import pricing, robots, state
from contracts.arithmetic.periods import months_between
from downtick.demo import applications, cast

REASON = "Setting up the demo."
SHARE_OF_TARGET = Decimal("0.36")  # Six such bidders offer a little over twice the target.
APPLICATION_PERIOD = timedelta(weeks=3)
SHORT_SECONDS = {
    "bidding_seconds": 120,
    "calculating_seconds": 2,
    "reporting_seconds": 12,
    "shortest_bidding_seconds": 0,
    "shortest_gap_seconds": 0,
    "seconds": 30,
    "shortest_seconds": 0,
    "request_before_last_seconds": 0,
}


def with_short_rounds(text: str) -> str:
    for key, seconds in SHORT_SECONDS.items():
        text = re.sub(rf"^{key} = .*$", f"{key} = {seconds}  # shortened for the demo", text, flags=re.MULTILINE)
    return text


def create_auction(
    name: str,
    text: str,
    *,
    starts_in: timedelta,
    product_count: int | None = None,
    delivery: tuple[date, date] | None = None,
) -> Auction:
    """An auction that takes applications. Without `delivery`, the rulebook's dates move to the coming year."""
    manager = cast.actor("manager")
    auction = creation.create_auction(actor=manager, name=name, rulebook_text=text, product_count=product_count)
    roles = [Role.COMMISSION, Role.UTILITY, *([] if auction.is_clock else [Role.MONITOR])]
    for role in roles:
        user = cast.person(role)
        people.appoint(actor=manager, auction=auction, user=user, role=role, may_decide=role == Role.COMMISSION)
    for appointment in auction.appointments.all():
        signer = cast.actor(appointment.role)
        people.sign_undertaking(actor=signer, appointment=appointment, signed_name=signer.name)
    starts_at = clock.now() + starts_in
    terms.set_schedule(
        actor=manager, auction=auction, name=name, starts_at=starts_at, time_zone=auction.time_zone, holidays=[]
    )
    _move_delivery(auction, starts_at.date() + timedelta(days=30), delivery)
    if auction.is_clock:
        _set_secrets(auction)
    terms.publish(actor=manager, auction=auction)
    applications.open_applications(auction, manager=manager)
    return auction


def ready_auction(
    name: str, text: str, codes: Iterable[str], share_of_target: Decimal = SHARE_OF_TARGET, **options: Any
) -> Auction:
    """An auction that can open now, whose bidders got their seats through real applications some weeks ago."""
    manager, utility = cast.actor("manager"), cast.actor("utility")
    with clock.shifted(-APPLICATION_PERIOD):
        auction = create_auction(name, text, starts_in=APPLICATION_PERIOD, **options)
        lots = list(auction.products.all())
        tranches = int(sum(product.target for product in lots) * share_of_target)
        for code in codes:
            trader = cast.actor(code)
            applications.qualify(auction, manager=manager, utility=utility, trader=trader, tranches=tranches, code=code)
        if auction.is_clock:
            prices = {p.code: p.max_starting_price - 2 * p.position for p in lots if p.max_starting_price}
            products.announce_prices(actor=manager, auction=auction, prices=prices, reason=REASON)
    return auction


def choose_cost_seed(auction: Auction, seed: int) -> str:
    """For a sealed finish, take costs with which robots in every seat do reach the sealed round."""
    candidates = [f"{seed}-{attempt}" for attempt in range(200)]
    if auction.format != "sealed-finish":
        return candidates[0]
    setup, seats = state.setup_of(auction), list(auction.seats.all())
    prices = {p.code: p.starting_price for p in auction.products.all() if p.starting_price}

    def ends_sealed(candidate: str) -> bool:
        costs = {seat.code: robots.costs_of(seat, candidate) for seat in seats}
        *_, last = pricing.robot_rounds(setup, prices, costs, state.clock_rules(auction).decrements)
        return last.status == "sealed-round"

    return next(filter(ends_sealed, candidates), candidates[0])


def _move_delivery(auction: Auction, earliest: date, delivery: tuple[date, date] | None) -> None:
    first = min(product.delivery_start for product in auction.products.all())
    years = earliest.year - first.year + (first.replace(year=earliest.year) < earliest)
    for product in auction.products.all():
        moved = (day + relativedelta(years=years) for day in (product.delivery_start, product.delivery_end))
        start, end = delivery or moved
        values: dict[str, Any] = {"delivery_start": start, "delivery_end": end}
        # A product is named for its dates, so the name moves with them.
        if not auction.is_clock:
            values |= {"code": f"{start:%Y}-{end:%y}", "name": f"Delivery year {start:%Y}/{end:%y}"}
        elif delivery:
            months = months_between(start, end) + 1
            values |= {"code": f"{months}-month", "name": f"{months}-month energy"}
        products.change_product(actor=cast.actor("manager"), auction=auction, product=product, **values)


def _set_secrets(auction: Auction) -> None:
    rules: rulebook.Clock = state.clock_rules(auction)
    manager, total = cast.actor("manager"), sum(product.target for product in auction.products.all())
    cuts = rules.volume_cuts
    terms.set_secrets(
        actor=manager,
        auction=auction,
        reporting_floor=total * 13 // 10 if rules.reporting.floor_is_secret else None,
        cut_criteria="Cut if supply is under twice the target in the first three rounds." if cuts else "",
        cut_last_round=3 if cuts else None,
    )
    for product in auction.products.all():
        if rules.reservation_prices and product.max_starting_price:
            reserve = product.max_starting_price - 2 * product.position - Decimal("1.37")
            products.change_product(actor=manager, auction=auction, product=product, reservation_price=reserve)
