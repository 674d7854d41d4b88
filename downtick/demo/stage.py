"""Setting the demo's auctions up, through the same services as a manager would."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from auction.commodities import TRANCHES
from auction.formats import MONITOR
from auction.models import Auction, Program, Role
from auction.services import creation, people, products, terms
from backbone import clock
from downtick.demo import applications, cast
from downtick.demo.benchmark import prepare_benchmark
from downtick.demo.players import performer_for

SHARE_OF_TARGET = Decimal("0.36")  # Six such bidders offer a little over twice the target.
APPLICATION_PERIOD = timedelta(weeks=3)


def create_auction(
    name: str,
    text: str,
    *,
    starts_in: timedelta,
    product_count: int | None = None,
    delivery: tuple[date, date] | None = None,
    program: Program | None = None,
) -> Auction:
    """An auction that takes applications. Without `delivery`, the rulebook's dates move to the coming year."""
    manager = cast.actor("manager")
    auction = creation.create_auction(
        actor=manager, name=name, rulebook_text=text, product_count=product_count, program=program
    )
    roles = [Role.COMMISSION, Role.UTILITY, *([Role.MONITOR] if auction.uses(MONITOR) else [])]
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
    terms.set_help_desk(actor=manager, auction=auction, help_desk="(614) 555-0100")
    earliest = starts_at.date() + timedelta(days=30)
    _move_delivery(auction, earliest, delivery)
    if terms.why_overbought(manager, auction):  # The program's past auction still serves those months.
        _move_delivery(auction, earliest + relativedelta(years=1), delivery)
    performer_for(auction.format).before_publishing(auction)
    applications.open_applications(auction, manager=manager)
    terms.publish(actor=manager, auction=auction, reason="The demo keeps the rulebook’s own volume.")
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
        performer_for(auction.format).after_seating(auction)
        prepare_benchmark(auction, manager=manager)
    return auction


def _move_delivery(auction: Auction, earliest: date, delivery: tuple[date, date] | None) -> None:
    first = min(product.delivery_start for product in auction.products.all())
    years = earliest.year - first.year + (first.replace(year=earliest.year) < earliest)
    for product in auction.products.all():
        moved = (day + relativedelta(years=years) for day in (product.delivery_start, product.delivery_end))
        start, end = delivery or moved
        values: dict[str, Any] = {"delivery_start": start, "delivery_end": end}
        if delivery or not auction.uses(TRANCHES):  # The name follows from the dates.
            values |= performer_for(auction.format).product_names(start, end)
        products.change_product(actor=cast.actor("manager"), auction=auction, product=product, **values)
